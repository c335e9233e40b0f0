using HpcReliability.Analyses.Verifying;
using HpcReliability.Approximations;
using HpcReliability.Compilation;
using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Numerics;
using HpcReliability.Proofs;
using HpcReliability.Sampling.Fitting;
using static HpcReliability.Execution.Findings;

namespace HpcReliability.Analyses.Methods;

/// <summary>
/// Holds a method's finished result against what is cheap to know: the proof, and FORM's design points. It can only
/// contradict, never confirm. It stays on the host and changes no number of the result, so methods can be compared.
/// </summary>
internal static class MethodCheck
{
    // Tight bounds exclude nearly every approximation, which is no news. This factor is 0.15 to 0.2 in a usual beta.
    private const double FarOff = 2;

    // FORM's tolerances are far finer than this, and so is any use of beta.
    private const double BetaTolerance = 1e-3;

    // In the unit of CompiledModel.Cost: some milliseconds. The most samples give about 1% on a plane.
    private const double ProbeWork = 1e8, MostProbes = 1 << 16;

    // A COV of 3%, which shows an estimate that is a sixth off.
    private const int FailuresFromCover = 1000;

    // Sampling a cover costs several times its proof, and with the usual work that would outweigh most runs.
    private const double WorkOfSampledCover = Prover.UsualWork / 4;

    // With fewer effective failures, a probe's standard error says too little about how high chance can take it.
    private const double FewestOfProbe = 20;

    private const string Advice = " Try verify.";

    public static MethodResult Apply(RunContext context, CompiledModel model, MethodResult result)
    {
        bool isCrude = result is { Job.Density.IsStandard: true, Estimate.Samples: > 0 };

        // Crude samples miss nothing, and an approximation takes a small part of a proof's time.
        bool isWorthIt = context.Options.Prove || (!isCrude && result.Estimate is not null);
        if (context.MustStop || model.IsBlackBox || !isWorthIt || result.Warnings.Any(FormulaChecks.VoidsProof))
        {
            return result with { Proof = new Proof { Covered = isCrude } };
        }

        bool samplesCover = !isCrude && result.Estimate?.Pf is not null;
        double guess = result.Pf ?? 0;
        Prover prover = samplesCover && !context.Options.Prove
            ? new Prover(model, context.Budget, guess, WorkOfSampledCover)
            : Proving.For(context, model, guess)!;
        var bits = new RandomBits(context.Options.Seed, Streams.Check);
        CoverSample? sample = samplesCover ? prover.Search(context.Host, bits, guess, FailuresFromCover) : null;
        Proof proof = prover.Conclude(result.Form?.Beta ?? result.Beta) with { Covered = isCrude };
        bool needsProbe = !isCrude && !(sample?.Failures.Count >= FailuresFromCover) && !context.MustStop;
        var findings = new Findings();
        if (result.Estimate is not { } estimate)
        {
            NoteApproximation(findings, result, proof, prover.Cover);
        }
        else if (estimate.Pf is not null
            && (Proving.Contradiction(proof, estimate) ?? ByCover(sample, estimate)
                ?? (needsProbe ? ByDesignPoints(context, model, result, estimate) : null)) is { } objection)
        {
            objection.Report(findings, Advice);
        }

        return result with
        {
            Proof = proof,
            Status = result.Status == Status.Ok ? findings.Status : result.Status,
            Warnings = [.. result.Warnings, .. findings.Warnings],
        };
    }

    /// <summary>An approximation never claimed to be Pf, so these leave its status alone.</summary>
    private static void NoteApproximation(Findings findings, MethodResult result, Proof proof, Cover cover)
    {
        if (cover.NearestFailure is { } failure && Vectors.Norm(failure) < result.Form?.Beta - BetaTolerance)
        {
            findings.Note(
                WarningCodes.ProofDisagrees,
                $"A point at a distance of {Rounded(Vectors.Norm(failure), 4)} is proved to fail, "
                + "so FORM has missed the nearest design point." + Advice);
        }

        if (result.Pf is { } pf && proof.PfBounds is var (lower, upper) && (pf * FarOff < lower || pf > FarOff * upper))
        {
            findings.Note(WarningCodes.ProofDisagrees, (pf < lower
                ? $"Pf is proved to be at least {Rounded(lower, 3)}, so this approximation is far too low."
                : $"Pf is proved to be at most {Rounded(upper, 3)}, so this approximation is far too high.") + Advice);
        }
    }

    private static Objection? ByCover(CoverSample? sample, Estimate estimate)
    {
        if (sample is null || sample.Failures.Count < FewestOfProbe)
        {
            return null;
        }

        double cov = Math.Sqrt(Math.Max(1 - sample.Pf / sample.Mass, 1.0 / sample.Samples) / sample.Failures.Count);
        return Math.Abs(ErrorsAbove(sample.Pf, cov, estimate)) > Proving.Significant
            ? Disagrees("Sampling of all that is not proved safe", sample.Pf, cov, estimate)
            : null;
    }

    /// <summary>A short importance sampling errs low where it misses a region, so only a higher value counts.</summary>
    private static Objection? ByDesignPoints(
        RunContext context, CompiledModel model, MethodResult result, Estimate estimate)
    {
        FormResult form = result.Form ?? Form.Solve(context.Budget, model);
        var job = new SamplingJob(model, ProbeDensity(form), context.Options.Seed, Streams.Probes);
        long samples = (long)Math.Clamp(ProbeWork / (model.Cost + job.Density.Cost), Chunk.Alignment, MostProbes);
        var stage = new WeightedStage(job);
        Sums sums = context.Host.Sum(job, stage.Chunks.Batch(0, samples, 1, samples), () => context.MustStop)
            .Aggregate(stage.NoSums, (total, chunk) => total.Plus(chunk));
        return sums.EffectiveFailures >= FewestOfProbe && stage.EstimateOf(sums) is { Pf: { } pf, Cov: { } cov }
            && ErrorsAbove(pf, cov, estimate) > Proving.Significant
            ? Disagrees("Sampling around FORM's design points", pf, cov, estimate)
            : null;
    }

    /// <summary>
    /// Unit normals on the design points. Few of their samples fall into a corner of many conditions, so each corner
    /// also gets a narrow one, with the mean and scatter of a normal tail beyond each of its far coordinates.
    /// </summary>
    private static Mixture ProbeDensity(FormResult form)
    {
        if (form.Beta is not (> 0 and var beta))
        {
            return Mixture.Standard;
        }

        List<Gaussian> gaussians = Densities.OnDesignPoints(form);
        gaussians.AddRange([.. gaussians.Where((_, k) => form.DesignPoints[k].IsCorner).Select(corner => corner with
        {
            Mean = Array.ConvertAll(corner.Mean, u => Math.Abs(u) > 1 ? u + 1 / u : u),
            Scale = Array.ConvertAll(corner.Mean, u => Math.Abs(u) > 1 ? 1 / Math.Abs(u) : 1),
        })]);
        return new Mixture(MixtureFit.Components(gaussians, 1), -beta * beta / 2);
    }

    /// <summary>By how many standard errors another value of Pf exceeds the estimate.</summary>
    private static double ErrorsAbove(double pf, double cov, Estimate estimate) =>
        Math.Log(pf / estimate.Pf!.Value) / double.Hypot(cov, estimate.Cov!.Value);

    private static Objection Disagrees(string name, double pf, double cov, Estimate estimate) => new(
        WarningCodes.CheckDisagrees,
        $"{name} gives {Rounded(pf, 3)} with a COV of {Percent(cov)}, so this estimate "
        + (pf > estimate.Pf ? "misses part of the failure region." : "is too high."));
}
