namespace HpcReliability;

/// <summary>What interval arithmetic has proved about a model, whatever any sample or search has seen.</summary>
/// <remarks>It speaks of g as double precision computes it. Nothing can be proved about a delegate.</remarks>
public sealed record Proof
{
    internal Proof() { }

    /// <summary>Pf lies within these; both are 0 if the model cannot fail. Null if nothing was proved.</summary>
    public Interval? PfBounds { get; internal init; }

    /// <summary>No failure lies nearer than this to the origin of standard normal space.</summary>
    public double? BetaLower { get; internal init; }

    /// <summary>
    /// Whether the estimate, or its check to 2% or better, sampled a set that holds all of the failure region.
    /// </summary>
    public bool Covered { get; internal init; }
}
