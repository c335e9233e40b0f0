using System.ComponentModel;
using System.Runtime.ExceptionServices;
using HpcReliability.Compilation;
using HpcReliability.Text;

namespace HpcReliability.Execution.Solvers;

/// <summary>Runs batches on the copies of one solver, and holds each answer against the protocol.</summary>
internal sealed class SolverPool(Callee callee, Solver solver, AnalysisOptions options, Func<bool> mustStop)
    : IDisposable
{
    private const int InputsShown = 40;

    private readonly SolverProcess?[] processes = new SolverProcess?[options.SolverJobs];
    private readonly string[] lastInputs = new string[options.SolverJobs];
    private ExceptionDispatchInfo? fault;

    private IEnumerable<SolverProcess> Running => processes.OfType<SolverProcess>();

    /// <summary>Hands on each answer as it comes, from any thread. A run that must stop leaves some out.</summary>
    public void Run(IReadOnlyList<double[]> inputs, Action<double[], double[]> answered)
    {
        fault?.Throw();
        if (solver.Batch is { } whole)
        {
            RunWhole(whole, inputs, answered);
            return;
        }

        int next = -1;
        Thread[] others = [.. Enumerable.Range(1, Math.Min(processes.Length, inputs.Count) - 1)
            .Select(job => new Thread(() => Work(job)) { IsBackground = true })];
        Array.ForEach(others, thread => thread.Start());
        Work(0);
        Array.ForEach(others, thread => thread.Join());
        fault?.Throw();

        void Work(int job)
        {
            try
            {
                for (int i; fault is null && !mustStop() && (i = Interlocked.Increment(ref next)) < inputs.Count;)
                {
                    if (Answer(job, inputs[i]) is { } outputs)
                    {
                        answered(inputs[i], outputs);
                    }
                }
            }
            catch (Exception error)
            {
                Interlocked.CompareExchange(ref fault, ExceptionDispatchInfo.Capture(error), null);
            }
        }
    }

    /// <summary>Ends the programs.</summary>
    /// <exception cref="SolverException">One has printed more lines of numbers than it was sent.</exception>
    public void Finish()
    {
        End();
        for (int job = 0; job < processes.Length && fault is null; job++)
        {
            // A word of farewell does no harm, but further numbers show that the answers were out of step.
            if (processes[job]?.Surplus() is { } line && NumberLine.Read(line) is [_, ..])
            {
                throw Failure(job, OutOfStep(line));
            }
        }
    }

    public void Dispose()
    {
        End();
        Running.ToList().ForEach(process => process.Dispose());
        Array.Clear(processes);
    }

    private static string OutOfStep(string line) => $"printed a further line, {Spelling.Quote(line)} "
        + "(it must print one line for each that it reads, and all else on standard error)";

    private void End()
    {
        Running.ToList().ForEach(process => process.Dismiss());
        Running.ToList().ForEach(process => process.AwaitEnd());
    }

    private void RunWhole(
        Func<double[][], double[][]> function, IReadOnlyList<double[]> inputs, Action<double[], double[]> answered)
    {
        double[][]? outputs = function([.. inputs.Select(x => x.ToArray())]);
        if (outputs?.Length != inputs.Count)
        {
            throw new SolverException(
                $"The solver {Spelling.Quote(callee.Name)} gave {outputs?.Length ?? 0} answers "
                + $"for a batch of {inputs.Count}.");
        }

        for (int i = 0; i < outputs.Length; i++)
        {
            answered(inputs[i], Complete(outputs[i]) ?? throw Failure(inputs[i], $"gave {Miscount(outputs[i])}"));
        }
    }

    private double[]? Answer(int job, double[] inputs)
    {
        if (solver.Function is { } function)
        {
            double[] given = function([.. inputs]);
            return Complete(given) ?? throw Failure(inputs, $"gave {Miscount(given)}");
        }

        SolverProcess process = processes[job] ??= Start(job);
        if (lastInputs[job] is not null && process.Surplus() is { } surplus)
        {
            throw Failure(job, OutOfStep(surplus));
        }

        // After a fault, the calls in flight are worth waiting for only if they will be kept.
        (string? line, string? trouble) = process.Ask(
            lastInputs[job] = NumberLine.Of(inputs), options.SolverTimeout,
            () => mustStop() || (fault is not null && options.Checkpoint is null));
        if (line is null)
        {
            return trouble is null ? null : throw Failure(job, trouble);
        }

        double[]? numbers = NumberLine.Read(line);
        return Complete(numbers) ?? throw Failure(job, $"printed {Spelling.Quote(line.TrimEnd())}, " + (numbers is null
            ? "which is not a line of numbers (all else belongs on standard error)"
            : $"which is {Miscount(numbers)}"));
    }

    private SolverProcess Start(int job)
    {
        try
        {
            return new SolverProcess(solver.Words!, job);
        }
        catch (Win32Exception error)
        {
            string cause = Directory.Exists(solver.Words![0])
                ? "It is a folder"
                : new Win32Exception(error.NativeErrorCode).Message;
            throw new SolverException(
                $"Cannot start {Spelling.Quote(solver.Words[0])} as the solver {Spelling.Quote(callee.Name)}: "
                + $"{cause.TrimEnd('.')}.");
        }
    }

    // One NaN stands for all outputs.
    private double[]? Complete(double[]? outputs) => outputs?.Length == callee.Outputs.Length ? [.. outputs]
        : outputs is [double.NaN] ? Array.ConvertAll(callee.Outputs, _ => double.NaN)
        : null;

    private string Miscount(double[]? outputs) => $"{outputs?.Length ?? 0} number{(outputs?.Length == 1 ? "" : "s")} "
        + $"instead of {callee.Outputs.Length}: {Spelling.Few([.. callee.Outputs])}";

    private SolverException Failure(int job, string clause)
    {
        SolverProcess process = processes[job]!;
        process.Dismiss();
        string[] error = process.EndOfError;
        return Failure(
            NumberLine.Read(lastInputs[job])!, clause,
            error is [] ? "\n  Its standard error is empty."
            : $"\n  The end of its standard error:{string.Concat(error.Select(line => $"\n    {line}"))}");
    }

    private SolverException Failure(double[] inputs, string clause, string more = "")
    {
        string named = callee.Inputs.Length != inputs.Length || inputs.Length > InputsShown ? ""
            : $"\n  That is: {string.Join(", ", callee.Inputs.Zip(inputs, (n, x) => $"{n} = {NumberText.Show(x)}"))}";
        return new SolverException(
            $"The solver {Spelling.Quote(callee.Name)} {clause}.\n  Its inputs: {NumberLine.Of(inputs)}{named}{more}");
    }
}
