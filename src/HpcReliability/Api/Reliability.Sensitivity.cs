using HpcReliability.Analyses.Sensitivities;
using HpcReliability.Api;
using HpcReliability.Execution;

namespace HpcReliability;

public static partial class Reliability
{
    /// <summary>
    /// Finds how much each variable and parameter matters, and which variables may be treated as constants. This
    /// verifies the model once in full and once for each variable, and the options apply to each of those runs,
    /// except that the time limit is for all together.
    /// </summary>
    public static SensitivityAnalysis Sensitivity(
        Model model, AnalysisOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        using var context = RunContext.For("sensitivity", null, model, options, cancellation);
        return context.Complete(SensitivityAnalyser.Analyse(context, context.Connected(model)), model);
    }
}
