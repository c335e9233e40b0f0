namespace HpcReliability;

/// <summary>How far the present sampling stage of an analysis is.</summary>
public sealed record SamplingProgress
{
    internal SamplingProgress() { }

    /// <summary>Which part of the analysis this is, such as <c>point 3/20</c>; empty for its main estimate.</summary>
    public string Step { get; internal init; } = "";

    /// <summary>The running estimate, which nothing has checked yet.</summary>
    public Estimate Estimate { get; internal init; } = new();

    /// <summary>The stage's mean rate, over all threads and processes.</summary>
    public double SamplesPerSecond { get; internal init; }

    /// <summary>The solver calls so far. A report that has them follows one such call, and has no estimate.</summary>
    public long? SolverCalls { get; internal init; }

    /// <summary>The time since the analysis began or was resumed.</summary>
    public TimeSpan Elapsed { get; internal init; }

    /// <summary>A forecast for this stage; null while it aims at a precision and has seen no failure.</summary>
    public TimeSpan? TimeLeft { get; internal init; }
}
