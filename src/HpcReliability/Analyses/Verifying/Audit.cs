using HpcReliability.Execution;
using HpcReliability.Sampling;
using HpcReliability.Sampling.Quasi;

namespace HpcReliability.Analyses.Verifying;

/// <summary>Holds failures that were found by other means against the density that an estimate sampled.</summary>
internal static class Audit
{
    // Fewer independent points than this, in a place that the estimate does not reach, could be chance.
    private const double FewestIndependent = 4, FewestOfChains = 20;

    // A region that expects so many samples gets none once in 22,000 runs.
    private const double SurelyMet = 10;

    /// <summary>The failures in the worst covered region in which the whole run expects less than one sample.</summary>
    /// <returns>Those, with their probability; none unless that is certain to show in the estimate.</returns>
    public static WeightedParticles Unseen(
        RunContext context, SamplingRun run, Estimate estimate, WeightedParticles failures)
    {
        double logPf = Math.Log(estimate.Pf!.Value), ofPf = Math.Min(1, Math.Exp(failures.LogProbability - logPf));
        double[] ratios = RelativeWeights(context, run, failures, logPf);
        int[] order = [.. Enumerable.Range(0, ratios.Length)];
        Array.Sort(ratios, order);

        // Quasi-Monte Carlo draws so few samples that a region which it meets only by luck can matter too.
        return Worst(1, 1) is { Count: > 0 } unseen ? unseen
            : run.Stage is QuasiStage ? Worst(SurelyMet, SurelyMet)
            : WeightedParticles.Empty;

        WeightedParticles Worst(double samples, double errors)
        {
            List<double[]> points = [];
            List<double> weights = [];
            double expected = 0;
            for (int p = ratios.Length - 1; p >= 0; p--)
            {
                expected += run.Sums.Samples * ofPf * failures.Weights[order[p]] / ratios[p];
                if (!(expected < samples))
                {
                    break;
                }

                points.Add(failures.Points[order[p]]);
                weights.Add(failures.Weights[order[p]]);
            }

            // By Cauchy and Schwarz, a region that expects n samples holds at most sqrt(n) standard errors if the
            // variance is as it seems.
            double share = weights.Sum(), fewest = failures.Independence < 1 ? FewestOfChains : FewestIndependent;
            bool isCertain = share * failures.Count >= Math.Min(fewest, failures.Count / 2.0);
            return share * ofPf > errors * estimate.Cov && isCertain
                ? WeightedParticles.Of(points, [.. weights], logPf + Math.Log(share * ofPf), failures.Independence)
                : WeightedParticles.Empty;
        }
    }

    /// <summary>What each failure would weigh in the run, over Pf.</summary>
    private static double[] RelativeWeights(
        RunContext context, SamplingRun run, WeightedParticles failures, double logPf)
    {
        if (run.Stage is not QuasiStage { Plan: { HasLines: true } plan } || failures.Count == 0)
        {
            return failures.RelativeWeights(run.Job.Density, logPf);
        }

        var sampler = new QuasiSampler(run.Job with { Events = [] }, plan, context.Host, context.Host);
        double[] weights = sampler.WeightsOf(failures.Points);
        context.Budget.CountCalls(sampler.Calls);
        return Array.ConvertAll(weights, weight => weight * Math.Exp(plan.Density.LogUnit - logPf));
    }
}
