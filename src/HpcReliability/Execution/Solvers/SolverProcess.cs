using System.Collections.Concurrent;
using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text;

namespace HpcReliability.Execution.Solvers;

/// <summary>One running copy of a solver, which answers each line with a line.</summary>
internal sealed class SolverProcess : IDisposable
{
    private const int LongestLine = 1 << 20, ErrorKept = 2000, LinesOfError = 12, PollMilliseconds = 20;
    private const int SurplusKept = 16;

    // A pipe takes this much without a reader.
    private const int NeverBlocks = 4096;

    // Time for a program to clean up once its input ends, and for what it wrote last to arrive.
    private static readonly TimeSpan Farewell = TimeSpan.FromSeconds(2), Draining = TimeSpan.FromSeconds(0.5);

    private readonly Process process;
    private readonly Thread outputReader, errorReader;

    // Never disposed, since a child of the program may keep its reader waiting. Null marks the end of the output.
    private readonly BlockingCollection<string?> lines;
    private readonly StringBuilder error = new();
    private volatile bool isEnded;
    private int unanswered;

    /// <param name="words">The program and its arguments.</param>
    /// <param name="job">Which copy this is, from 0.</param>
    /// <param name="mostAsked">The most answers that it may owe at one time.</param>
    /// <exception cref="Win32Exception">It cannot be started.</exception>
    public SolverProcess(string[] words, int job, int mostAsked)
    {
        lines = new(boundedCapacity: mostAsked + SurplusKept);
        process = Process.Start(new ProcessStartInfo(words[0], words[1..])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment =
            {
                ["HPCREL_SOLVER_JOB"] = job.ToString(CultureInfo.InvariantCulture),

                // A forgotten flush is the commonest reason why a wrapper hangs.
                ["PYTHONUNBUFFERED"] = "1",
            },
        })!;
        AppDomain.CurrentDomain.ProcessExit += KillAtExit;
        (outputReader, errorReader) = (Background(ReadOutput), Background(ReadError));
    }

    /// <summary>The last lines of its standard error.</summary>
    public string[] EndOfError
    {
        get
        {
            errorReader.Join(Draining);
            lock (error)
            {
                return [.. error.ToString().Split(['\n', '\r'], StringSplitOptions.RemoveEmptyEntries)
                    .TakeLast(LinesOfError)
                    .Select(line => string.Concat(line.Select(sign => char.IsControl(sign) ? ' ' : sign)))];
            }
        }
    }

    /// <summary>A line that no question asked for; null if there is none.</summary>
    public string? Surplus() => unanswered == 0 && lines.TryTake(out string? line) ? line : null;

    /// <summary>Sends a text to which the program owes so many lines.</summary>
    public void Ask(string question, int answers)
    {
        unanswered = answers;
        byte[] bytes = Encoding.UTF8.GetBytes(question + "\n");
        if (bytes.Length < NeverBlocks)
        {
            Send(bytes);
        }
        else
        {
            Background(() => Send(bytes));
        }
    }

    /// <summary>Waits for the next line.</summary>
    /// <returns>The answer; or what went wrong, as a clause; or neither, if the run had to stop.</returns>
    public (string? Answer, string? Fault) Await(TimeSpan timeLimit, Func<bool> mustStop)
    {
        long asked = Stopwatch.GetTimestamp();
        string? line;
        while (!lines.TryTake(out line, PollMilliseconds))
        {
            if (mustStop())
            {
                return default;
            }

            // Its children may hold the pipe open, so the end of the output is not a sure sign.
            if (process.HasExited)
            {
                lines.TryTake(out line, Draining);
                break;
            }

            if (Stopwatch.GetElapsedTime(asked) > timeLimit)
            {
                return (null, $"gave no answer within {NumberLine.Text(timeLimit.TotalSeconds)} s "
                    + "(allow more with --solver-timeout, and check that it flushes each line)");
            }
        }

        if (line is not null)
        {
            unanswered--;
            return (line, null);
        }

        // Ctrl-C reaches a terminal's whole process group, and the program may have heard it first.
        return SpinWait.SpinUntil(mustStop, Draining) ? default
            : process.WaitForExit(Farewell) ? (null, $"ended with exit code {process.ExitCode} before it answered"
                + (process.ExitCode == 0 ? " (it must stay running, and answer every line)" : ""))
            : (null, "closed its standard output before it answered");
    }

    /// <summary>Tells a program that waits for a question that none will come, and kills any other.</summary>
    public void Dismiss()
    {
        if (unanswered > 0)
        {
            Kill();
        }

        Quietly(process.StandardInput.BaseStream.Close);
    }

    /// <summary>Waits for a dismissed program to end, and for the rest of its output.</summary>
    public void AwaitEnd()
    {
        if (!process.WaitForExit(Farewell))
        {
            Kill();
        }

        outputReader.Join(Draining);
    }

    public void Dispose()
    {
        Kill();
        isEnded = true;
        AppDomain.CurrentDomain.ProcessExit -= KillAtExit;
        process.Dispose();
    }

    private static Thread Background(Action work)
    {
        var thread = new Thread(() => Quietly(work), maxStackSize: 1 << 18) { IsBackground = true };
        thread.Start();
        return thread;
    }

    // The program may end at any moment. What that means is found out by whoever waits for its answer.
    private static void Quietly(Action action)
    {
        try
        {
            action();
        }
        catch (Exception gone) when (
            gone is IOException or InvalidOperationException or Win32Exception or AggregateException)
        {
        }
    }

    private void Send(byte[] bytes) => Quietly(() =>
    {
        process.StandardInput.BaseStream.Write(bytes);
        process.StandardInput.BaseStream.Flush();
    });

    private void Kill() => Quietly(() =>
    {
        process.Kill(entireProcessTree: true);
        process.WaitForExit(Farewell);
    });

    private void KillAtExit(object? sender, EventArgs arguments) => Kill();

    private void ReadOutput()
    {
        using StreamReader output = process.StandardOutput;
        var line = new StringBuilder();
        for (int sign = output.Read(); sign >= 0 && !isEnded; sign = output.Read())
        {
            if (sign != '\n' && line.Append((char)sign).Length < LongestLine)
            {
                continue;
            }

            // A full queue already shows that the program prints more than it should.
            lines.TryAdd(line.ToString());
            line.Clear();
        }

        // A line without its end may be a number that a crash has cut short.
        lines.TryAdd(null);
    }

    private void ReadError()
    {
        using StreamReader reader = process.StandardError;
        char[] buffer = new char[ErrorKept];
        for (int count; (count = reader.Read(buffer)) > 0 && !isEnded;)
        {
            lock (error)
            {
                error.Append(buffer, 0, count).Remove(0, Math.Max(error.Length - ErrorKept, 0));
            }
        }
    }
}
