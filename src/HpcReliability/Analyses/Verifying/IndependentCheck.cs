using HpcReliability.Compilation;
using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Proofs;
using HpcReliability.Sampling;
using HpcReliability.Sampling.Fitting;
using HpcReliability.Sampling.MarkovChains;
using static HpcReliability.Execution.Findings;

namespace HpcReliability.Analyses.Verifying;

/// <summary>
/// A second estimate from fresh samples that owe nothing to FORM, the branches or the fitted density.
/// </summary>
/// <param name="Estimate">By crude sampling of a cover or of all space if affordable, else by chains.</param>
/// <param name="Objection">How it contradicts the main estimate, if it does.</param>
internal sealed record IndependentCheck(Estimate? Estimate, Objection? Objection)
{
    private const double CrudeWork = 3e9, FewestFailures = 50, Significant = Proving.Significant;
    private const int SubsetRuns = 4;

    // A count with this mean all but surely reaches the 2,500 that give a COV of 2%.
    private const double WantedFailures = 2750, CoveringCov = 0.02;

    // A region that holds one standard error of the estimate gets so many of a cover's failures, within some megabytes.
    private const double FailuresInError = 12, MostCoordinates = 4e6;

    // If that takes more failures, only the boxes are sampled further in which a region of so many standard errors
    // would expect less than one of the estimate's samples.
    private const double MostOfWholeCover = 10_000, RemoteErrors = 8;

    /// <summary>The failures that it found.</summary>
    public WeightedParticles Failures { get; private init; } = WeightedParticles.Empty;

    /// <inheritdoc cref="Proof.Covered"/>
    public bool Covers { get; private init; }

    /// <summary>Whether no region that would show in the estimate can have escaped both it and this check.</summary>
    public bool SeesAll { get; private init; }

    public static IndependentCheck Run(
        RunContext context, SamplingRun run, Estimate estimate, Prover? prover, int effort)
    {
        CompiledModel model = run.Job.Model;
        using Budget.Scope phase = context.Budget.Begin("checking the estimate");
        bool isCrude = run.Job.Density.IsStandard;
        if (estimate.Pf is not { } pf || context.MustStop)
        {
            return new(null, null) { Covers = isCrude && estimate.Samples > 0 };
        }

        // The check may cost as much as the estimate did, or some tens of milliseconds.
        double cheap = model.IsBlackBox ? 0 : CrudeWork / model.Cost;
        double affordable = Math.Max(cheap, run.Sums.Samples * (isCrude ? 0.1 : 1));
        long samples = (long)Math.Ceiling(Math.Min(affordable, WantedFailures / pf));
        if (isCrude)
        {
            return ByCrudeSampling(context, model, estimate, samples, effort) with { Covers = true, SeesAll = true };
        }

        prover?.Tighten(pf);
        IndependentCheck check = prover?.CanSample(pf) == true ? InCover(context, run, estimate, prover, effort)
            : affordable * pf < FewestFailures ? BySubsetSimulation(context, run, estimate, effort)
            : ByCrudeSampling(context, model, estimate, samples, effort);
        return check with { Covers = check.Estimate is { Method: Method.Crude, Cov: <= CoveringCov } };
    }

    private static IndependentCheck InCover(
        RunContext context, SamplingRun run, Estimate estimate, Prover prover, int effort)
    {
        CompiledModel model = run.Job.Model;
        double pf = estimate.Pf!.Value, telling = FailuresInError / estimate.Cov!.Value, ratio = prover.Cover.Mass / pf;
        double affordable =
            Math.Min(Math.Max(prover.MostSamples, run.Sums.Samples / 16.0) / ratio, MostCoordinates / model.Dimension);
        bool isTooFine = telling > MostOfWholeCover;
        int wanted = (int)Math.Max(Prover.FailuresOfCheck, isTooFine ? 0 : Math.Min(telling, affordable));
        var bits = new RandomBits(context.Options.Seed, Streams.Check + (uint)effort);
        CoverSample sample =
            new CoverSampler(prover.Cover, model).Run(context.Host, context.Budget, bits, wanted, 2 * wanted * ratio);
        var counts = new Estimate
        {
            Method = Method.Crude,
            Samples = sample.Samples,
            Failures = sample.Failures.Count,
            Undefined = sample.Undefined,
        };
        double cov = Math.Sqrt(Math.Max(1 - sample.Pf / sample.Mass, 1.0 / sample.Samples) / counts.Failures);
        WeightedParticles failures = WeightedParticles.Equal(sample.Failures, Math.Log(sample.Pf));
        const string Name = "Sampling of all that is not proved safe";
        Objection? objection = Miscount(Name, counts, sample.Samples / ratio, estimate, failures)
            ?? Unseen(context, Name, run, estimate, failures);
        bool seesAll = counts.Failures >= telling;
        if (objection is null && isTooFine)
        {
            (WeightedParticles remote, seesAll) = InRemoteBoxes(context, run, estimate, prover, effort);
            objection = Unseen(context, Name, run, estimate, remote);
        }

        return new(counts.Failures > 0 ? Estimates.With(counts, sample.Pf, cov, Estimates.Z95) : counts, objection)
        {
            Failures = failures,
            SeesAll = seesAll,
        };
    }

    /// <summary>Failures in the boxes that the estimate seldom reaches, and whether they are enough.</summary>
    private static (WeightedParticles Failures, bool SeesAll) InRemoteBoxes(
        RunContext context, SamplingRun run, Estimate estimate, Prover prover, int effort)
    {
        CompiledModel model = run.Job.Model;
        (double pf, double cov) = (estimate.Pf!.Value, estimate.Cov!.Value);
        var sampler = new CoverSampler(prover.Cover, model, points => Array.ConvertAll(
            new WeightedParticles(points, [], 0, 1).RelativeWeights(run.Job.Density, Math.Log(pf)),
            weight => weight > RemoteErrors * cov * run.Sums.Samples));
        double telling = FailuresInError * sampler.Mass / (cov * pf);
        double most = Math.Min(telling, Math.Max(prover.MostSamples, run.Sums.Samples / 16.0));
        var bits = new RandomBits(context.Options.Seed, Streams.RemoteBoxes + (uint)effort);
        CoverSample sample =
            sampler.Run(context.Host, context.Budget, bits, (int)MostOfWholeCover, most);
        return (WeightedParticles.Equal(sample.Failures, Math.Log(sample.Pf)), sample.Samples >= telling);
    }

    private static IndependentCheck ByCrudeSampling(
        RunContext context, CompiledModel model, Estimate estimate, long samples, int effort)
    {
        var job = new SamplingJob(model, Mixture.Standard, context.Options.Seed, Streams.Check + (uint)effort);
        Estimate check = Estimates.Of(Sampler.Run(context, job, new StopRule(null, samples)), Method.Crude);
        double expected = estimate.Pf!.Value * check.Samples;
        return new(check, Miscount("Crude sampling", check, expected, estimate, WeightedParticles.Empty));
    }

    private static Objection? Miscount(
        string name, Estimate check, double expected, Estimate estimate, WeightedParticles failures)
    {
        double cov = estimate.Cov!.Value;
        double z = (Stabilized(check.Failures) - Stabilized(expected)) / Math.Sqrt(1 + expected * cov * cov);
        return Math.Abs(z) > Significant
            ? Disagrees(
                $"{name} saw {Count(check.Failures)} failures in {Count(check.Samples)} samples, "
                + $"where this estimate predicts {Rounded(expected, 3)}.",
                failures)
            : null;
    }

    private static Objection? Unseen(
        RunContext context, string name, SamplingRun run, Estimate estimate, WeightedParticles failures) =>
        Audit.Unseen(context, run, estimate, failures) is { Count: > 0 } unseen
            ? Disagrees(
                $"{name} puts {Percent(Math.Exp(unseen.LogProbability) / estimate.Pf!.Value)} of Pf "
                + "where the samples of this estimate hardly reach.",
                unseen)
            : null;

    private static Objection Disagrees(string how, WeightedParticles failures) => new(
        WarningCodes.CheckDisagrees,
        how + " Part of the failure region is probably missing from the estimate: "
        + "try crude sampling or subset simulation with many samples.")
    {
        Failures = failures,
    };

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
            return new(check, null) { Failures = failures };
        }

        check = Estimates.With(check, Gaussian.Rounded(runs.Mean * pf), Gaussian.Rounded(runs.Cov), Estimates.Z95);

        // Subset simulation errs low when it misses a region, and importance sampling cannot err high, so only a
        // higher value counts.
        Objection? objection = Math.Log(runs.Mean) > Significant * double.Hypot(runs.Cov, estimate.Cov!.Value)
            ? Disagrees(
                $"Subset simulation gives about {Rounded(check.Pf!.Value)}, {Rounded(runs.Mean)} times as much.",
                failures)
            : Unseen(context, "Subset simulation", run, estimate, failures);
        return new(check, objection) { Failures = failures };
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

    /// <summary>Independent runs of one search, with their mean as a multiple of the estimate under test.</summary>
    private sealed record Repeats(double Mean, double Cov, WeightedParticles Failures);
}
