using HpcReliability.Compilation;
using HpcReliability.Sampling;
using HpcReliability.Sampling.Fitting;
using HpcReliability.Sampling.Particles;
using static HpcReliability.Results.Findings;

namespace HpcReliability.Verifying;

/// <summary>A second estimate from fresh samples that owe nothing to FORM or to the fitted density.</summary>
/// <param name="Estimate">By crude sampling where that is affordable, else by subset simulation.</param>
/// <param name="Objection">How it contradicts the main estimate, if it does.</param>
/// <param name="Failures">The failures it found, for a better density.</param>
internal sealed record IndependentCheck(Estimate? Estimate, string? Objection, Cloud Failures)
{
    private const double CrudeWork = 3e9, WantedFailures = 2500, FewestFailures = 50;
    private const double Significant = 4.5;
    private const int SubsetRuns = 4;

    public static IndependentCheck Run(RunContext context, SamplingRun run, Estimate estimate, int effort)
    {
        CompiledModel model = run.Job.Model;
        if (estimate.Pf is not { } pf || context.MustStop)
        {
            return new(null, null, Cloud.Empty);
        }

        // The check may cost as much as the estimate did, or some tens of milliseconds.
        double affordable = Math.Max(model.IsBlackBox ? 0 : CrudeWork / model.Cost, run.Sums.Samples * (run.Job.Density.IsStandard ? 0.1 : 1));
        return affordable * pf >= FewestFailures || run.Job.Density.IsStandard
            ? ByCrudeSampling(context, model, estimate, (long)Math.Ceiling(Math.Min(affordable, WantedFailures / pf)), effort)
            : BySubsetSimulation(context, run, estimate, effort);
    }

    private static IndependentCheck ByCrudeSampling(RunContext context, CompiledModel model, Estimate estimate, long samples, int effort)
    {
        var job = new SamplingJob(model, Mixture.Standard, context.Options.Seed, Streams.Check + (uint)effort);
        SamplingRun run = Sampler.Run(context, job, new StopRule(null, samples));
        Estimate check = Estimates.Of(run, Method.Crude);

        // The square root of a count has a standard deviation of one half, whatever the count.
        double expected = estimate.Pf!.Value * check.Samples, cov = estimate.Cov!.Value;
        double z = 2 * (Math.Sqrt(check.Failures + 0.375) - Math.Sqrt(expected + 0.375)) / Math.Sqrt(1 + expected * cov * cov);
        string objection = $"Crude sampling saw {Count(check.Failures)} failures in {Count(check.Samples)} samples, where this estimate predicts {Rounded(expected, 3)}.";
        return new(check, Math.Abs(z) > Significant ? objection : null, Cloud.Empty);
    }

    private static IndependentCheck BySubsetSimulation(RunContext context, SamplingRun run, Estimate estimate, int effort)
    {
        CompiledModel model = run.Job.Model;
        double logPf = Math.Log(estimate.Pf!.Value);
        int chains = Exploration.Chains(model, effort) / (model.Dimension > BellFit.FewDimensions ? 4 : 2);
        long before = context.Calls;
        Repeats runs = Repeat(widens: false);
        Cloud failures = runs.Failures;
        if (model.Dimension <= BellFit.FewDimensions || runs.Mean < 0.2)
        {
            Repeats widened = Repeat(widens: true);
            failures = Cloud.Pool(failures, widened.Failures);
            runs = runs.Mean < widened.Mean / 2 ? widened : runs;
        }

        var check = new Estimate { Method = Method.Subset, Samples = context.Calls - before, Failures = runs.Failures.Count };
        (double mean, double cov, _) = runs;
        if (!(mean * estimate.Pf >= Estimates.SmallestPf))
        {
            return new(check, null, failures);
        }

        check = Estimates.With(check, Bell.Rounded(mean * estimate.Pf.Value), Bell.Rounded(cov), Estimates.Z95);

        // Subset simulation errs low when it misses a region, and importance sampling cannot err high, so only a higher value counts.
        double unseen = UnseenShare(run, failures, logPf);
        string? objection =
            Math.Log(mean) > Significant * double.Hypot(cov, estimate.Cov!.Value) ? $"Subset simulation gives about {Rounded(check.Pf!.Value)}, {Rounded(mean)} times as much."
            : unseen > Math.Max(estimate.Cov.Value, 20.0 / failures.Count) ? $"Subset simulation puts {Percent(unseen)} of Pf where the samples of this estimate hardly reach."
            : null;
        return new(check, objection, failures);

        Repeats Repeat(bool widens)
        {
            var searches = new ChainSearch[SubsetRuns];
            for (int i = 0; i < SubsetRuns; i++)
            {
                searches[i] = new(widens, 0x100 * effort + i, chains, chains * Population.ChainLength);
            }

            Cloud[] clouds = Array.ConvertAll(Exploration.Run(context, model, searches), found => found.Failures);
            double sum = 0, squares = 0;
            foreach (Cloud cloud in clouds)
            {
                double ratio = Math.Exp(Math.Min(cloud.LogProbability - logPf, 100));
                (sum, squares) = (sum + ratio, squares + ratio * ratio);
            }

            // So few runs can agree by chance, so their scatter is taken to be at least what such chains typically have.
            double typical = Math.Sqrt(Math.Min(-2.5 * logPf / chains, 9) / SubsetRuns);
            double seen = Math.Sqrt(Math.Max(SubsetRuns * squares / (sum * sum) - 1, 0) / (SubsetRuns - 1));
            return new Repeats(sum / SubsetRuns, Math.Max(typical, seen), Cloud.Pool(clouds));
        }
    }

    /// <summary>The share of a cloud in the worst covered region in which the whole run expects less than one sample.</summary>
    private static double UnseenShare(SamplingRun run, Cloud cloud, double logPf)
    {
        double[] ratios = HostDensity.RelativeWeights(run.Job.Density, cloud, logPf), weights = [.. cloud.Weights];
        Array.Sort(ratios, weights);
        double share = 0, expected = 0, ofPf = Math.Min(1, Math.Exp(cloud.LogProbability - logPf));
        for (int p = ratios.Length - 1; p >= 0 && (expected += run.Sums.Samples * ofPf * weights[p] / ratios[p]) < 1; p--)
        {
            share += ofPf * weights[p];
        }

        return share;
    }

    /// <summary>Independent runs of one search, with their mean as a multiple of the estimate under test.</summary>
    private sealed record Repeats(double Mean, double Cov, Cloud Failures);
}
