using HpcReliability.Compilation;
using HpcReliability.Execution;
using HpcReliability.Jobs;
using static HpcReliability.Execution.Findings;

namespace HpcReliability.Sampling;

/// <summary>The warning signs that a sampling method can read from its own samples.</summary>
internal static class SamplingFindings
{
    // An unexplained probability below this share of the standard error cannot move the result visibly.
    private const double HarmlessShareOfError = 0.25;

    /// <summary>Everything that a run's sums show.</summary>
    public static void Report(
        Findings findings, RunContext context, SamplingRun run, Estimate estimate, double? undefinedElsewhere = null)
    {
        Sums sums = run.Sums;
        ReportPrecision(findings, context, estimate, run.Stop, sums.EffectiveFailures);
        if (estimate.Pf is not null && run.Stage.IsHeavyTailed(sums))
        {
            string remedy = findings.AreOfVerify ? "draw more samples" : "try verify or more samples";
            findings.Doubt(
                WarningCodes.HeavyTail,
                "A few samples carry most of the variance, so the interval may be too narrow and Pf too low. "
                + $"The sampling density misses part of the failure region: {remedy}, "
                + "and compare with subset simulation.");
        }

        double unit = Math.Exp(run.Job.Density.LogUnit);
        double undefined = sums.Samples == 0 ? 0 : sums.UndefinedWeights / sums.Samples * unit;
        ReportUndefined(findings, run.Job.Model, estimate, Math.Max(undefined, undefinedElsewhere ?? 0));
    }

    public static void ReportPrecision(
        Findings findings, RunContext context, Estimate estimate, Stop stop, double effectiveFailures)
    {
        if (stop == Stop.CutShort)
        {
            ReportCutShort(findings, context, estimate);
        }

        ReportFailures(findings, estimate, effectiveFailures);
        ReportSampleLimit(findings, context.Options, estimate, stop);
    }

    /// <param name="findings">Gets the warning.</param>
    /// <param name="model">Says what NaN means.</param>
    /// <param name="estimate">The result that they could change.</param>
    /// <param name="probability">The probability that g is NaN, as far as it is known.</param>
    public static void ReportUndefined(Findings findings, CompiledModel model, Estimate estimate, double probability)
    {
        bool matters = !(probability <= HarmlessShareOfError * (estimate.Pf * estimate.Cov ?? 0));
        string where = estimate.Undefined > 0
            ? $"for {Count(estimate.Undefined)} of {Count(estimate.Samples)} samples"
            : "in a region away from the samples";
        string size = $"with a probability of about {Rounded(Math.Min(probability, 1))}";
        if (model.Undefined == UndefinedSamples.Unspecified && matters)
        {
            findings.Doubt(
                WarningCodes.UndefinedSamples,
                $"g is undefined (NaN) {where}, {size}. Pf leaves that out, and would change if it meant failure. "
                + "Guard the formula, or say in the model what it means: undefined = \"fails\" or \"safe\".");
        }
        else if (estimate.Undefined > 0)
        {
            findings.Note(WarningCodes.UndefinedSamples, $"g is undefined (NaN) {where}" + model.Undefined switch
            {
                UndefinedSamples.Fails => ". They count as failures, as the model says.",
                UndefinedSamples.Safe => ". They count as safe, as the model says.",
                _ => $", {size}: too little to change Pf.",
            });
        }
    }

    private static void ReportCutShort(Findings findings, RunContext context, Estimate estimate)
    {
        string samples = Count(estimate.Samples);
        if (context.Budget.Cancellation.IsCancellationRequested)
        {
            findings.Doubt(WarningCodes.Interrupted, $"Interrupted after {samples} samples.");
        }
        else
        {
            findings.Doubt(
                WarningCodes.TimeLimit,
                $"The time limit ended the run after {samples} samples. Allow more time, or ask for less precision.");
        }
    }

    private static void ReportFailures(Findings findings, Estimate estimate, double effectiveFailures)
    {
        if (estimate.Pf is null && estimate.Failures > 0)
        {
            string other = findings.AreOfVerify ? "subset simulation" : "verify";
            findings.Doubt(WarningCodes.OutOfRange, estimate.Ci95.Upper < 1
                ? $"Pf lies below {Rounded(estimate.Ci95.Upper)}, which is beyond the range of double precision."
                : "The weights of the failures left the range of double precision. "
                    + $"The sampling density does not fit the failure region: try {other}.");
        }
        else if (estimate.Pf is null && estimate.Samples > 0)
        {
            string remedy = findings.AreOfVerify ? "draw more samples" : "draw more samples or use verify";
            findings.Doubt(
                WarningCodes.NoFailureSeen,
                $"None of {Count(estimate.Samples)} samples failed, "
                + $"so only an upper bound is known: Pf < {Rounded(estimate.Ci95.Upper)}. "
                + $"Check that g <= 0 means failure and can be reached; if so, {remedy}.");
        }
        else if (estimate.Pf is not null && effectiveFailures < StopRule.FewestFailures)
        {
            findings.Doubt(
                WarningCodes.FewFailures,
                $"The estimate rests on about {Rounded(effectiveFailures)} effective failures, "
                + "too few to trust its interval. Draw more samples.");
        }
    }

    private static void ReportSampleLimit(Findings findings, AnalysisOptions options, Estimate estimate, Stop stop)
    {
        if (options.MaxSamples < options.Samples)
        {
            findings.Doubt(
                WarningCodes.PrecisionNotReached,
                $"The limit of {Count(options.MaxSamples.Value)} samples is below the number asked for.");
        }
        else if (stop == Stop.SampleLimit && estimate.Cov is { } cov && cov > options.TargetCov)
        {
            double ratio = cov / options.TargetCov, needed = estimate.Samples * ratio * ratio;
            findings.Doubt(
                WarningCodes.PrecisionNotReached,
                $"The limit of {Count(estimate.Samples)} samples gave a COV of {Percent(cov)}, "
                + $"not {Percent(options.TargetCov)}. "
                + $"That needs about {Rounded(needed)} samples: raise the limit, or ask for less precision.");
        }
    }
}
