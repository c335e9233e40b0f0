using HpcReliability.Analyses.Updating;
using HpcReliability.Analyses.Verifying;
using HpcReliability.Api;
using HpcReliability.Execution;

namespace HpcReliability;

/// <summary>
/// The analyses. Each returns a result with a <see cref="Status"/>; cancelling one returns what it has.
/// </summary>
public static partial class Reliability
{
    /// <summary>FORM, SORM and a sampled Pf that is checked by independent means. It needs no tuning.</summary>
    /// <exception cref="DeviceException">The back end that was asked for cannot run.</exception>
    public static Verification Verify(
        Model model, AnalysisOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        using var context = RunContext.For("verify", null, model, options, cancellation);
        Model connected = context.Connected(model);
        Verification result = ConditionalVerifier.Verify(context, connected);
        result = result with
        {
            Warnings = [.. model.Warnings, .. result.Warnings],
            ModeShares = ModeTally.SharesOf(context, model, result),
        };
        return context.Complete(ConditionalVerifier.Explained(context, connected, result), model);
    }
}
