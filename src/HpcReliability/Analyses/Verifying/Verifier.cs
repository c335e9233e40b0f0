using HpcReliability.Approximations;
using HpcReliability.Compilation;
using HpcReliability.Compilation.Branches;
using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Numerics;
using HpcReliability.Proofs;
using HpcReliability.Sampling;
using HpcReliability.Sampling.Fitting;
using static HpcReliability.Execution.Findings;

namespace HpcReliability.Analyses.Verifying;

/// <summary>
/// Finds Pf without tuning: find all of the failure region, fit a density to it, estimate from fresh samples, and
/// check the estimate by other means. If a check objects, it starts again with more effort and what it has learnt.
/// </summary>
internal sealed class Verifier
{
    private const int MostEffort = 4, FewestPilotFailures = 30;
    private const double CommonFailure = 0.3;

    // Work in the unit of CompiledModel.Cost. Below CheapWork, crude sampling is done before a density could be fitted.
    private const double PilotWork = 3e7, CheapWork = 1.5e9;

    // An unexplained probability below this share of the standard error cannot move the result visibly.
    private const double HarmlessShareOfError = 0.25;

    private readonly RunContext context;
    private readonly CompiledModel model;
    private readonly int[] events;
    private readonly StopRule rule;
    private readonly Prover? prover;
    private FormResult form;
    private SearchResult found = new(Mixture.Standard);

    private Verifier(RunContext context, CompiledModel model, FormResult form, int[] events)
    {
        (this.context, this.model, this.form, this.events) = (context, model, form, events);
        rule = StopRule.Of(context.Options, model);
        prover = form.Pf < Estimates.SmallestPf || context.MustStop
            ? null
            : Proving.For(context, model, form.PfAllPoints ?? form.Pf ?? 0);
    }

    /// <param name="context">The run.</param>
    /// <param name="model">The model.</param>
    /// <param name="form">Design points already found.</param>
    /// <param name="events">Further nodes whose failure is summed in the same pass.</param>
    public static Verification Verify(
        RunContext context, CompiledModel model, FormResult? form = null, int[]? events = null) =>
        new Verifier(context, model, form ?? Form.Solve(context.Budget, model), events ?? []).Run();

    private Verification Run()
    {
        if (prover is { Cover.IsEmpty: true })
        {
            return OutOfReach();
        }

        bool isCrudeCheap = IsCrudeCheap();
        WeightedParticles missed = WeightedParticles.Empty;
        for (int effort = 1; ; effort *= 2)
        {
            if (!context.MustStop && !(isCrudeCheap && effort == 1))
            {
                found = new RegionFinder(context, model, prover, rule, effort) { MayBeCrude = events.Length == 0 }
                    .Run(form, missed, found.SawUndefined);
                form = found.Form ?? form;
            }

            if (found.Density.IsStandard && prover?.Cover.Mass * rule.Limit < HarmlessShareOfError / 100)
            {
                return OutOfReach();
            }

            SormResult sorm = Sorm.Of(context.Budget, model, form);
            Stage stage = EstimatorChoice.For(context, JobOf(effort), rule, form, found);
            SamplingRun run = Sampler.Run(context, ref stage, rule);
            Estimate estimate = stage.EstimateOf(run.Sums, run.History);
            IndependentCheck check = IndependentCheck.Run(context, run, estimate, prover, effort);
            Proof proof = (prover?.Conclude(form.Beta) ?? new Proof()) with { Covered = check.Covers };
            List<Objection> objections = Objections(run, estimate, check, proof);
            bool mayImprove = run.Stop == Stop.HeavyTail || (run.Stop == Stop.Reached && objections.Count > 0);
            if (effort == MostEffort || context.MustStop || !(mayImprove || IsSavedAfter(effort)))
            {
                Verification result = Report(run, estimate, objections);
                return result with
                {
                    Sorm = sorm,
                    Check = check.Estimate,
                    Proof = result.Warnings.Any(FormulaChecks.VoidsProof) ? new Proof() : proof,
                    Diagnosis = Diagnosis.Of(form, sorm, estimate),
                };
            }

            missed = WeightedParticles.Pool([missed, .. objections.Select(objection => objection.Failures)]);
        }
    }

    private SamplingJob JobOf(int effort) =>
        new(model, found.Density, context.Options.Seed, Streams.Estimate + (uint)effort - 1) { Events = events };

    // A checkpoint may have spent its time on a later attempt, for which this run sees no reason.
    private bool IsSavedAfter(int effort) => context.Checkpoint is { } saved && effort < MostEffort
        && (Array.Exists(EstimatorChoice.Possible(JobOf(2 * effort)), saved.Keeps) || IsSavedAfter(2 * effort));

    private bool IsCrudeCheap()
    {
        long samples = model.IsBlackBox ? 256 : Math.Clamp((long)(PilotWork / model.Cost), 1024, 1 << 16);
        var job = new SamplingJob(model, Mixture.Standard, context.Options.Seed, Streams.CrudePilot);
        Sums pilot = Sampler.Run(context, job, new StopRule(null, samples)).Sums;
        found = found with { SawUndefined = pilot.Undefined > 0 };
        double needed = rule.Expected(pilot);
        bool isCheap = !model.IsBlackBox && events.Length == 0 && rule.TargetCov is not null
            && needed < rule.Limit / 2 && needed * model.Cost < CheapWork;
        bool isCommon = pilot.Failures > CommonFailure * pilot.Samples
            && !EstimatorChoice.IsLong(model, rule, pilot.RelativeVariance);
        if (pilot.Failures < FewestPilotFailures || !(isCheap || isCommon))
        {
            return false;
        }

        if (!model.IsBlackBox)
        {
            found = found with { Known = Pilot.Run(context, job, 256).Failures };
            form = BranchSearch.Nearer(context.Budget, model, form, found.Known.Points);
        }

        return true;
    }

    private List<Objection> Objections(SamplingRun run, Estimate estimate, IndependentCheck check, Proof proof)
    {
        if (estimate is not { Pf: { } pf, Cov: { } cov } || context.MustStop)
        {
            return [];
        }

        List<Objection?> all = [check.Objection, Proving.Contradiction(proof, estimate)];
        double harmless = HarmlessShareOfError * pf * cov;
        if (!check.SeesAll)
        {
            all.Add(found.Branches.Select(each => Starved(run, estimate, each.Branch, each.Failures))
                .FirstOrDefault(objection => objection is not null));
            if (found.LeftOut.Sum(each => each.Bound) > harmless)
            {
                all.Add(Unaccounted(found.LeftOut.MaxBy(each => each.Bound)));
            }
        }

        WeightedParticles known = WeightedParticles.Pool(found.Known, check.Failures);
        if (model.Residuals.Length > 1)
        {
            // Several measurements can make the region too thin for any search, so the estimate's own samples count.
            known = WeightedParticles.Pool(known, Pilot.Run(context, run.Job with { Events = [] }, 256).Failures);
        }

        if (DesignPointCheck.Unconfirmed(context, run, form, known, harmless) is { } point)
        {
            string of = BranchName.OfModes(point.LimitStates);
            all.Add(new(
                WarningCodes.DesignPointUnconfirmed,
                $"No sampled failure confirms the design point{of} at beta = {Rounded(point.Beta, 4)}, so the estimate "
                + "may leave out the region there. It may be very thin: check whether the model means it."));
        }

        return [.. all.OfType<Objection>()];
    }

    private Objection? Starved(SamplingRun run, Estimate estimate, Branch branch, WeightedParticles failures) =>
        Audit.Unseen(context, run, estimate, failures) is { Count: > 0 } unseen
            ? new(
                WarningCodes.BranchUnaccounted,
                $"The samples hardly reach about {Percent(Math.Exp(unseen.LogProbability) / estimate.Pf!.Value)} "
                + $"of Pf, in {BranchName.Of(branch, model)}. Verify that branch as a model of its own.")
            { Failures = unseen }
            : null;

    private Objection Unaccounted((Branch Branch, double Bound, bool HasFailed) left) => new(
        WarningCodes.BranchUnaccounted,
        $"The estimate leaves out {BranchName.Of(left.Branch, model)}. "
        + (left.HasFailed ? "It fails" : "No search found a failure there")
        + $", and its probability is known only to be below {Rounded(Math.Min(left.Bound, 1))}. "
        + "Try --prove, or verify that branch as a model of its own.");

    /// <summary>Sampling is pointless if the proof leaves it nothing to find.</summary>
    private Verification OutOfReach()
    {
        Proof proof = prover!.Conclude(form.Beta) with { Covered = prover.Cover.IsEmpty };
        var findings = new Findings();
        findings.Doubt(WarningCodes.NoFailureSeen, (prover.Cover.IsEmpty
            ? "The model cannot fail: g is proved to be above 0 for all values of its variables, "
                + $"out to {Side.Reach} standard deviations. "
            : $"No sample would fail: Pf is proved to be below {Rounded(proof.PfBounds!.Value.Upper)}. ")
            + "Check that g <= 0 means failure and can be reached.");
        return new Verification
        {
            Status = findings.Status,
            Warnings = findings.Warnings,
            Estimate = new Estimate { Method = Method.Crude, Ci95 = proof.PfBounds!.Value },
            Form = form,
            Proof = proof,
        };
    }

    private Verification Report(SamplingRun run, Estimate estimate, List<Objection> objections)
    {
        var findings = new Findings { AreOfVerify = true };
        bool mayHideUndefined = model.Undefined == UndefinedSamples.Unspecified && !run.Job.Density.IsStandard
            && (found.SawUndefined || estimate.Undefined > 0);
        double? undefinedElsewhere = mayHideUndefined ? Exploration.UndefinedProbability(context, model) : null;
        SamplingFindings.Report(findings, context, run, estimate, undefinedElsewhere);
        objections.ForEach(objection => objection.Report(findings));
        RoundingCheck.Report(findings, context, model, found.Known);
        FormulaChecks.Report(findings, context.Budget, model, (estimate.Pf, estimate.Cov), form, found.Known);
        if (context.MustStop && run.Stop != Stop.CutShort)
        {
            findings.Doubt(WarningCodes.NotChecked, "The run ended before its checks were complete. Allow more time.");
        }

        if (FormScope.Objection(model) is { } staircase)
        {
            findings.Note(WarningCodes.FormNotApplicable, staircase.Message);
        }

        if (!form.Converged && !context.MustStop)
        {
            findings.Note(
                WarningCodes.FormNotConverged,
                "FORM found no design point, so there is no approximation to compare with. "
                + "The sampled Pf does not depend on it.");
        }

        return new Verification
        {
            Status = findings.Status,
            Warnings = findings.Warnings,
            Estimate = estimate,
            Form = form,
            Job = run.Job,
            EventSums = new EventSums(run),
        };
    }
}
