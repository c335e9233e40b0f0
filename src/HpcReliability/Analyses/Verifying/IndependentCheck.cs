using HpcReliability.Compilation;
using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Sampling;
using HpcReliability.Sampling.Fitting;
using HpcReliability.Sampling.MarkovChains;
using static HpcReliability.Execution.Findings;

namespace HpcReliability.Analyses.Verifying;

/// <summary>A second estimate from fresh samples that owe nothing to FORM or to the fitted density.</summary>
/// <param name="Estimate">By crude sampling where that is affordable, else by subset simulation.</param>
/// <param name="Objection">How it contradicts the main estimate, if it does.</param>
/// <param name="Failures">The failures it found, for a better density.</param>
internal sealed record IndependentCheck(Estimate? Estimate, string? Objection, WeightedParticles Failures)
{
    private const double CrudeWork = 3e9, WantedFailures = 2500, FewestFailures = 50;
    private const double Significant = 4.5, FewestUnseenPoints = 20;
    private const int SubsetRuns = 4;

    public static IndependentCheck Run(RunContext context, SamplingRun run, Estimate estimate, int effort)
    {
        CompiledModel model = run.Job.Model;
        if (estimate.Pf is not { } pf || context.MustStop)
        {
            return new(null, null, WeightedParticles.Empty);
        }

        // The check may cost as much as the estimate did, or some tens of milliseconds.
        bool isCrude = run.Job.Density.IsStandard;
        double cheap = model.IsBlackBox ? 0 : CrudeWork / model.Cost;
        double affordable = Math.Max(cheap, run.Sums.Samples * (isCrude ? 0.1 : 1));
        if (!isCrude && affordable * pf < FewestFailures)
        {
            return BySubsetSimulation(context, run, estimate, effort);
        }

        long samples = (long)Math.Ceiling(Math.Min(affordable, WantedFailures / pf));
        return ByCrudeSampling(context, model, estimate, samples, effort);
    }

    private static IndependentCheck ByCrudeSampling(
        RunContext context, CompiledModel model, Estimate estimate, long samples, int effort)
    {
        var job = new SamplingJob(model, Mixture.Standard, context.Options.Seed, Streams.Check + (uint)effort);
        SamplingRun run = Sampler.Run(context, job, new StopRule(null, samples));
        Estimate check = Estimates.Of(run, Method.Crude);
        double expected = estimate.Pf!.Value * check.Samples, cov = estimate.Cov!.Value;
        double z = (Stabilized(check.Failures) - Stabilized(expected)) / Math.Sqrt(1 + expected * cov * cov);
        string objection = $"Crude sampling saw {Count(check.Failures)} failures in {Count(check.Samples)} samples, "
            + $"where this estimate predicts {Rounded(expected, 3)}.";
        return new(check, Math.Abs(z) > Significant ? objection : null, WeightedParticles.Empty);
    }

    /// <summary>Anscombe's transform, which gives a count of any size a standard deviation of 1.</summary>
    private static double Stabilized(double count) => 2 * Math.Sqrt(count + 0.375);

    private static IndependentCheck BySubsetSimulation(
        RunContext context, SamplingRun run, Estimate estimate, int effort)
    {
        CompiledModel model = run.Job.Model;
        double pf = estimate.Pf!.Value, logPf = Math.Log(pf);
        long before = context.Budget.Calls;
        Repeats runs = Repeat(context, model, widens: false, logPf, effort);
        WeightedParticles failures = runs.Failures;
        if (model.Dimension <= GaussianFit.FewDimensions || runs.Mean < 0.2)
        {
            Repeats widened = Repeat(context, model, widens: true, logPf, effort);
            failures = WeightedParticles.Pool(failures, widened.Failures);
            runs = runs.Mean < widened.Mean / 2 ? widened : runs;
        }

        long calls = context.Budget.Calls - before;
        var check = new Estimate { Method = Method.Subset, Samples = calls, Failures = runs.Failures.Count };
        if (!(runs.Mean * pf >= Estimates.SmallestPf))
        {
            return new(check, null, failures);
        }

        check = Estimates.With(check, Gaussian.Rounded(runs.Mean * pf), Gaussian.Rounded(runs.Cov), Estimates.Z95);

        // Subset simulation errs low when it misses a region, and importance sampling cannot err high, so only a
        // higher value counts.
        double cov = estimate.Cov!.Value, unseen = UnseenShare(run, failures, logPf);
        string? objection = null;
        if (Math.Log(runs.Mean) > Significant * double.Hypot(runs.Cov, cov))
        {
            objection = $"Subset simulation gives about {Rounded(check.Pf!.Value)}, "
                + $"{Rounded(runs.Mean)} times as much.";
        }
        else if (unseen > Math.Max(cov, FewestUnseenPoints / failures.Count))
        {
            objection = $"Subset simulation puts {Percent(unseen)} of Pf "
                + "where the samples of this estimate hardly reach.";
        }

        return new(check, objection, failures);
    }

    private static Repeats Repeat(RunContext context, CompiledModel model, bool widens, double logPf, int effort)
    {
        int chains = Exploration.Chains(model, effort) / (model.Dimension > GaussianFit.FewDimensions ? 4 : 2);
        var searches = new ChainSearch[SubsetRuns];
        for (int i = 0; i < SubsetRuns; i++)
        {
            searches[i] = new(widens, Streams.OfAttempt * effort + i, chains, chains * Population.ChainLength);
        }

        WeightedParticles[] ends = Array.ConvertAll(Exploration.Run(context, model, searches), found => found.Failures);
        double sum = 0, squares = 0;
        foreach (WeightedParticles particles in ends)
        {
            double ratio = Math.Exp(Math.Min(particles.LogProbability - logPf, 100));
            (sum, squares) = (sum + ratio, squares + ratio * ratio);
        }

        // So few runs can agree by chance, so their scatter is taken to be at least what such chains typically have.
        double typical = Math.Sqrt(Math.Min(-2.5 * logPf / chains, 9) / SubsetRuns);
        double seen = Math.Sqrt(Math.Max(SubsetRuns * squares / (sum * sum) - 1, 0) / (SubsetRuns - 1));
        return new Repeats(sum / SubsetRuns, Math.Max(typical, seen), WeightedParticles.Pool(ends));
    }

    /// <summary>
    /// The share of the particles in the worst covered region in which the whole run expects less than one sample.
    /// </summary>
    private static double UnseenShare(SamplingRun run, WeightedParticles particles, double logPf)
    {
        double[] ratios = HostDensity.RelativeWeights(run.Job.Density, particles, logPf);
        double[] weights = [.. particles.Weights];
        Array.Sort(ratios, weights);
        double share = 0, expected = 0, ofPf = Math.Min(1, Math.Exp(particles.LogProbability - logPf));
        for (int p = ratios.Length - 1; p >= 0; p--)
        {
            expected += run.Sums.Samples * ofPf * weights[p] / ratios[p];
            if (!(expected < 1))
            {
                break;
            }

            share += ofPf * weights[p];
        }

        return share;
    }

    /// <summary>Independent runs of one search, with their mean as a multiple of the estimate under test.</summary>
    private sealed record Repeats(double Mean, double Cov, WeightedParticles Failures);
}
