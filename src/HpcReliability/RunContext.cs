using System.Diagnostics;

namespace HpcReliability;

/// <summary>
/// What one call of the library shares among its stages: options, clock, cancellation, hardware and the count of
/// calls. A command that runs many analyses, such as a sweep, passes the same context to them one after another.
/// </summary>
internal sealed class RunContext : IDisposable
{
    private readonly long started = Stopwatch.GetTimestamp();
    private long calls;

    public RunContext(AnalysisOptions? options = null, CancellationToken cancellation = default)
    {
        Options = options ?? new AnalysisOptions();
        Options.Validate();
        Cancellation = cancellation;
    }

    public AnalysisOptions Options { get; }

    public CancellationToken Cancellation { get; }

    public int Threads => Options.Threads ?? Environment.ProcessorCount;

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(started);

    /// <summary>Evaluations of g so far.</summary>
    public long Calls => Interlocked.Read(ref calls);

    /// <summary>Whether the run was cancelled or is out of time. Every long loop asks, and returns what it has.</summary>
    public bool MustStop => Cancellation.IsCancellationRequested || Elapsed > Options.TimeLimit;

    public void CountCalls(long count) => Interlocked.Add(ref calls, count);

    /// <summary>Completes a result with the calls made and the run's details, and marks it if it was interrupted.</summary>
    public TResult Finish<TResult>(TResult result) where TResult : Result => (TResult)((Result)result with
    {
        Status = Cancellation.IsCancellationRequested ? Status.Interrupted : result.Status,
        Calls = Calls,
        Run = new RunInfo { Backend = Backend.Simd, Threads = Threads, Seconds = Elapsed.TotalSeconds },
    });

    public void Dispose()
    {
    }
}
