using static System.FormattableString;

namespace HpcReliability.Design;

/// <summary>What the reader of a design should know.</summary>
internal static class DesignWarnings
{
    // A Pf this many times the target's is worth a word.
    private const double ShortfallFactor = 1.1;

    public static Warning NotReached(
        RunContext context, DesignGoal goal, double start, TargetSearch search, DesignResult result, string? refusal)
    {
        string beta = goal.Basis == DesignBasis.Sampled ? "the sampled beta" : "FORM's beta";
        string found = result.BetaRange is { } betas
            ? Invariant($"Over {result.Trials.Count} values of {goal.Name}, {beta} ranged from {betas.Lower:G5} to {betas.Upper:G5}.")
            : $"No value of {goal.Name} that was tried gave {beta}.";
        if (context.MustStop)
        {
            return new Warning("design-stopped", Invariant($"The search stopped before it reached beta = {goal.Beta}. {found}"));
        }

        string cause = search.Jump is var (below, above)
            ? Invariant($" At {goal.Name} = {below.Value:G6} it jumps from {Word(below)} to {Word(above)}.")
            : result is { Trials.Count: > 1, BetaRange: { } flat } && flat.Upper - flat.Lower < 1e-9
                ? $" It does not depend on {goal.Name}."
            : result.Trials.Count <= 1 && refusal is not null ? $" Other values are not valid: {refusal}."
            : result.Trials.Count > 1 ? Invariant($" It came nearest at {goal.Name} = {Nearest(result.Trials, goal.Beta, start):G6}.")
            : "";
        string advice = goal.Basis != DesignBasis.Sampled && (result.BetaRange is null || search.Jump is not null)
            ? " Try solving on the sampled beta."
            : "";
        return new Warning("target-not-reached", Invariant($"The target beta = {goal.Beta} was not reached. {found}{cause}{advice}"));

        string Word(Trial trial) => double.IsFinite(trial.Miss) ? Invariant($"{trial.Miss + goal.Beta:G5}") : "none";
    }

    /// <summary>Remarks on a solution. They leave its status alone.</summary>
    public static IEnumerable<Warning> About(DesignGoal goal, double start, double value, FormResult form, Verification? check)
    {
        double allowed = Reliability.PfOf(goal.Beta);
        if (goal.Basis == DesignBasis.Form && check?.Estimate is { Pf: { } pf } sampled && sampled.Ci95.Lower > ShortfallFactor * allowed)
        {
            yield return new Warning("design-falls-short", Invariant(
                $"The sampled Pf is {pf / allowed:G3} times the target's. Solve on the sampled beta to meet the target."));
        }

        if (form.DesignPoints is [var nearest, var second, ..] && Math.Abs(second.Beta) < Math.Abs(nearest.Beta) + 0.5)
        {
            yield return new Warning("several-design-points", Invariant(
                $"The partial factors come from the nearest design point, and do not cover the one at beta = {second.Beta:F3}."));
        }

        if (Math.Sign(start) * Math.Sign(value) < 0 && goal.Range is null)
        {
            yield return new Warning("design-changes-sign", $"{goal.Name} has changed its sign. Check that this makes sense.");
        }
    }

    // Where beta levels off, the value nearest to the start that is as good as any.
    private static double Nearest(IReadOnlyList<(double Value, double Beta)> trials, double target, double start)
    {
        double least = trials.Min(trial => Math.Abs(trial.Beta - target));
        return trials.Where(trial => Math.Abs(trial.Beta - target) <= least + 1e-4).MinBy(trial => Math.Abs(trial.Value - start)).Value;
    }
}
