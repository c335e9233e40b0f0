using System.Diagnostics;
using System.Runtime.InteropServices;
using HpcReliability.Cli.Shell;

namespace HpcReliability.Cli.LongRuns;

/// <summary>
/// Turns Ctrl-C and SIGTERM into a cancellation, once an analysis listens for one. Before that there is nothing to
/// lose, and the process ends at once, even if it waits for input.
/// </summary>
internal sealed class Interrupts : IDisposable
{
    // Launchers and wrappers pass on a signal that the whole process group has already had.
    private const double SecondsOfEchoes = 2;

    // Long enough to finish a file that is being written.
    private const int MillisecondsForFiles = 1500;

    private readonly CancellationTokenSource source = new();
    private readonly PosixSignalRegistration interrupt, terminate;
    private volatile bool isHeard, isEnding;
    private long first;

    public Interrupts()
    {
        interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Handle);
        terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Handle);
    }

    /// <summary>Whoever takes this token promises to stop soon after it is cancelled.</summary>
    public CancellationToken Listen()
    {
        isHeard = true;
        return source.Token;
    }

    /// <summary>
    /// From now on a signal ends the process soon, even if it waits for something to read a named pipe.
    /// </summary>
    public void ExpectEnd() => isEnding = !source.IsCancellationRequested;

    public void Cancel() => source.Cancel();

    /// <summary>The source stays, since a signal's handler may be running.</summary>
    public void Dispose()
    {
        interrupt.Dispose();
        terminate.Dispose();
    }

    private void Handle(PosixSignalContext signal)
    {
        signal.Cancel = true;
        Interlocked.CompareExchange(ref first, Stopwatch.GetTimestamp(), 0);
        if (!isHeard || Stopwatch.GetElapsedTime(first).TotalSeconds > SecondsOfEchoes)
        {
            Environment.Exit(ExitCode.Interrupted);
        }

        Cancel();
        if (isEnding)
        {
            Thread.Sleep(MillisecondsForFiles);
            Environment.Exit(ExitCode.Interrupted);
        }
    }
}
