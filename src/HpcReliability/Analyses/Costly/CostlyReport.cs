using HpcReliability.Analyses.Verifying;
using HpcReliability.Execution;
using HpcReliability.Execution.Solvers;
using HpcReliability.Numerics;
using static HpcReliability.Execution.Findings;

namespace HpcReliability.Analyses.Costly;

/// <summary>Says what a surrogate and its correction show, and what they cannot.</summary>
internal sealed class CostlyReport(RunContext context, TrueModel truth, Surrogate surrogate)
{
    /// <summary>A correction that leaves less of Pf than this is mostly noise, and only widens the interval.</summary>
    public const double LeastFactor = 0.25;

    // An unexplained probability below this share of the standard error cannot move the result visibly.
    private const double HarmlessShareOfError = 0.25;

    // Beyond this COV, an interval from the standard error means little.
    private const double CoarsestCov = 0.3;

    private readonly Findings findings = new();

    /// <summary>Whether the budget had no room to look for other ways to fail.</summary>
    public bool LacksProbes { get; set; }

    /// <summary>The verification of the surrogate's formulas, if they needed one.</summary>
    public Verification? Surveyed { get; set; }

    /// <summary>A call that failed though all around it is safe.</summary>
    public Observation? Isolated { get; set; }

    public static Verification WithForm(RunContext context, Verification result, FormResult form, SormResult sorm)
    {
        Warning[] none = form.Converged || context.MustStop ? [] :
        [
            new(
                WarningCodes.FormNotConverged,
                "FORM found no design point that true calls confirm, so there is no approximation to compare with. "
                + "The sampled Pf does not depend on it."),
        ];
        return result with
        {
            Form = form,
            Sorm = sorm,
            Diagnosis = Diagnosis.Of(form, sorm, result.Estimate),
            Warnings = [.. result.Warnings, .. none],
        };
    }

    /// <summary>Both are null if the surrogate has no failure region.</summary>
    public Verification Of(Pool? pool, Correction? correction)
    {
        Estimate estimate = EstimateOf(pool, correction);
        ReportEnd(estimate, pool, correction);
        ReportUndefined(estimate, pool?.Pf * correction?.Undefined ?? 0);
        if (Isolated is not null)
        {
            findings.Doubt(
                WarningCodes.IsolatedFailure,
                $"A solver call {Rounded(Vectors.Norm(Isolated.U))} standard deviations from the median "
                + $"{(double.IsNaN(Isolated.G) ? "gave NaN" : "failed")}, though all around it is safe. The solver may "
                + "fail now and then, or g may have thin bands, and Pf may be far higher.");
        }

        foreach (Warning warning in Surveyed is { Status: Status.Doubtful } ? Surveyed.Warnings : [])
        {
            if (warning.Code is WarningCodes.BranchUnaccounted or WarningCodes.DesignPointUnconfirmed
                or WarningCodes.CheckDisagrees or WarningCodes.HeavyTail or WarningCodes.ProofDisagrees)
            {
                findings.Doubt(warning.Code, $"With the surrogate in place of the solver: {warning.Message}");
            }
        }

        if (estimate.Pf is not null)
        {
            findings.Note(
                WarningCodes.FewCalls,
                $"Pf comes from samples of a surrogate. {Count(correction!.Calls.Count)} fresh solver calls corrected "
                + $"it, of which {Count(correction.WrongSigns)} had the other sign. So few calls cannot exclude a "
                + "failure region that none of them came near.");
        }

        return new Verification { Estimate = estimate, Status = findings.Status, Warnings = findings.Warnings };
    }

    private Estimate EstimateOf(Pool? pool, Correction? correction)
    {
        var counts = new Estimate { Method = Method.Importance };
        if (pool is null || correction is null)
        {
            return counts with { Samples = truth.Calls, Failures = surrogate.Known.Count(call => call.Fails) };
        }

        counts = counts with { Samples = pool.Count, Failures = pool.Failures, Undefined = truth.Undefined.Count };
        if (correction.Calls.Count == 0)
        {
            // The surrogate's own value, with no claim to any precision.
            return Estimates.With(counts, pool.Pf, 0, 0) with { Cov = null, Ci95 = new(0, 1) };
        }

        double factor = Math.Max(correction.Factor, LeastFactor);
        double cov = double.Hypot(pool.Cov, correction.StandardError / factor);
        return Estimates.With(counts, factor * pool.Pf, cov, Estimates.Z95);
    }

    private void ReportEnd(Estimate estimate, Pool? pool, Correction? correction)
    {
        AnalysisOptions options = context.Options;
        long budget = context.Solvers!.MaxCalls;
        bool isPrecise = estimate.Cov <= CoarsestCov
            && (options.Samples is { } wanted ? correction!.Calls.Count >= wanted : estimate.Cov <= options.TargetCov);
        string reached = estimate.Cov is { } cov ? $"a COV of {Percent(cov)}" : "no checked estimate";
        if (context.Budget.Cancellation.IsCancellationRequested)
        {
            findings.Doubt(WarningCodes.Interrupted, $"Interrupted after {Count(truth.Calls)} solver calls.");
        }
        else if (context.MustStop && !context.Solvers.IsSpent)
        {
            findings.Doubt(
                WarningCodes.TimeLimit,
                $"The time limit ended the run after {Count(truth.Calls)} solver calls, with {reached}.");
        }
        else if (!isPrecise && (truth.Left == 0 || LacksProbes || surrogate.Known.Count == 0))
        {
            findings.Doubt(CallLimit.Warning(budget, $"was too small: it gave {reached}"));
        }
        else if (LacksProbes)
        {
            findings.Doubt(CallLimit.Warning(budget, "left no room to probe for other ways to fail"));
        }
        else if (pool is null && estimate.Failures == 0)
        {
            findings.Doubt(
                WarningCodes.NoFailureSeen,
                $"None of {Count(truth.Calls)} solver calls failed, though they were sent where failure seemed "
                + "likeliest, and far out. That proves no bound on Pf. "
                + "Check that g <= 0 means failure and can be reached.");
        }
        else if (!isPrecise)
        {
            findings.Doubt(
                WarningCodes.PrecisionNotReached,
                $"The surrogate and {Count(correction?.Calls.Count ?? 0)} calls that correct it gave {reached}. "
                + "Raise --max-samples if it was set, or ask for less precision.");
        }
    }

    private void ReportUndefined(Estimate estimate, double sampled)
    {
        if (truth.Undefined is [])
        {
            return;
        }

        // One call says little about a region's size, so it stands for the half-space behind it.
        double probability = truth.Undefined
            .Select(call => StandardNormal.Cdf(-Vectors.Norm(call.U))).Append(sampled).Max();
        string where = $"g is undefined (NaN) for {Count(truth.Undefined.Count)} of {Count(truth.Calls)} solver calls";
        if (truth.Model.Undefined == UndefinedSamples.Unspecified
            && !(probability <= HarmlessShareOfError * (estimate.Pf * estimate.Cov ?? 0)))
        {
            findings.Doubt(
                WarningCodes.UndefinedSamples,
                $"{where}. Pf leaves that out, and would change if it meant failure. "
                + "Say in the model what it means: undefined = \"fails\" or \"safe\".");
            return;
        }

        findings.Note(WarningCodes.UndefinedSamples, where + truth.Model.Undefined switch
        {
            UndefinedSamples.Fails => ". They count as failures, as the model says.",
            UndefinedSamples.Safe => ". They count as safe, as the model says.",
            _ => ", which lie too far out to change Pf.",
        });
    }
}
