using HpcReliability.Jobs;

namespace HpcReliability;

/// <summary>What the evidence has done to one variable.</summary>
public sealed record UpdatedVariable
{
    internal UpdatedVariable() { }

    /// <summary>The variable's name.</summary>
    public string Name { get; internal init; } = "";

    /// <summary>Its mean without the evidence.</summary>
    public double PriorMean { get; internal init; }

    /// <summary>Its standard deviation without the evidence.</summary>
    public double PriorStandardDeviation { get; internal init; }

    /// <summary>Its mean given the evidence.</summary>
    public double Mean { get; internal init; }

    /// <summary>Its standard deviation given the evidence.</summary>
    public double StandardDeviation { get; internal init; }

    /// <summary>Of <see cref="Mean"/>, roughly; 0 for a variable that is independent of the evidence.</summary>
    public double StandardError { get; internal init; }
}

/// <summary>The two probabilities whose ratio is a conditional Pf, and the variables given the evidence.</summary>
/// <remarks>Measurements enter both by their likelihood, which is 1 where each is met exactly.</remarks>
public sealed record EvidenceResult
{
    internal EvidenceResult() { }

    /// <summary>The probability of the evidence.</summary>
    public Estimate Probability => Alone.Estimate;

    /// <summary>That of failure together with the evidence; null if the evidence cannot happen.</summary>
    public Estimate? JointProbability => Joint?.Estimate;

    /// <summary>
    /// In the model's order; none if too few samples agree with the evidence, or if it calls a solver.
    /// </summary>
    public IReadOnlyList<UpdatedVariable> Variables { get; internal init; } = [];

    internal Verification Alone { get; init; } = new();

    internal Verification? Joint { get; init; }

    /// <summary>What the prior's estimate sampled.</summary>
    internal SamplingJob? PriorJob { get; init; }
}
