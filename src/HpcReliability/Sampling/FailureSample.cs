namespace HpcReliability;

/// <summary>One of the samples of an estimate that failed.</summary>
/// <remarks>Lists follow the order of the model's variables.</remarks>
public sealed record FailureSample
{
    internal FailureSample() { }

    /// <summary>Its place among all the estimate's samples, from 0.</summary>
    public long Index { get; internal init; }

    /// <summary>The part of Pf that it stands for.</summary>
    public double Weight { get; internal init; }

    /// <summary>The system's g; NaN for an undefined sample that the model counts as a failure.</summary>
    public double G { get; internal init; }

    /// <summary>The variables in their own units.</summary>
    public IReadOnlyList<double> X { get; internal init; } = [];

    /// <summary>The point in standard normal space.</summary>
    public IReadOnlyList<double> U { get; internal init; } = [];
}
