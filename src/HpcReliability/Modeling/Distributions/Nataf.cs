using System.Runtime.CompilerServices;
using HpcReliability.Modeling.Distributions.Families;
using HpcReliability.Numerics;

namespace HpcReliability.Modeling.Distributions;

/// <summary>How the Pearson correlation of two variables follows from that of their Gaussian copula.</summary>
internal sealed class Nataf
{
    private const int Terms = 96;

    // The series of two maps that both have steps converges too slowly beyond this.
    private const double ReachWithSteps = 0.9;

    // Newton's method takes its slope over this step, and one more step from this miss leaves only rounding.
    private const double Step = 1e-6, Tolerance = 1e-9;

    // The most that rounding changes a correlation: the terms of its series add up to 1 at most, and fall quickly.
    private const double Rounding = 1e-15;

    private static readonly ConditionalWeakTable<Distribution, double[]> Expansions = [];

    private readonly bool areNormal, haveSteps;
    private readonly double lowest, highest;

    /// <exception cref="ArgumentException">The two have no Pearson correlation.</exception>
    public Nataf(Distribution first, Distribution second)
    {
        Distribution.Require(
            first.StandardDeviation > 0 && second.StandardDeviation > 0, $"a constant cannot be correlated");
        Distribution.Require(
            double.IsFinite(first.StandardDeviation) && double.IsFinite(second.StandardDeviation),
            $"a variable with infinite variance has no Pearson correlation; give another kind, such as \"spearman\"");
        areNormal = first is NormalDistribution && second is NormalDistribution;
        haveSteps = first.Pieces.Length > 0 && second.Pieces.Length > 0;
        Pearson = areNormal ? r => r : PearsonOfCopula(first, second);
        (lowest, highest) = (Pearson(-1), Pearson(1));
    }

    public Func<double, double> Pearson { get; }

    /// <summary>The inverse of <see cref="Pearson"/>.</summary>
    /// <param name="rho">The Pearson correlation.</param>
    /// <param name="toTheLastBit">Whether to bisect, which is slower but is what older graphs were made with.</param>
    /// <exception cref="ArgumentException">No copula gives this correlation.</exception>
    public double InCopula(double rho, bool toTheLastBit = true)
    {
        Distribution.Require(Math.Abs(rho) <= 1, $"rho must lie between -1 and 1, not {rho}");
        if (rho == 0 || areNormal)
        {
            return rho;
        }

        Distribution.Require(
            rho >= lowest - 1e-9 && rho <= highest + 1e-9,
            $"rho = {rho} is out of reach: these two distributions allow only {lowest:G6} to {highest:G6}");
        double found = rho <= lowest + 1e-12 ? -1
            : rho >= highest - 1e-12 ? 1
            : toTheLastBit ? Roots.BisectFrom(rho, Miss, -1, 1, Rounding)
            : Math.Clamp(Roots.Polish(Newton, rho, reach: 0.25, Tolerance), -1, 1);
        Distribution.Require(
            !haveSteps || Math.Abs(found) <= ReachWithSteps || Math.Abs(found) == 1,
            $"rho = {rho} cannot be converted accurately for two variables with steps; use kind = \"normal\"");
        return found;

        double Miss(double r) => Pearson(Math.Clamp(r, -1, 1)) - rho;

        (double, double) Newton(double r)
        {
            double miss = Miss(r);
            return (miss, miss * 2 * Step / (Miss(r + Step) - Miss(r - Step)));
        }
    }

    private static Func<double, double> PearsonOfCopula(
        Distribution first, Distribution second) => (first, second) switch
        {
            (LognormalDistribution a, LognormalDistribution b) =>
                r => Elementary.ExpM1(r * a.LogSd * b.LogSd) / (Cov(a) * Cov(b)),
            (LognormalDistribution a, NormalDistribution) => r => r * a.LogSd / Cov(a),
            (NormalDistribution, LognormalDistribution) => PearsonOfCopula(second, first),
            _ => MehlerSeries(first, second),
        };

    private static double Cov(Distribution distribution) => distribution.StandardDeviation / distribution.Mean;

    /// <summary>
    /// By Mehler's formula the Pearson correlation is the sum of a_k b_k r^k, where a and b expand the standardised
    /// variables in Hermite polynomials of u. So each variable is integrated once, however many partners it has.
    /// </summary>
    private static Func<double, double> MehlerSeries(Distribution first, Distribution second)
    {
        double[] a = Expansions.GetValue(first, Expand), b = Expansions.GetValue(second, Expand);
        double[] series = new double[Terms + 2];
        for (int k = 1; k < Terms; k++)
        {
            series[k] = a[k] * b[k];
        }

        // Kinks and heavy tails leave a remainder. One even and one odd term carry it, which makes both ends exact.
        if (Remainder(a) * Remainder(b) > 1e-20)
        {
            double atOne = Extreme(first, second, 1) - Sum(1), atMinusOne = Extreme(first, second, -1) - Sum(-1);
            (series[Terms], series[Terms + 1]) = ((atOne + atMinusOne) / 2, (atOne - atMinusOne) / 2);
        }

        return Sum;

        double Sum(double r)
        {
            double sum = 0;
            for (int k = series.Length - 1; k >= 0; k--)
            {
                sum = sum * r + series[k];
            }

            return sum;
        }
    }

    /// <summary>
    /// The correlation when both variables are functions of one u, on the same side or on opposite sides.
    /// </summary>
    private static double Extreme(Distribution first, Distribution second, int side) =>
        NormalQuadrature.Moments(
            u => Standardised(first, first.FromStandardNormal(u))
                * Standardised(second, second.FromStandardNormal(side * u)),
            BreaksOf(first).Concat(BreaksOf(second).Select(u => side * u)).Order()).Mean;

    private static IEnumerable<double> BreaksOf(Distribution distribution) =>
        distribution.Pieces.Select(piece => piece.End);

    private static double Standardised(Distribution distribution, double x) =>
        (x - distribution.Mean) / distribution.StandardDeviation;

    private static double Remainder(double[] expansion)
    {
        double remainder = 1;
        foreach (double coefficient in expansion)
        {
            remainder -= coefficient * coefficient;
        }

        return Math.Abs(remainder);
    }

    private static double[] Expand(Distribution distribution)
    {
        double[] expansion = new double[Terms];
        foreach (var (u, weight, x) in NormalQuadrature.Sample(distribution.FromStandardNormal, BreaksOf(distribution)))
        {
            double term = weight * Standardised(distribution, x), previous = 0;
            for (int k = 1; k < Terms; k++)
            {
                (term, previous) = ((u * term - Math.Sqrt(k - 1) * previous) / Math.Sqrt(k), term);
                expansion[k] += term;
            }
        }

        return expansion;
    }
}
