using HpcReliability.Problems.Numerics;
using MathNet.Numerics;

namespace HpcReliability.Problems.Modes;

/// <summary>Modes in 10 to 200 variables with a broad failure region. Each is a sum of two gamma variables.</summary>
internal static class Broad
{
    public static Mode ChiSquare(Draft draft)
    {
        (int m, int n, double sd) = (Count(draft), Count(draft), draft.Between(1.1, 1.8));
        string x = draft.Declare("x", m, Marginal.Gaussian(0, 1).Text);
        string y = draft.Declare("y", n, Marginal.Gaussian(0, sd).Text);
        return new Demand($"sqrt(sum(k = 1..{m}, {x}[k]^2) + sum(k = 1..{n}, {y}[k]^2))", Math.Sqrt(m + n * sd * sd),
            (t, rule) => t > 0 ? GammaPair(m / 2.0, 2, n / 2.0, 2 * sd * sd, t * t, rule) : 1).Against(draft);
    }

    /// <summary>The quadratic form x (y + w x) has the eigenvalues (w ± sqrt(1 + w²)) / 2.</summary>
    public static Mode Products(Draft draft)
    {
        (int n, double w) = (Count(draft), draft.Pick(0, draft.Between(0.1, 0.5)));
        string standard = Marginal.Gaussian(0, 1).Text;
        string x = draft.Declare("x", n, standard), y = draft.Declare("y", n, standard);
        string second = w == 0 ? $"{y}[k]" : $"({y}[k] + {w} * {x}[k])";
        double root = double.Hypot(1, w);
        return new Demand($"sum(k = 1..{n}, {x}[k] * {second})", n * w + 3 * Math.Sqrt(n),
            (t, rule) => GammaPair(n / 2.0, w + root, n / 2.0, w - root, t, rule)).Against(draft);
    }

    public static Mode Exponentials(Draft draft)
    {
        (int m, int n) = (Count(draft), Count(draft));
        (double mean, double shape, double scale) = (draft.Between(1, 3), draft.Between(0.6, 3), draft.Between(0.5, 2));
        string x = draft.Declare("x", m, $"{{ dist = \"exponential\", mean = {mean} }}");
        string y = draft.Declare("y", n, $"{{ dist = \"gamma\", shape = {shape}, scale = {scale} }}");
        return new Demand($"sum({x}) + sum({y})", m * mean + n * shape * scale,
            (t, rule) => GammaPair(m, mean, n * shape, scale, t, rule)).Against(draft);
    }

    private static int Count(Draft draft) => (int)draft.LogBetween(5, 101);

    /// <summary>
    /// P(p A + q B > t) for gamma variables of shapes a and b. Their sum is independent of the share A / (A + B),
    /// which has a beta distribution; the integral runs over its logit.
    /// </summary>
    public static double GammaPair(double a, double p, double b, double q, double t, Rule rule)
    {
        double sd = Math.Sqrt(1 / a + 1 / b), logBeta = SpecialFunctions.BetaLn(a, b);
        double reach = (Rule.Reach + 8 * sd) * sd, centre = Math.Log(a / b);
        return rule.Integral(centre - reach, centre + reach, 1.5 * sd, logit =>
        {
            double share = 1 / (1 + Math.Exp(-logit)), scale = p * share + q * (1 - share);
            double above = t / scale <= 0 ? (scale > 0 ? 1 : 0)
                : scale > 0 ? SpecialFunctions.GammaUpperRegularized(a + b, t / scale)
                : SpecialFunctions.GammaLowerRegularized(a + b, t / scale);
            return above * Math.Exp((a + b) * Math.Log(share) - b * logit - logBeta);
        });
    }
}
