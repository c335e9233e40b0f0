using HpcReliability.Approximations;
using HpcReliability.Compilation;
using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Numerics;
using HpcReliability.Sampling;
using HpcReliability.Sampling.Fitting;

namespace HpcReliability.Analyses.Verifying;

/// <summary>
/// Finds Pf without tuning: search for the failure region, fit a density to it, estimate from fresh samples, and
/// check the estimate by other means. If a check objects, it starts again with more effort and what it has learnt.
/// </summary>
internal sealed class Verifier
{
    private const int MostEffort = 4, PointsOfRing = 8, FewestPilotFailures = 30;
    private const double CommonFailure = 0.3, BetaTolerance = 1e-6;

    // Work in the unit of CompiledModel.Cost. Below CheapWork, crude sampling is done before a density could be fitted.
    private const double PilotWork = 3e7, CheapWork = 1.5e9;

    private readonly RunContext context;
    private readonly CompiledModel model;
    private readonly int[] events;
    private readonly StopRule rule;
    private FormResult form;
    private WeightedParticles known = WeightedParticles.Empty;
    private bool sawUndefined;

    private Verifier(RunContext context, CompiledModel model, FormResult form, int[] events)
    {
        (this.context, this.model, this.form, this.events) = (context, model, form, events);
        rule = StopRule.Of(context.Options, model);
    }

    /// <param name="context">The run.</param>
    /// <param name="model">The model.</param>
    /// <param name="form">Design points already found. Every one of them gets a share of the samples.</param>
    /// <param name="events">Further nodes whose failure is summed in the same pass.</param>
    public static Verification Verify(
        RunContext context, CompiledModel model, FormResult? form = null, int[]? events = null) =>
        new Verifier(context, model, form ?? Form.Solve(context.Budget, model), events ?? []).Run();

    private Verification Run()
    {
        bool isCrudeCheap = IsCrudeCheap();
        for (int effort = 1; ; effort *= 2)
        {
            Mixture density = isCrudeCheap || context.MustStop ? Mixture.Standard : FindDensity(effort);
            uint stream = Streams.Estimate + (uint)effort - 1;
            var job = new SamplingJob(model, density, context.Options.Seed, stream) { Events = events };
            SormResult sorm = form.Converged ? Sorm.At(context.Budget, model, form.DesignPoints[0]) : new SormResult();
            SamplingRun run = Sampler.Run(context, job, rule);
            Estimate estimate = Estimates.Of(run, run.Job.Density.IsStandard ? Method.Crude : Method.Importance);
            IndependentCheck check = IndependentCheck.Run(context, run, estimate, effort);
            bool mayImprove = run.Stop == Stop.HeavyTail || (run.Stop == Stop.Reached && check.Objection is not null);
            if (!mayImprove || effort == MostEffort || context.MustStop)
            {
                return Report(run, estimate, sorm, check);
            }

            known = WeightedParticles.Pool(known, check.Failures);
        }
    }

    private bool IsCrudeCheap()
    {
        long samples = model.IsBlackBox ? 256 : Math.Clamp((long)(PilotWork / model.Cost), 1024, 1 << 16);
        var job = new SamplingJob(model, Mixture.Standard, context.Options.Seed, Streams.CrudePilot);
        Sums pilot = Sampler.Run(context, job, new StopRule(null, samples)).Sums;
        sawUndefined = pilot.Undefined > 0;
        double needed = rule.Expected(pilot);
        bool isCheap = !model.IsBlackBox && events.Length == 0 && rule.TargetCov is not null
            && needed < rule.Limit / 2 && needed * model.Cost < CheapWork;
        bool isCommon = pilot.Failures > CommonFailure * pilot.Samples;
        if (pilot.Failures < FewestPilotFailures || !(isCheap || isCommon))
        {
            return false;
        }

        if (!model.IsBlackBox)
        {
            known = Pilot.Run(context, job, 256).Failures;
            CorrectForm(known, uncovered: 0);
        }

        return true;
    }

    private Mixture FindDensity(int effort)
    {
        Exploration exploration = Exploration.Run(context, model, effort);
        known = WeightedParticles.Pool(known, exploration.Failures);
        sawUndefined |= exploration.SawUndefined;
        CorrectForm(known, MixtureFit.Uncovered(Densities.OnDesignPoints(form), known));

        List<Gaussian> designPoints = DesignPointsThatMatter();
        if (designPoints.Count + known.Count == 0 || context.MustStop)
        {
            return Mixture.Standard;
        }

        WeightedParticles guide = known.Count > 0 ? known : known.At(StandardNormal.LogCdf(-form.Beta!.Value));
        var search = new DensitySearch(context, model, designPoints, guide, effort);
        DensityTrial best = search.Run(designPoints, () => Densities.OnCurvedDesignPoints(context, model, form));
        double crudeWork = Math.Exp(-search.LogProbability) * (model.IsBlackBox ? 1 : model.Cost);
        bool crudeIsBetter = crudeWork < 2 * best.Work && search.LogProbability > Math.Log(1e5 / rule.Limit);
        return crudeIsBetter && events.Length == 0 ? Mixture.Standard : best.Density;
    }

    /// <summary>
    /// Points by the dozen that explain little of Pf are samples of a ring or a sphere, and a few will do.
    /// </summary>
    private List<Gaussian> DesignPointsThatMatter()
    {
        List<Gaussian> gaussians = Densities.OnDesignPoints(form);
        bool explainLittle = Math.Log(form.PfAllPoints ?? 1) < known.LogProbability - Math.Log(10);
        return explainLittle && events.Length == 0
            ? gaussians.GetRange(0, Math.Min(gaussians.Count, PointsOfRing))
            : gaussians;
    }

    /// <summary>Searches again from failures if they show that FORM has missed something.</summary>
    private void CorrectForm(WeightedParticles failures, double uncovered)
    {
        if (failures.Count == 0 || events.Length > 0 || form.Beta < 0)
        {
            return;
        }

        double[] distances = Array.ConvertAll(failures.Points, point => Vectors.Norm(point));
        double[][] nearestFirst = [.. failures.Points];
        Array.Sort(distances, nearestFirst);
        if (distances[0] >= form.Beta - BetaTolerance && uncovered < 0.05)
        {
            return;
        }

        var starts = new List<double[]> { Array.ConvertAll(nearestFirst[0], Gaussian.OnGrid) };
        foreach (Gaussian gaussian in MixtureFit.Grow(Densities.OnDesignPoints(form), failures))
        {
            starts.Add(gaussian.Mean);
        }

        FormResult corrected = Form.Solve(context.Budget, model, starts);
        bool isNearer = corrected.Beta < form.Beta - BetaTolerance;
        if (!form.Converged || isNearer || corrected.DesignPoints.Count > form.DesignPoints.Count)
        {
            form = corrected;
        }
    }

    private Verification Report(SamplingRun run, Estimate estimate, SormResult sorm, IndependentCheck check)
    {
        var findings = new Findings { AreOfVerify = true };
        bool mayHideUndefined = model.Undefined == UndefinedSamples.Unspecified && !run.Job.Density.IsStandard
            && (sawUndefined || estimate.Undefined > 0);
        double? undefinedElsewhere = mayHideUndefined ? Exploration.UndefinedProbability(context, model) : null;
        SamplingFindings.Report(findings, context, run, estimate, undefinedElsewhere);
        if (check.Objection is { } objection)
        {
            findings.Doubt(
                WarningCodes.CheckDisagrees,
                objection + " Part of the failure region is probably missing from the estimate: "
                + "try crude sampling or subset simulation with many samples.");
        }

        RoundingCheck.Report(findings, context, model, known);
        if (context.MustStop && run.Stop != Stop.CutShort)
        {
            findings.Doubt(WarningCodes.NotChecked, "The run ended before its checks were complete. Allow more time.");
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
            Sorm = sorm,
            Check = check.Estimate,
            Diagnosis = Diagnosis.Of(form, sorm, estimate),
            Job = run.Job,
            EventSums = new EventSums(run),
        };
    }
}
