using HpcReliability.Compilation;
using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Sampling;
using HpcReliability.Sampling.Fitting;

namespace HpcReliability.Analyses.Methods;

/// <summary>
/// The multilevel cross-entropy method (Rubinstein and Kroese, 2004): from the standard normal density, a mixture is
/// fitted again and again to the samples with the lowest g, until those are failures. It uses no gradients.
/// </summary>
internal static class CrossEntropy
{
    private const double EliteShare = 0.1, CommonFailure = 0.3;
    private const int MostLevels = 200;

    public static MethodResult Run(MethodRun run) => run.Sample(Fit(run.Context, run.Compiled, run.Findings));

    private static Mixture Fit(RunContext context, CompiledModel model, Findings findings)
    {
        List<Gaussian> gaussians = [];
        Mixture density = Mixture.Standard;
        double threshold = double.PositiveInfinity;
        int wanted = DensitySearch.PilotFailures(model, 1);
        for (uint level = 0; level < MostLevels && !context.MustStop; level++)
        {
            var job = new SamplingJob(model, density, context.Options.Seed, Streams.CrossEntropy + level);
            double next = EliteThreshold(context, job, threshold, wanted);
            WeightedParticles elite = next < threshold
                ? Pilot.Run(context, job, wanted, threshold = next).Failures
                : WeightedParticles.Empty;
            if (elite.Count == 0 || elite.LogProbability < Math.Log(Estimates.SmallestPf))
            {
                break;
            }

            gaussians = MixtureFit.Grow(level == 0 ? MixtureFit.One(elite) : gaussians, elite);
            gaussians = MixtureFit.EmStep(MixtureFit.EmStep(gaussians, elite), elite);
            if (threshold == 0)
            {
                RoundingCheck.Report(findings, context, model, elite);
                bool isCrudeEnough = level == 0 && elite.LogProbability > Math.Log(CommonFailure);
                return isCrudeEnough
                    ? density
                    : new DensitySearch(context, model, [], elite, new Effort(1)).Run(gaussians).Density;
            }

            density = new Mixture(MixtureFit.Components(gaussians, 1), Math.Round(elite.LogProbability));
        }

        if (!context.MustStop)
        {
            findings.Doubt(
                WarningCodes.NotConverged,
                "The levels of g stopped falling before they reached 0, "
                + "so no density was fitted and the samples are crude. Try verify.");
        }

        return Mixture.Standard;
    }

    /// <summary>The g below which a tenth of the samples lie, of those that are within the last threshold.</summary>
    private static double EliteThreshold(RunContext context, SamplingJob job, double last, int count)
    {
        DrawnSamples samples = new SampleDrawer(context, job).Draw(0, count);
        context.Budget.CountCalls(count);
        var values = new List<double>();
        foreach (double g in samples.G)
        {
            if (job.Model.Fails(g) || g < last)
            {
                values.Add(job.Model.Fails(g) ? 0 : g);
            }
        }

        values.Sort();
        return values.Count == 0 ? last : values[(int)(EliteShare * values.Count)] * (1 + 1e-9);
    }
}
