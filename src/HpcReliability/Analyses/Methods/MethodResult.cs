using HpcReliability.Jobs;

namespace HpcReliability;

/// <summary>The answer of one method, which nothing has confirmed.</summary>
public sealed record MethodResult : Result
{
    internal MethodResult() { }

    /// <summary>The method that ran.</summary>
    public Method Method { get; internal init; }

    /// <summary>The method's failure probability; null if it found none.</summary>
    public double? Pf { get; internal init; }

    /// <summary>The method's reliability index; null if it found none.</summary>
    public double? Beta { get; internal init; }

    /// <summary>The details of a sampling method.</summary>
    public Estimate? Estimate { get; internal init; }

    /// <summary>The design points, if the method looked for them.</summary>
    public FormResult? Form { get; internal init; }

    /// <summary>The details of <see cref="Method.Sorm"/>.</summary>
    public SormResult? Sorm { get; internal init; }

    /// <summary>What interval arithmetic has proved about the model, whatever the method has found.</summary>
    public Proof? Proof { get; internal init; }

    /// <summary>The answer without the model's evidence; null if it has none.</summary>
    public PriorResult? Prior { get; internal init; }

    /// <inheritdoc cref="Verification.Importance"/>
    public IReadOnlyList<VariableImportance> Importance { get; internal init; } = [];

    /// <summary>What crude, importance or cross-entropy sampling sampled.</summary>
    internal SamplingJob? Job { get; init; }
}
