using HpcReliability.Analyses.Updating;
using HpcReliability.Analyses.Verifying;
using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Modeling;

namespace HpcReliability.Analyses.Time;

/// <summary>Gives a verified system its cumulative and annual Pf at each step, sampled and to first order.</summary>
internal static class TimeAnalyser
{
    // A first-order annual value is a difference of two integrals. If their errors are this share of it, it gets an
    // integral of its own, whose cost grows with the square of the earlier steps.
    private const double RoughDifference = 0.1;
    private const int MostStepsOfIntegral = 200;

    // The prior's curve is only there to be compared with, so its COV is this many times the one asked.
    private const double LooserOfPrior = 2;

    /// <param name="context">The run.</param>
    /// <param name="conditioning">The model, which has steps in time.</param>
    /// <param name="forms">Its modes' planes.</param>
    /// <param name="whole">Its verification.</param>
    /// <param name="findings">Gets the doubts.</param>
    public static TimeStep[] Analyse(
        RunContext context, Conditioning conditioning, ModeForms forms, Verification whole, Findings findings)
    {
        (int Index, int Mode)[] steps = conditioning.Model.Timeline!.Steps;
        var failures = new FirstFailures(context, conditioning, findings);
        (double Pf, double Error)?[] firstOrder =
            [.. steps.Select((step, t) => forms.PfOf(failures.UpTo(t), step.Mode))];
        LifeTable? table = TableOf(failures, whole.Job, whole.Estimate, whole.Evidence?.JointProbability, findings);
        LifeTable? prior = PriorOf(context, conditioning.Model, whole);
        if (whole.Estimate.Pf is not null && (table is null || context.MustStop))
        {
            findings.Doubt(WarningCodes.StepsDoubtful, context.MustStop
                ? "The run stopped before every step was done. Allow it more time."
                : "The steps could not be sampled, so they have only first-order values."
                    + (conditioning.Model.Compiled.IsCostly ? " That would take too many calls of a solver." : ""));
        }

        // Without a table, no step's Pf exceeds that of the whole life.
        double most = whole.Estimate.Ci95.Upper;
        var bound = new StepProbability { Pf = most == 0 ? 0 : null, Ci95 = new(0, most) };
        StepProbability annualBound = bound with { Ci95 = new(0, Math.Min(most / (1 - most), 1)) };
        return [.. steps.Select((step, t) => new TimeStep
        {
            Index = step.Index,
            Cumulative = (table?.Cumulative(t) ?? bound) with { FirstOrderPf = firstOrder[t]?.Pf },
            Annual = (table?.Annual(t) ?? annualBound) with
            {
                FirstOrderPf = Annual(t, t == 0 ? (0, 0) : firstOrder[t - 1]),
            },
            Prior = whole.Evidence is null ? null : prior?.Cumulative(t) ?? new StepProbability(),
        })];

        double? Annual(int t, (double Pf, double Error)? earlier)
        {
            if ((earlier, firstOrder[t]) is not ({ Pf: < 1 } a, { } b))
            {
                return null;
            }

            double? first = RoughDifference * (b.Pf - a.Pf) >= a.Pf * a.Error + b.Pf * b.Error ? b.Pf - a.Pf
                : t is > 0 and < MostStepsOfIntegral && conditioning.Fails.IsSeries
                    && forms.PfOfFirst(steps[t].Mode, failures.UpTo(t - 1)) is { Error: <= RoughDifference } own
                    ? own.Pf
                    : null;
            return first / (1 - a.Pf) is { } annual ? Math.Min(annual, 1) : null;
        }
    }

    private static LifeTable? PriorOf(RunContext context, Model model, Verification whole)
    {
        if (whole is not { Prior: { Status: Status.Ok, Estimate: { } estimate }, Evidence.PriorJob: { } job })
        {
            return null;
        }

        var doubts = new Findings();
        using RunContext.Scope scope =
            context.Using(
                context.Options with { TargetCov = Math.Min(LooserOfPrior * context.Options.TargetCov, 0.5) });
        var failures = new FirstFailures(context, new Conditioning(model, isPrior: true), doubts);
        LifeTable? table = TableOf(failures, job, estimate, null, doubts);
        return doubts.Status == Status.Ok && !context.MustStop ? table : null;
    }

    /// <summary>The steps come from other samples than the whole, so their sum is one more check of it.</summary>
    private static LifeTable? TableOf(
        FirstFailures failures, SamplingJob? job, Estimate whole, Estimate? joint, Findings findings)
    {
        if (job is null || job.Model.IsCostly || (joint ?? whole) is not { Pf: { } expected, Cov: { } cov })
        {
            return null;
        }

        StepMass[] masses = failures.Run(job);
        double sum = masses.Sum(mass => mass.Value);
        double error = Math.Sqrt(masses.Sum(mass => Math.Pow(mass.Error / sum, 2)));
        if (Math.Abs(Math.Log(sum / expected)) > Proving.Significant * double.Hypot(error, cov))
        {
            findings.Doubt(
                WarningCodes.StepsDoubtful,
                $"The steps add up to {Findings.Percent(sum / expected)} of Pf, which chance cannot explain. "
                + "Try another seed or a smaller COV.");
        }

        return sum > 0 ? new LifeTable(whole, masses) : null;
    }
}
