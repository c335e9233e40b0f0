namespace HpcReliability;

/// <summary>The answer at one point of a sweep.</summary>
public sealed record SweepPoint
{
    internal SweepPoint(IReadOnlyList<double> values, MethodResult analysis, string[] variableNames) =>
        (Values, Analysis, VariableNames) = (values, analysis, variableNames);

    /// <summary>The value on each axis.</summary>
    public IReadOnlyList<double> Values { get; }

    /// <summary>Whether the engine vouches for this point.</summary>
    public Status Status => Analysis.Status;

    /// <summary>Why the point is doubtful or has no answer, and anything else that its reader should know.</summary>
    public IReadOnlyList<Warning> Warnings => Analysis.Warnings;

    /// <summary>The sampled failure probability, or that of the sweep's method; null if there is none.</summary>
    public double? Pf => Analysis.Pf;

    /// <summary>The reliability index that belongs to <see cref="Pf"/>.</summary>
    public double? Beta => Analysis.Beta;

    /// <summary>The details of sampling, if there was any.</summary>
    public Estimate? Estimate => Analysis.Estimate;

    /// <summary>The design points, if they were looked for.</summary>
    public FormResult? Form => Analysis.Form;

    /// <summary>The second-order approximations, if they were computed.</summary>
    public SormResult? Sorm => Analysis.Sorm;

    /// <summary>What was proved about Pf and beta, if a proof was tried.</summary>
    public Proof? Proof => Analysis.Proof;

    /// <summary>The answer without the model's evidence; null if it has none.</summary>
    public PriorResult? Prior => Analysis.Prior;

    /// <summary>Whether the options' target is met here; null if they have none.</summary>
    public TargetCheck? Target { get; internal init; }

    /// <summary>One line on why FORM is far off at a verified point; null when it is not.</summary>
    public string? Diagnosis { get; internal init; }

    internal MethodResult Analysis { get; private init; }

    /// <summary>False if the point's model was invalid, or the sweep ended before it.</summary>
    internal bool WasAnalysed { get; init; }

    /// <summary>Points share one array while they can. A parameter can change how many variables there are.</summary>
    internal string[] VariableNames { get; init; }

    internal SweepPoint Without(string warning) =>
        this with { Analysis = Analysis with { Warnings = [.. Warnings.Where(each => each.Code != warning)] } };
}
