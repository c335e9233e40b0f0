using HpcReliability.Sampling.Fitting;

namespace HpcReliability.Analyses.Methods;

/// <summary>Importance sampling from unit normal densities on FORM's design points.</summary>
internal static class ImportanceSampling
{
    public static MethodResult Run(MethodRun run) => run.Sample(Densities.AroundDesignPoints(run.DesignPoints()));
}
