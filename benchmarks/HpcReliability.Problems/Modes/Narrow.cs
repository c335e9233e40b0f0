using HpcReliability.Problems.Numerics;
using MathNet.Numerics.Distributions;

namespace HpcReliability.Problems.Modes;

/// <summary>Failure regions that are thin, with safe ground on both sides. The level moves a band outwards.</summary>
internal static class Narrow
{
    public static Mode Band(Draft draft, double target)
    {
        Marginal x = draft.Load(10, 0.2);
        double half = HalfWidth(draft, target, 2);
        return new($"abs({draft.Declare("f", x)} - (10 + #) * Q)", $"{half}", 5,
            (level, q, _) => x.Between((10 + level) * q - half, (10 + level) * q + half));
    }

    public static Mode Oblique(Draft draft, double target)
    {
        (string sum, double mean, double sd) = Smooth.NormalSum(draft, draft.Pick(2, 5, 20));
        (double half, double weight) = (HalfWidth(draft, target, sd), Marginal.Round(sd * draft.Between(2, 6)));
        double centre = Marginal.Round(mean + weight);
        return new($"abs({sum} + {weight} * Q - {centre} - #)", $"{half}", sd, (level, q, _) =>
        {
            double offset = Math.Abs(centre + level - mean - weight * q);
            return Marginal.Phi((half - offset) / sd) - Marginal.Phi((-half - offset) / sd);
        });
    }

    public static Mode Ratio(Draft draft, double target)
    {
        Marginal x = draft.Load(10, 0.2), y = draft.Strength(10, draft.Between(0.05, 0.12));
        double half = HalfWidth(draft, target, 0.25);
        return new($"abs(Q * {draft.Declare("f", x)} / {draft.Declare("f", y)} - (1 + #))", $"{half}", 0.5,
            (level, q, rule) => rule.Mean(y, f => x.Between((1 + level - half) * f / q, (1 + level + half) * f / q)));
    }

    /// <summary>A lightly damped oscillator whose frequency ratio is rarely near 1.</summary>
    public static Mode Resonance(Draft draft, double target)
    {
        (double damping, double logSd) = (draft.LogBetween(0.004, 0.05), draft.Between(0.06, 0.15));
        double peak = draft.Pick(-1, 1) * Math.Max(1, Marginal.Beta(target)) * draft.Between(0.6, 0.9);
        Marginal ratio = Marginal.Lognormal(-peak * logSd, logSd), force = draft.Load(1, draft.Between(0.15, 0.3));
        string r = draft.Declare("r", ratio);

        // u = peak + width sinh(s) crowds the nodes around the peak.
        double width = damping / 2 / logSd;
        var nodes = Rule.Cached(rule => rule
            .Nodes(Math.Asinh((-Rule.Reach - peak) / width), Math.Asinh((Rule.Reach - peak) / width), 0.25)
            .Select(node =>
            {
                double u = peak + width * Math.Sinh(node.X), x = ratio.At(u);
                return (Stiffness: double.Hypot(1 - x * x, damping * x),
                    Weight: node.Weight * width * Math.Cosh(node.X) * Normal.PDF(0, 1, u));
            }).ToArray());
        return new Demand($"{draft.Declare("F", force)} / sqrt((1 - {r}^2)^2 + ({damping} * {r})^2)", 2,
            (t, rule) => nodes(rule).Sum(node => node.Weight * force.Above(t * node.Stiffness))).Against(draft);
    }

    /// <summary>From a ten-thousandth of a standard deviation, but wide enough to hold the target.</summary>
    private static double HalfWidth(Draft draft, double target, double sd) =>
        Marginal.Round(sd * Math.Max(draft.LogBetween(1e-4, 0.1), 3 * target));
}
