using HpcReliability.Numerics;

namespace HpcReliability;

/// <summary>One kind of failure probability at one step in time.</summary>
public sealed record StepProbability
{
    internal StepProbability() { }

    /// <summary>The sampled value; null if no such failure was seen, which leaves only <see cref="Ci95"/>.</summary>
    public double? Pf { get; internal init; }

    /// <summary>The reliability index that belongs to <see cref="Pf"/>; null where that is 0, 1 or missing.</summary>
    public double? Beta => Pf is > 0 and < 1 ? 0 - StandardNormal.Quantile(Pf.Value) : null;

    /// <summary>The 95% confidence interval of Pf.</summary>
    public Interval Ci95 { get; internal init; } = new(0, 1);

    /// <summary>The multinormal probability of the linearised limit states; null if there is none.</summary>
    public double? FirstOrderPf { get; internal init; }

    /// <summary>As <see cref="TargetCheck.Met"/>; null also without a target.</summary>
    public bool? MeetsTarget { get; internal init; }
}

/// <summary>A system's reliability at one member of its <c>over_time</c> family, given any evidence.</summary>
public sealed record TimeStep
{
    internal TimeStep() { }

    /// <summary>The member's number in its family.</summary>
    public int Index { get; internal init; }

    /// <summary>The probability of failure up to and including this step.</summary>
    public StepProbability Cumulative { get; internal init; } = new();

    /// <summary>The probability of failure in this step, given survival of all earlier ones.</summary>
    public StepProbability Annual { get; internal init; } = new();

    /// <summary><see cref="Cumulative"/> without the evidence; null if the model has none.</summary>
    public StepProbability? Prior { get; internal init; }
}
