using HpcReliability.Compilation;

namespace HpcReliability.Sampling.Fitting;

/// <summary>A density, and what its pilot run promises.</summary>
internal sealed record FittedDensity(Mixture Density, double RelativeVariance, double LogProbability);

/// <summary>Improves a density by rounds of pilot run and fit (the cross-entropy method), until its weights are tame.</summary>
internal static class DensitySearch
{
    private const int MostRounds = 8;

    /// <summary>How many failures a pilot run collects: enough to fit a covariance, within a few tens of megabytes.</summary>
    public static int PilotFailures(CompiledModel model, int effort) =>
        effort * (model.IsBlackBox ? 200 + 10 * model.Dimension : Math.Min(3000 + 80 * model.Dimension, 3_000_000 / Math.Max(model.Dimension, 1)));

    /// <param name="context">The run.</param>
    /// <param name="model">The model.</param>
    /// <param name="bells">The components to start from; at least one.</param>
    /// <param name="designPoints">These stay in the density whatever the fit says.</param>
    /// <param name="known">Failures found by other means, which the density must cover too.</param>
    /// <param name="effort">1, or more for a further attempt; it also picks the streams.</param>
    public static FittedDensity Run(RunContext context, CompiledModel model, List<Bell> bells, List<Bell> designPoints, Cloud known, int effort)
    {
        double logProbability = known.LogProbability, bestScore = double.PositiveInfinity;
        FittedDensity? best = null;
        for (int round = 0, sinceBest = 0; round < MostRounds && sinceBest < 3; round++, sinceBest++)
        {
            Mixture density = Densities.Defended(bells, designPoints, model.Dimension, logProbability);
            uint stream = Streams.Pilot + (uint)(effort * MostRounds + round);
            Pilot pilot = Pilot.Run(context, model, density, stream, PilotFailures(model, effort));
            Cloud failures = pilot.Failures;
            bool isTame = pilot.FailuresBehindVariance >= Math.Min(60, failures.Count / 20.0) && failures.Count > 0;
            logProbability = isTame || failures.LogProbability > logProbability ? failures.LogProbability : logProbability;

            // A pilot cannot see the region that its density misses, but the known failures can.
            double variance = Math.Max(pilot.RelativeVariance, VarianceAt(known, density, logProbability) / 2);
            double score = variance * (isTame ? 1 : 3);
            if (best is null || score < bestScore)
            {
                sinceBest = score < 0.8 * bestScore ? 0 : sinceBest;
                (best, bestScore) = (new FittedDensity(density, variance, logProbability), score);
            }

            if (failures.Count == 0 || context.MustStop || (isTame && variance < GoodEnough(logProbability)))
            {
                break;
            }

            bells = MixtureFit.Move(MixtureFit.Move(MixtureFit.Grow(bells, failures), failures), failures);
            bells = MixtureFit.Grow(bells, known with { LogProbability = logProbability });
        }

        return best!;
    }

    /// <summary>About twice what a plane at that distance costs with the same defences.</summary>
    private static double GoodEnough(double logProbability) => 3 + 3 * Math.Sqrt(Math.Max(-2 * logProbability, 0));

    private static double VarianceAt(Cloud known, Mixture density, double logProbability) =>
        LinearAlgebra.Vectors.Dot(known.Weights, HostDensity.RelativeWeights(density, known, logProbability));
}
