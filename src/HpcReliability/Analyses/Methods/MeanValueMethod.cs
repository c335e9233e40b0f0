using HpcReliability.Approximations;
using HpcReliability.Numerics;

namespace HpcReliability.Analyses.Methods;

/// <summary>The index from linearising g at the means.</summary>
internal static class MeanValueMethod
{
    public static MethodResult Run(MethodRun run)
    {
        if (MeanValue.Index(run.Context.Budget, run.Model) is { } beta)
        {
            return run.ResultOf(beta, StandardNormal.Cdf(-beta));
        }

        run.Findings.Doubt(
            WarningCodes.MeanValueUndefined,
            "The mean-value index does not exist: at the means, g is undefined or flat, or a variance is infinite. "
            + "Try verify.");
        return new MethodResult();
    }
}
