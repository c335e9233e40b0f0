using HpcReliability.Compilation;
using HpcReliability.Modeling.Distributions;
using HpcReliability.Modeling.Distributions.Families;
using HpcReliability.Modeling.Distributions.Tables;
using HpcReliability.Numerics;
using static HpcReliability.Modeling.Distributions.TailFunctions;

namespace HpcReliability.Modeling;

/// <summary>
/// The Rosenblatt map of a <see cref="PairCopula"/>: it solves dC(p1, v) / dp1 = p2 for v, where p = Phi(u). Every
/// probability is carried as its Gumbel variable w = -log(-log p), which keeps its digits in both tails.
/// </summary>
internal static class CopulaMaps
{
    // Beyond this theta a pair is as good as one variable, and the maps lose their accuracy.
    private const double LargestTheta = 100;

    // This near to independence, theta changes no probability by more than a millionth of itself.
    private const double Negligible = 1e-9;

    // Wright's omega is tabulated over log(s + 41), from s = -40 to 3e13, and errs by less than TableError.
    private const int OmegaOffset = 41, OmegaRowsPerUnit = 32, OmegaEnd = 31;
    private const double TableError = 1e-5;

    // Keep logarithms and exponentials finite where no probability is left.
    private const double Tiny = 1e-306, LargestExponent = 50;

    private static readonly Lazy<PolynomialTable> LogOmega = new(() =>
        Polynomial.Tabulate(t => LogOmegaOf(Math.Exp(t) - OmegaOffset), OmegaRowsPerUnit, 0, OmegaEnd));

    /// <summary>Whether the copula differs from independence.</summary>
    /// <exception cref="ArgumentException">Theta lies outside the family's range.</exception>
    public static bool HasEffect(CopulaFamily family, double theta)
    {
        double least = family switch { CopulaFamily.Gumbel => 1, CopulaFamily.Clayton => 0, _ => -LargestTheta };
        string advice = theta < least && least >= 0 ? "; only frank has negative dependence" : "";
        Distribution.Require(
            theta >= least && theta <= LargestTheta,
            $"theta of this copula must lie between {least} and {LargestTheta}, not {theta}{advice}");
        return Math.Abs(theta - Math.Max(least, 0)) > Negligible;
    }

    /// <summary>The standard normal image of the second variable, from the two coordinates.</summary>
    public static Node Second(PairCopula copula, Node u1, Node u2) => copula.Family switch
    {
        CopulaFamily.Gumbel => Gumbel(copula.Theta, StandardGumbel.Map(u1, 1), StandardGumbel.Map(u2, 1)),
        CopulaFamily.Clayton => Clayton(copula.Theta, StandardGumbel.Map(u1, 1), StandardGumbel.Map(u2, 1)),
        _ => Frank(Math.Abs(copula.Theta), u1 * Node.Tunable(Math.Sign(copula.Theta)), u2),
    };

    /// <summary>v^-theta = 1 + p1^-theta (p2^(-theta / (1 + theta)) - 1).</summary>
    private static Node Clayton(double theta, Node w1, Node w2)
    {
        Node r = Node.Tunable(Math.Log(theta / (1 + theta))) - w2;
        Node exponent = Node.Exp(-w1) * Node.Tunable(theta) + Node.Exp(r) + LogComplement(r);
        return StandardGumbel.Unmap(Node.Tunable(Math.Log(theta)) - LogSoftplus(exponent));
    }

    /// <summary>
    /// With a = -log p1 / (theta - 1), and e likewise of p2, d solves a (exp(d) - 1) + d = e. Then
    /// log v = log p1 (exp(theta d) - 1)^(1 / theta). Wright's omega gives d as a difference, which cancels if d is
    /// small, so one step of Newton's method follows. Known limits on d keep the interval bounds tight.
    /// </summary>
    private static Node Gumbel(double theta, Node w1, Node w2)
    {
        Node logFactor = Node.Tunable(-Math.Log(theta - 1)), logA = logFactor - w1;
        Node a = Node.Exp(logA), e = Node.Exp(logFactor - w2);
        Node most = Node.Max(e / (1 + a), Tiny), least = Node.Max(Log1P(most), Tiny);
        Node position = Node.Log(Node.Max(a + logA + e + OmegaOffset, 1)) * OmegaRowsPerUnit;
        Node start = Node.Min(most, Node.Max(least, Node.Lookup(LogOmega.Value, position) - logA));
        Node omega = Node.Exp(Node.Min(start + logA, LargestExponent));
        Node d = (e + omega * (start + ExpM1(-start))) / (1 + omega);
        d = Node.Max(Node.Max(d, least), start - TableError);
        d = Node.Min(Node.Min(d, most), start + TableError);
        return StandardGumbel.Unmap(w1 - d - LogComplement(Node.Log(d * Node.Tunable(theta))) / Node.Tunable(theta));
    }

    /// <summary>
    /// exp(theta v) = (1 + r) / (1 + r exp(-theta)), where log r = logit p2 + theta p1. The result is odd about
    /// log r = theta / 2, so the formula for the lower half, which does not cancel, serves both.
    /// </summary>
    private static Node Frank(double theta, Node u1, Node u2)
    {
        Node centred = LogOdds(u2) + Distribution.Uniform(-theta / 2, theta / 2).Map(u1);

        // At 0 exactly one of the two has a slope.
        return LowerHalf(Node.Min(centred, 0)) - LowerHalf(Node.Min(0, -centred));

        Node LowerHalf(Node x)
        {
            Node exponent = x + Node.Tunable(theta / 2 + Elementary.LogComplement(-theta))
                - Node.Exp(LogSoftplus(x - Node.Tunable(theta / 2)));
            Node minusLogV = Node.Tunable(Math.Log(theta)) - LogSoftplus(exponent);
            return StandardGumbel.Unmap(-Node.Log(Node.Max(minusLogV, Elementary.LogTwo / 2)));
        }
    }

    /// <summary>The y for which exp(y) + y = s.</summary>
    private static double LogOmegaOf(double s) => Roots.Polish(
        y => ((Math.Exp(y) + y - s) / (Math.Exp(y) + 1), (Math.Exp(y) + y - s) / (Math.Exp(y) + 1)),
        s < 1 ? s : Math.Log(s), reach: 1, tolerance: 1e-8);
}
