using HpcReliability.Execution;
using HpcReliability.Numerics;
using static System.FormattableString;

namespace HpcReliability.Analyses.Designs;

/// <summary>What the reader of a design should know.</summary>
internal static class DesignWarnings
{
    // A Pf this many times the target's is worth a word.
    private const double ShortfallFactor = 1.1;

    // So is a second design point whose beta is within this of the nearest one's.
    private const double RivalDistance = 0.5;

    public static Warning NotReached(
        RunContext context, DesignGoal goal, TargetSearch search, DesignResult result, string? refusal)
    {
        string beta = goal.Basis == DesignBasis.Sampled ? "the sampled beta" : "FORM's beta";
        string found = result.BetaRange is not var (least, most)
            ? $"No value of {goal.Name} that was tried gave {beta}."
            : Invariant(
                $"Over {result.Trials.Count} values of {goal.Name}, {beta} ranged from {least:G5} to {most:G5}.");
        if (context.MustStop)
        {
            return new Warning(
                WarningCodes.DesignStopped,
                Invariant($"The search stopped before it reached beta = {goal.Beta}. {found}"));
        }

        bool mostAreInvalid = 2 * search.Trials.Count(trial => double.IsNaN(trial.Miss)) > search.Trials.Count;
        string invalid = mostAreInvalid ? $" Most values were not valid: {refusal}." : "";
        string advice = goal.Basis != DesignBasis.Sampled && (result.BetaRange is null || search.Jump is not null)
            ? " Try solving on the sampled beta."
            : "";
        return new Warning(WarningCodes.TargetNotReached, Invariant(
            $"The target beta = {goal.Beta} was not reached. {found}{Shape(goal, search, result)}{invalid}{advice}"));
    }

    public static Warning Overtaken(DesignGoal goal, double value, FormResult form) => new(
        WarningCodes.TargetNotReached,
        Invariant($"The target beta = {goal.Beta} was not reached: at {goal.Name} = {value:G6}, sampling found ")
        + Invariant($"a nearer design point, at beta = {form.Beta:F3}. Try solving on the sampled beta."));

    /// <summary>Remarks on a solution. They leave its status alone.</summary>
    public static IEnumerable<Warning> About(
        DesignGoal goal, double start, double value, FormResult form, Verification? check)
    {
        double allowed = StandardNormal.Cdf(-goal.Beta);
        if (goal.Basis == DesignBasis.Form && check?.Estimate is { Pf: { } pf } sampled
            && sampled.Ci95.Lower > ShortfallFactor * allowed)
        {
            yield return new Warning(
                WarningCodes.DesignFallsShort,
                Invariant($"The sampled Pf is {pf / allowed:G3} times the target's. ")
                + "Solve on the sampled beta (--sampled) to meet the target.");
        }

        if (form.DesignPoints is [var nearest, var second, ..]
            && Math.Abs(second.Beta) < Math.Abs(nearest.Beta) + RivalDistance)
        {
            yield return new Warning(
                WarningCodes.SeveralDesignPoints,
                "The partial factors come from the nearest design point, "
                + Invariant($"and do not cover the one at beta = {second.Beta:F3}."));
        }

        if (Math.Sign(start) * Math.Sign(value) < 0 && goal.Range is null)
        {
            yield return new Warning(
                WarningCodes.DesignChangesSign, $"{goal.Name} has changed its sign. Check that this makes sense.");
        }
    }

    // What the trials show of how beta misses the target.
    private static string Shape(DesignGoal goal, TargetSearch search, DesignResult result)
    {
        if (search.Jump is var (below, above))
        {
            return Invariant($" At {goal.Name} = {below.Value:G6} it jumps from {Word(below)} to {Word(above)}.");
        }

        return result is not { Trials.Count: > 1, BetaRange: var (least, most) } ? ""
            : most - least < 1e-9 ? $" It does not depend on {goal.Name}{(goal.Range is null ? "" : " in this range")}."
            : Invariant($" It came nearest at {goal.Name} = {Nearest(result, goal.Beta):G6}.");

        string Word(Trial trial) => double.IsFinite(trial.Miss) ? Invariant($"{trial.Miss + goal.Beta:G5}") : "none";
    }

    // Where beta levels off, the value nearest to the start that is as good as any.
    private static double Nearest(DesignResult result, double target)
    {
        double least = result.Trials.Min(trial => Math.Abs(trial.Beta - target));
        return result.Trials.Where(trial => Math.Abs(trial.Beta - target) <= least + 1e-4)
            .MinBy(trial => Math.Abs(trial.Value - result.Start)).Value;
    }
}
