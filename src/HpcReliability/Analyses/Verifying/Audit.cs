using HpcReliability.Execution;
using HpcReliability.Sampling;

namespace HpcReliability.Analyses.Verifying;

/// <summary>Holds failures that were found by other means against the density that an estimate sampled.</summary>
internal static class Audit
{
    // Fewer independent points than this, in a place that the estimate does not reach, could be chance.
    private const double FewestIndependent = 4, FewestOfChains = 20;

    /// <summary>The failures in the worst covered region in which the whole run expects less than one sample.</summary>
    /// <returns>Those, with their probability; none unless that is certain to show in the estimate.</returns>
    public static WeightedParticles Unseen(SamplingRun run, Estimate estimate, WeightedParticles failures)
    {
        double logPf = Math.Log(estimate.Pf!.Value), ofPf = Math.Min(1, Math.Exp(failures.LogProbability - logPf));
        double[] ratios = failures.RelativeWeights(run.Job.Density, logPf);
        int[] order = [.. Enumerable.Range(0, ratios.Length)];
        Array.Sort(ratios, order);
        List<double[]> points = [];
        List<double> weights = [];
        double expected = 0;
        for (int p = ratios.Length - 1; p >= 0; p--)
        {
            expected += run.Sums.Samples * ofPf * failures.Weights[order[p]] / ratios[p];
            if (!(expected < 1))
            {
                break;
            }

            points.Add(failures.Points[order[p]]);
            weights.Add(failures.Weights[order[p]]);
        }

        // By Cauchy and Schwarz, such a region can hold no more than one standard error if the variance is as it seems.
        double share = weights.Sum(), fewest = failures.Independence < 1 ? FewestOfChains : FewestIndependent;
        return share * ofPf > estimate.Cov && share * failures.Count >= Math.Min(fewest, failures.Count / 2.0)
            ? WeightedParticles.Of(points, [.. weights], logPf + Math.Log(share * ofPf), failures.Independence)
            : WeightedParticles.Empty;
    }
}
