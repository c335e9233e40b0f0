using HpcReliability.Analyses.Systems;
using HpcReliability.Api;
using HpcReliability.Execution;

namespace HpcReliability;

public static partial class Reliability
{
    /// <summary>
    /// Analyses a system of limit states: each mode, the classical bounds, the first-order probability and, for a
    /// series system under one load, the ordering method, all beside a checked sampling estimate.
    /// </summary>
    public static SystemAnalysis AnalyzeSystem(
        Model model, AnalysisOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        using var context = RunContext.For("system", null, model, options, cancellation);
        return context.Complete(ConditionalSystem.Analyse(context, context.Connected(model)), model);
    }
}
