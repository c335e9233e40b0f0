using System.Diagnostics;

namespace HpcReliability.Jobs;

/// <summary>What an analysis may spend, and what it has spent: its time, and its evaluations of g.</summary>
internal sealed class Budget(TimeSpan? timeLimit = null, CancellationToken cancellation = default)
{
    private readonly long started = Stopwatch.GetTimestamp();
    private long calls;

    public CancellationToken Cancellation => cancellation;

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(started);

    public TimeSpan? TimeLeft => timeLimit - Elapsed;

    /// <summary>Evaluations of g so far.</summary>
    public long Calls => Interlocked.Read(ref calls);

    /// <summary>Whether a solver's call was given up, so that a NaN stands where its answer should be.</summary>
    public bool HasLostCalls { get; set; }

    /// <summary>
    /// Whether the run was cancelled or is out of time. Every long loop asks, and returns what it has.
    /// </summary>
    public bool MustStop => HasLostCalls || cancellation.IsCancellationRequested || Elapsed > timeLimit;

    /// <summary>What it is being spent on, for a display of progress; null while that has numbers to show.</summary>
    public string? Phase { get; set; } = "searching for failures";

    public void CountCalls(long count) => Interlocked.Add(ref calls, count);

    /// <summary>Names the <see cref="Phase"/> until the scope is disposed.</summary>
    public Scope Begin(string phase)
    {
        var scope = new Scope(this, Phase);
        Phase = phase;
        return scope;
    }

    /// <summary>For work that has nothing to return until it is complete.</summary>
    /// <exception cref="OperationCanceledException">The run <see cref="MustStop"/>.</exception>
    public void ThrowIfSpent()
    {
        if (MustStop)
        {
            throw new OperationCanceledException();
        }
    }

    public readonly struct Scope(Budget budget, string? outer) : IDisposable
    {
        public void Dispose() => budget.Phase = outer;
    }
}
