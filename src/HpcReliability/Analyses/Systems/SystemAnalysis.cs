namespace HpcReliability;

/// <summary>How the limit states make up a system.</summary>
public enum SystemKind
{
    /// <summary>It fails when any mode fails.</summary>
    Series,

    /// <summary>It fails when all modes fail.</summary>
    Parallel,

    /// <summary>Any other combination.</summary>
    Mixed,
}

/// <summary>Where a mode's failure probability comes from.</summary>
public enum ModeSource
{
    /// <summary>The first-order approximation, where sampling does not contradict it.</summary>
    Form,

    /// <summary>The quadrature of the ordering method.</summary>
    Quadrature,

    /// <summary>Sampling, where it contradicts FORM or FORM found no design point.</summary>
    Sampling,
}

/// <summary>One limit state of a system. M is the probability that it fails while all earlier modes survive.</summary>
public sealed record FailureMode
{
    internal FailureMode() { }

    /// <summary>The name of the limit state.</summary>
    public string Name { get; internal init; } = "";

    /// <summary>The best value of the mode's own failure probability; null if no method found one.</summary>
    public double? Pf { get; internal init; }

    /// <summary>The method that gave <see cref="Pf"/>.</summary>
    public ModeSource Source { get; internal init; }

    /// <summary>The reliability index by FORM; null if the search did not converge.</summary>
    public double? FormBeta { get; internal init; }

    /// <summary>The failure probability by FORM, over all of the mode's design points.</summary>
    public double? FormPf { get; internal init; }

    /// <summary>M by quadrature; null where the ordering method does not apply.</summary>
    public double? M { get; internal init; }

    /// <summary>M / Pf by quadrature: the share of the mode's failures that no earlier mode accounts for.</summary>
    public double? A { get; internal init; }

    /// <summary>The sampled Pf; null unless enough samples failed in this mode.</summary>
    public SampledValue? SampledPf { get; internal init; }

    /// <summary>The sampled M, where a series has a <see cref="SampledPf"/>.</summary>
    public SampledValue? SampledM { get; internal init; }

    /// <summary>The sampled M / Pf, where a series has a <see cref="SampledPf"/>.</summary>
    public SampledValue? SampledA { get; internal init; }
}

/// <summary>The ordering method's answer for a series system under one load.</summary>
public sealed record OrderingResult
{
    internal OrderingResult() { }

    /// <summary>The failure probability of the system: the sum of the modes' M.</summary>
    public double Pf { get; internal init; }

    /// <summary>The sum of the modes' A. For equal modes it is the effective number of independent ones.</summary>
    public double SumA { get; internal init; }

    /// <summary>The variables that the modes share; none if the modes are independent.</summary>
    public IReadOnlyList<string> Load { get; internal init; } = [];
}

/// <summary>The modes of a system, classical bounds and approximations, and a checked sampling estimate.</summary>
public sealed record SystemAnalysis : Result
{
    internal SystemAnalysis() { }

    /// <summary>How the modes are joined.</summary>
    public SystemKind Kind { get; internal init; }

    /// <summary>The limit states that the system uses, in the model's order.</summary>
    public IReadOnlyList<FailureMode> Modes { get; internal init; } = [];

    /// <summary>The correlations between the linearised modes, by row; NaN for a mode with no design point.</summary>
    /// <remarks>There are no rows given evidence, or if a run on more than 1,000 modes was cut short.</remarks>
    public IReadOnlyList<IReadOnlyList<double>> Correlations { get; internal init; } = [];

    /// <summary>The bounds that hold for any dependence between the modes; null if a mode has no Pf.</summary>
    public Interval? SimpleBounds { get; internal init; }

    /// <summary>Ditlevsen's bounds from the pairs of modes; for series systems only.</summary>
    public Interval? DitlevsenBounds { get; internal init; }

    /// <summary>The multinormal probability of the system with every mode linearised at its own design point.</summary>
    public double? FirstOrderPf { get; internal init; }

    /// <summary>The ordering method's answer; null where it does not apply.</summary>
    public OrderingResult? Ordering { get; internal init; }

    /// <summary>Why the ordering method does not apply; null where it does.</summary>
    public string? WhyNoOrdering { get; internal init; }

    /// <summary>The steps of the model's <c>over_time</c>, earliest first; none if it has no such family.</summary>
    public IReadOnlyList<TimeStep> OverTime { get; internal init; } = [];

    /// <summary>The sampled failure probability of the system, with its checks.</summary>
    public Verification Verification { get; internal init; } = new();
}
