namespace HpcReliability;

/// <summary>The omission factor of one variable: beta with it fixed at its mean, over beta with it random.</summary>
/// <remarks>A factor is null where it is infinite or was not found, and wherever beta is near 0.</remarks>
public sealed record OmissionFactor
{
    internal OmissionFactor() { }

    /// <summary>
    /// The first-order estimate from the nearest design point, which fixes the variable at its median.
    /// </summary>
    public double? FromAlpha { get; internal init; }

    /// <summary>The factor from running FORM again.</summary>
    public double? Form { get; internal init; }

    /// <summary>The factor from the two sampled probabilities.</summary>
    public SampledValue? Sampled { get; internal init; }

    /// <summary>The run with the variable fixed; null if none was needed or possible.</summary>
    public Verification? Verification { get; internal init; }

    /// <summary>The bound on Pf that was proved, if fixing the variable leaves no failure to sample.</summary>
    internal double? ProvedPf => Verification is { } run ? Analyses.Sensitivities.Omissions.ProvedPf(run) : null;

    internal bool CannotFail => ProvedPf == 0;
}

/// <summary>How much one variable matters.</summary>
public sealed record VariableSensitivity
{
    internal VariableSensitivity() { }

    /// <summary>The variable's name.</summary>
    public string Name { get; internal init; } = "";

    /// <summary>
    /// Its part of the unit normal at the nearest design point; the squares add up to 1. For correlated variables this
    /// is Der Kiureghian's gamma vector, which unlike u / beta does not depend on their order.
    /// </summary>
    public double? Alpha { get; internal init; }

    /// <summary>Where it is fixed: its mean, given any evidence. NaN if that is not known.</summary>
    internal double Mean { get; init; }

    /// <summary>What fixing it at its mean does to beta.</summary>
    public OmissionFactor Omission { get; internal init; } = new();

    /// <summary>
    /// The derivative of FORM's beta by the mean, with the standard deviation held if the family allows it.
    /// </summary>
    public double? BetaByMean { get; internal init; }

    /// <summary>The derivative of FORM's beta by the standard deviation, with the mean held.</summary>
    public double? BetaBySd { get; internal init; }
}

/// <summary>How much one parameter matters.</summary>
public sealed record ParameterSensitivity
{
    internal ParameterSensitivity() { }

    /// <summary>The parameter's name.</summary>
    public string Name { get; internal init; } = "";

    /// <summary>Its value.</summary>
    public double Value { get; internal init; }

    /// <summary>
    /// The derivative of FORM's beta by it; null if it cannot change by a fraction, as a count cannot.
    /// </summary>
    public double? BetaByValue { get; internal init; }
}

/// <summary>Variables that may all be fixed at their means at once, as one more sampled run has confirmed.</summary>
public sealed record Simplification
{
    /// <summary>The share by which beta may change, over the whole interval of <see cref="Factor"/>.</summary>
    public const double Tolerance = 0.03;

    internal Simplification() { }

    /// <summary>Their names, in the model's order.</summary>
    public IReadOnlyList<string> Variables { get; internal init; } = [];

    /// <summary>The sampled beta with all of them fixed, over that of the full model.</summary>
    public SampledValue Factor { get; internal init; }

    /// <summary>The estimate with all of them fixed.</summary>
    public Estimate Estimate { get; internal init; } = new();
}

/// <summary>Which variables and parameters matter, by first-order theory and by sampling.</summary>
public sealed record SensitivityAnalysis : Result
{
    internal SensitivityAnalysis() { }

    /// <summary>The run with every variable random.</summary>
    public Verification Verification { get; internal init; } = new();

    /// <summary>The variables, in the model's order.</summary>
    public IReadOnlyList<VariableSensitivity> Variables { get; internal init; } = [];

    /// <summary>The parameters, in the model's order.</summary>
    public IReadOnlyList<ParameterSensitivity> Parameters { get; internal init; } = [];

    /// <summary>The variables that may be treated as constants; null if there are none.</summary>
    public Simplification? Constants { get; internal init; }
}
