using HpcReliability.Sampling;

namespace HpcReliability.Analyses.Verifying;

/// <summary>A reason not to trust an estimate. It leads to another attempt, and after the last to a warning.</summary>
/// <param name="Code">The warning's.</param>
/// <param name="Message">The warning's.</param>
internal sealed record Objection(string Code, string Message)
{
    /// <summary>Failures that the next attempt must cover.</summary>
    public WeightedParticles Failures { get; init; } = WeightedParticles.Empty;
}
