using HpcReliability.Problems.Numerics;

namespace HpcReliability.Problems.Modes;

/// <summary>Modes with one or two design points.</summary>
internal static class Smooth
{
    public static Mode Margin(Draft draft)
    {
        double mean = draft.LogBetween(1, 1000);
        Marginal load = draft.Load(mean, draft.Between(0.1, 0.3));
        return new Demand(draft.Declare("S", load), mean, (t, _) => load.Above(t)).AgainstStrength(draft);
    }

    public static Mode Linear(Draft draft)
    {
        (string sum, double mean, double sd) = NormalSum(draft, draft.Pick(2, 6, 25, 80));
        return new Demand(sum, mean, (t, _) => Marginal.Phi((mean - t) / sd)).Against(draft);
    }

    /// <summary>A product of powers of lognormal variables, as in a fatigue life.</summary>
    public static Mode PowerLaw(Draft draft)
    {
        var factors = Draft.Many(
            draft.Pick(2, 4, 12), () => (Sd: draft.Between(0.03, 0.15), Power: draft.Pick(-1, 1, 3)));
        double sd = Math.Sqrt(factors.Sum(f => Math.Pow(f.Sd * f.Power, 2)));
        string product = string.Join(
            " * ", factors.Select(f => $"{draft.Declare("x", Marginal.Lognormal(0, f.Sd))}^{f.Power}"));
        return new Demand(product, 1, (t, _) => t > 0 ? Marginal.Phi(-Math.Log(t) / sd) : 1).Against(draft);
    }

    /// <summary>A misfit of either sign: two design points, opposite each other and of unequal weight.</summary>
    public static Mode TwoSided(Draft draft)
    {
        (string sum, double mean, double sd) = NormalSum(draft, draft.Pick(1, 4, 30));
        double nominal = Marginal.Round(mean + sd * draft.Between(-0.3, 0.3));
        return new Demand($"abs({sum} - {nominal})", 3 * sd, (t, _) => t > 0
            ? Marginal.Phi((mean - nominal - t) / sd) + Marginal.Phi((nominal - mean - t) / sd)
            : 1).Against(draft);
    }

    /// <summary>A load with a second-order term, which bends the surface into two design points.</summary>
    public static Mode Parabola(Draft draft)
    {
        Marginal load = draft.Load(10, 0.1), sway = Marginal.Gaussian(draft.Between(-0.2, 0.2), 1);
        double curvature = draft.Between(0.2, 0.6);
        return new Demand($"{draft.Declare("S", load)} + {curvature} * {draft.Declare("e", sway)}^2", 10,
            (t, rule) => rule.Mean(sway, e => load.Above(t - curvature * e * e))).Against(draft);
    }

    /// <summary>A weighted sum of unlike normal variables, with its mean and standard deviation.</summary>
    public static (string Formula, double Mean, double Sd) NormalSum(Draft draft, int count)
    {
        var terms = Draft.Many(
            count, () => (Weight: draft.Between(0.3, 2), Mean: draft.Between(5, 20), Sd: draft.Between(1, 6)));
        string sum = string.Join(
            " + ", terms.Select(t => $"{t.Weight} * {draft.Declare("x", Marginal.Gaussian(t.Mean, t.Sd))}"));
        return (sum, terms.Sum(t => t.Weight * t.Mean), Math.Sqrt(terms.Sum(t => Math.Pow(t.Weight * t.Sd, 2))));
    }
}
