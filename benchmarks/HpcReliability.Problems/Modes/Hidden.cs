using HpcReliability.Problems.Numerics;
using MathNet.Numerics.Distributions;

namespace HpcReliability.Problems.Modes;

/// <summary>An ordinary load, and a rare event that adds to it but leaves no trace near the mean.</summary>
internal static class Hidden
{
    private const double Mean = 100, Cov = 0.1;

    /// <summary>A sum of rare conditions with unlike probabilities and weights.</summary>
    public static Mode Accidents(Draft draft, double target)
    {
        (int count, int needed) = (draft.Pick(3, 6, 25), draft.Whole(2, 3));
        double each = Math.Pow(Rarity(draft, target), 1.0 / needed) / count;
        var accidents = Draft.Many(
            count, () => (Condition: Condition(draft, each * draft.LogBetween(0.4, 2.5)), Weight: draft.Whole(2, 4)));
        double unit = Marginal.Round(Jump(draft, target) / (3 * needed));
        double[] totals = Events.Totals([.. accidents.Select(a => (a.Condition.P, a.Weight))]);
        string weight = Draft.Call("sum", accidents.Select(a => $"if({a.Condition.Text}, {a.Weight}, 0)"));
        return Added(draft, $"{unit} * {weight}", [.. totals.Select((p, total) => (p, unit * total))]);
    }

    /// <summary>A product of rare conditions.</summary>
    public static Mode Barriers(Draft draft, double target)
    {
        (int count, double rarity) = (draft.Whole(2, 5), Rarity(draft, target));
        var barriers = Draft.Many(count, () => Condition(draft, Math.Pow(rarity, draft.Between(0.7, 1.3) / count)));
        (double all, double jump) = (Events.All(barriers.Select(b => b.P)), Jump(draft, target));
        string product = string.Join(" * ", barriers.Select(b => $"if({b.Text}, 1, 0)"));
        return Added(draft, $"{jump} * {product}", [(1 - all, 0), (all, jump)]);
    }

    /// <summary>The load jumps while a speed lies in a thin band.</summary>
    public static Mode LockIn(Draft draft, double target)
    {
        Marginal speed = draft.Load(20, 0.15);
        (double rarity, double jump) = (Rarity(draft, target), Jump(draft, target));
        double half = draft.LogBetween(0.003, 0.2);
        double centre = Marginal.Round(speed.At(Marginal.Beta(Math.Min(0.3, rarity / half))));
        double inside = speed.Between(centre - half, centre + half);
        return Added(draft, $"if(abs({draft.Declare("V", speed)} - {centre}) < {half}, {jump}, 0)",
            [(1 - inside, 0), (inside, jump)]);
    }

    /// <summary>The rare scenario is the middle branch of nested conditions.</summary>
    public static Mode Scenario(Draft draft, double target)
    {
        Marginal pick = draft.Pick(Marginal.Uniform, Marginal.Gaussian(0.5, 0.4));
        (double start, double width) = (draft.Between(0.1, 0.8), Marginal.Round(Math.Min(0.1, Rarity(draft, target))));
        Marginal[] loads =
        [
            draft.Load(Mean, Cov), draft.Load(Mean + Jump(draft, target), 1.3 * Cov), draft.Load(0.7 * Mean, Cov),
        ];
        double[] shares = [pick.Below(start), pick.Between(start, start + width), pick.Above(start + width)];
        string v = draft.Declare("pick", pick);
        string[] s = [.. loads.Select(load => draft.Declare("S", load))];
        return new Demand($"if({v} < {start}, {s[0]}, if({v} < {start} + {width}, {s[1]}, {s[2]}))", Mean,
            (t, _) => loads.Select((load, i) => shares[i] * load.Above(t)).Sum())
        {
            Ordinary = (t, _) => shares[0] * loads[0].Above(t) + shares[2] * loads[2].Above(t),
        }.AgainstStrength(draft);
    }

    /// <summary>A gap closes, and from then on the load rises steeply.</summary>
    public static Mode Hinge(Draft draft, double target)
    {
        Marginal load = draft.Load(Mean, Cov), drift = draft.Load(10, 0.2);
        double gap = Marginal.Round(drift.At(Marginal.Beta(Math.Min(0.3, target * draft.LogBetween(0.1, 20)))));
        double stiffness = draft.LogBetween(30, 500);
        return new Demand(
            $"{draft.Declare("S", load)} + {stiffness} * max(0, {draft.Declare("d", drift)} - {gap})", Mean,
            (t, rule) => load.Above(t) + rule.Integral(
                -Rule.Reach, Math.Clamp(Marginal.Beta(load.Above(t)), -Rule.Reach, Rule.Reach), 1,
                u => Normal.PDF(0, 1, u) * drift.Above(gap + (t - load.At(u)) / stiffness)))
        {
            Ordinary = (t, _) => load.Above(t),
        }.Against(draft);
    }

    /// <summary>The probability of the event: rare, but less so than failure.</summary>
    private static double Rarity(Draft draft, double target) => Math.Pow(target, draft.Between(0.55, 0.85));

    /// <summary>What the event adds: about the margin that the ordinary load needs for the target.</summary>
    private static double Jump(Draft draft, double target) =>
        Marginal.Round(Mean * Cov * Math.Max(1, Marginal.Beta(target)) * draft.LogBetween(0.4, 1.6));

    private static (string Text, double P) Condition(Draft draft, double p)
    {
        Marginal x = draft.Chance(0.3) ? Marginal.Uniform : draft.Load(10, 0.1);
        bool isBelow = x == Marginal.Uniform || draft.Chance(0.5);
        double limit = Marginal.Round(x.At(Marginal.Beta(Math.Min(p, 0.7)) * (isBelow ? -1 : 1)));
        string name = draft.Declare("v", x);
        return isBelow ? ($"{name} < {limit}", x.Below(limit)) : ($"{name} > {limit}", x.Above(limit));
    }

    private static Mode Added(Draft draft, string formula, (double P, double Value)[] outcomes)
    {
        Marginal load = draft.Load(Mean, Cov);
        return new Demand($"{draft.Declare("S", load)} + {formula}", Mean,
            (t, _) => outcomes.Sum(outcome => outcome.P * load.Above(t - outcome.Value)))
        {
            Ordinary = (t, _) => load.Above(t),
        }.Against(draft);
    }
}
