using HpcReliability.Jobs;

namespace HpcReliability.Analyses.Methods;

/// <summary>Crude Monte Carlo: the share of standard normal samples that fail.</summary>
internal static class CrudeSampling
{
    public static MethodResult Run(MethodRun run) => run.Sample(Mixture.Standard);
}
