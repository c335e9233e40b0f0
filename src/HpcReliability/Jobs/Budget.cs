using System.Diagnostics;

namespace HpcReliability.Jobs;

/// <summary>What an analysis may spend, and what it has spent: its time, and its evaluations of g.</summary>
internal sealed class Budget(TimeSpan? timeLimit = null, CancellationToken cancellation = default)
{
    private readonly long started = Stopwatch.GetTimestamp();
    private long calls;

    public CancellationToken Cancellation => cancellation;

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(started);

    /// <summary>Evaluations of g so far.</summary>
    public long Calls => Interlocked.Read(ref calls);

    /// <summary>Whether a solver's call was given up, so that a NaN stands where its answer should be.</summary>
    public bool HasLostCalls { get; set; }

    /// <summary>
    /// Whether the run was cancelled or is out of time. Every long loop asks, and returns what it has.
    /// </summary>
    public bool MustStop => HasLostCalls || cancellation.IsCancellationRequested || Elapsed > timeLimit;

    public void CountCalls(long count) => Interlocked.Add(ref calls, count);
}
