using HpcReliability.Approximations.HalfSpaces;
using HpcReliability.Numerics;

namespace HpcReliability.Analyses.Systems;

/// <summary>The probability that two planes both fail, fast enough for the half million pairs of 1,000 modes.</summary>
internal sealed class PlanePairs
{
    private readonly Dictionary<(double, double, double), double> known = [];

    /// <summary>Good to 1e-7 of the smaller of the two planes' own probabilities.</summary>
    public double BothFail(double first, double second, double rho)
    {
        if (rho == 0 || (rho is > 0 and <= 0.99 && Math.Abs(first) <= 10 && Math.Abs(second) <= 10))
        {
            double independent = StandardNormal.Cdf(-first) * StandardNormal.Cdf(-second);
            return rho == 0 ? independent : independent + Excess(first, second, rho);
        }

        return known.TryGetValue((first, second, rho), out double both)
            ? both
            : known[(first, second, rho)] = Multinormal.Bivariate(first, second, rho);
    }

    /// <summary>Sheppard's integral over the angle whose sine is rho, on panels that narrow towards rho = 1.</summary>
    private static double Excess(double first, double second, double rho)
    {
        double sum = 0, end = Math.Asin(rho);
        double[] nodes = GaussLegendre.Sixteen.Nodes, weights = GaussLegendre.Sixteen.Weights;
        for (double from = 0, to; from < end; from = to)
        {
            to = Math.Min(end, (from + Math.PI / 2) / 2);
            for (int k = 0; k < nodes.Length; k++)
            {
                double sine = Math.Sin(from + (to - from) * nodes[k]);
                double exponent = (first * first - 2 * first * second * sine + second * second) / (1 - sine * sine);
                sum += (to - from) * weights[k] * Math.Exp(-exponent / 2);
            }
        }

        return sum / (2 * Math.PI);
    }
}
