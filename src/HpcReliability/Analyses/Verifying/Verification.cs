using HpcReliability.Execution;
using HpcReliability.Jobs;

namespace HpcReliability;

/// <summary>FORM and SORM beside a checked sampling estimate.</summary>
public sealed record Verification : Result
{
    internal Verification() { }

    /// <summary>The sampled failure probability.</summary>
    public Estimate Estimate { get; internal init; } = new();

    /// <summary>The first-order approximation.</summary>
    public FormResult Form { get; internal init; } = new();

    /// <summary>The second-order approximations.</summary>
    public SormResult Sorm { get; internal init; } = new();

    /// <summary>The independent estimate that <see cref="Estimate"/> was compared with.</summary>
    public Estimate? Check { get; internal init; }

    /// <summary>What was proved about Pf and beta.</summary>
    public Proof Proof { get; internal init; } = new();

    /// <summary>One line on why FORM is far off; null when it is not.</summary>
    public string? Diagnosis { get; internal init; }

    /// <summary>
    /// The variables by their share of the scatter that leads to failure, largest first; empty if that is not known.
    /// If FORM found no design point, the first reading draws some of the failed samples again.
    /// </summary>
    public IReadOnlyList<VariableImportance> Importance { get; internal init; } = [];

    /// <summary>
    /// The system's limit states by their share of Pf, largest first. Only <see cref="Reliability.Verify"/> finds them,
    /// and not for a single limit state, for a delegate, or from too few failures.
    /// </summary>
    public IReadOnlyList<ModeShare> ModeShares { get; internal init; } = [];

    /// <summary>The answer without the model's evidence; null if it has none.</summary>
    public PriorResult? Prior { get; internal init; }

    /// <summary>What the model's evidence has changed; null if it has none. With it, all else is conditional.</summary>
    public EvidenceResult? Evidence { get; internal init; }

    /// <summary>What the estimate sampled, from which any of its samples can be drawn again.</summary>
    internal SamplingJob? Job { get; init; }

    /// <summary>The sums of the further events that were asked for, from the same samples as the estimate.</summary>
    internal EventSums? EventSums { get; init; }
}
