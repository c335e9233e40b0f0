using HpcReliability.Numerics;

namespace HpcReliability.Analyses.Systems.Ordering;

/// <summary>The probability that g(v) is at most 0 for one standard normal v, from the roots of g.</summary>
internal static class FailingMass
{
    // Closer where the mass is, and out to where the normal density underflows.
    private static readonly double[] Grid = [-38, -24, -16, -11, -8, -6, -4, -2, 0, 2, 4, 6, 8, 11, 16, 24, 38];

    /// <param name="g">Never NaN. It need not be monotone: a dip between the points of the grid is searched.</param>
    public static double Of(Func<double, double> g)
    {
        (bool fails, List<double> roots) = Roots.OnGrid(g, Grid);
        double mass = 0, start = double.NegativeInfinity;
        foreach (double root in roots)
        {
            mass += fails ? Between(start, root) : 0;
            (fails, start) = (!fails, root);
        }

        return fails ? mass + Between(start, double.PositiveInfinity) : mass;
    }

    private static double Between(double from, double to) => from > 0
        ? StandardNormal.Cdf(-from) - StandardNormal.Cdf(-to)
        : StandardNormal.Cdf(to) - StandardNormal.Cdf(from);
}
