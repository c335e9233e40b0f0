using HpcReliability.Execution;
using HpcReliability.Sampling;

namespace HpcReliability.Analyses.Verifying;

/// <summary>A reason not to trust an estimate. It leads to another attempt, and after the last to a warning.</summary>
internal sealed class Objection(string code, string message)
{
    private readonly Warning warning = new(code, message);

    /// <summary>Failures that the next attempt must cover.</summary>
    public WeightedParticles Failures { get; init; } = WeightedParticles.Empty;

    public string Message => warning.Message;

    public void Report(Findings findings, string advice = "") =>
        findings.Doubt(warning with { Message = Message + advice });
}
