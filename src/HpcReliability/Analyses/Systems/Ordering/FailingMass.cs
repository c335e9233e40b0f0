using HpcReliability.Numerics;

namespace HpcReliability.Analyses.Systems.Ordering;

/// <summary>The probability that g(v) is at most 0 for one standard normal v, from the roots of g.</summary>
internal static class FailingMass
{
    private const double RootTolerance = 1e-12, GoldenShare = 0.3819660112501051;

    private static readonly double[] Grid = [-38, -24, -16, -11, -8, -6, -4, -2, 0, 2, 4, 6, 8, 11, 16, 24, 38];

    /// <param name="g">Never NaN. It need not be monotone: a dip between the points of the grid is searched.</param>
    public static double Of(Func<double, double> g)
    {
        List<(double V, double G)> points = new(Grid.Length);
        foreach (double v in Grid)
        {
            points.Add((v, g(v)));
        }

        for (int i = 1; i < Grid.Length - 1; i++)
        {
            if (HiddenCrossing(g, points[i - 1], points[i], points[i + 1]) is { } crossing)
            {
                points.Add(crossing);
            }
        }

        if (points.Count > Grid.Length)
        {
            points.Sort();
        }

        double mass = 0, start = double.NegativeInfinity;
        for (int i = 1; i < points.Count; i++)
        {
            if (points[i].G <= 0 != points[i - 1].G <= 0)
            {
                double root = Root(g, points[i - 1], points[i]);
                mass += points[i].G <= 0 ? 0 : Between(start, root);
                start = root;
            }
        }

        return points[^1].G <= 0 ? mass + Between(start, double.PositiveInfinity) : mass;
    }

    private static double Between(double from, double to) => from > 0
        ? StandardNormal.Cdf(-from) - StandardNormal.Cdf(-to)
        : StandardNormal.Cdf(to) - StandardNormal.Cdf(from);

    /// <summary>
    /// Where g turns back towards its side of 0, a golden-section search for a point on the other side.
    /// </summary>
    private static (double V, double G)? HiddenCrossing(
        Func<double, double> g, (double V, double G) left, (double V, double G) best, (double V, double G) right)
    {
        double side = best.G <= 0 ? -1 : 1, level = side * best.G;
        if (side * left.G < level || side * right.G < level
            || Math.Max(side * left.G, side * right.G) <= level * (1 + 1e-6))
        {
            return null;
        }

        for (double from = left.V, to = right.V; to - from > 1e-7;)
        {
            double v = best.V + GoldenShare * (to - best.V > best.V - from ? to - best.V : from - best.V), value = g(v);
            if (value <= 0 != best.G <= 0)
            {
                return (v, value);
            }

            if (side * value < side * best.G)
            {
                (from, to) = v > best.V ? (best.V, to) : (from, best.V);
                best = (v, value);
            }
            else
            {
                (from, to) = v > best.V ? (from, v) : (v, to);
            }
        }

        return null;
    }

    /// <summary>Secant steps inside the bracket, and bisection whenever two of them have not halved it.</summary>
    private static double Root(Func<double, double> g, (double V, double G) left, (double V, double G) right)
    {
        var (older, newer) = (left, right);
        double checkedWidth = right.V - left.V;
        for (int step = 1; right.V - left.V > 2 * RootTolerance; step++)
        {
            double v = newer.V - newer.G * (newer.V - older.V) / (newer.G - older.G);
            bool isSlow = step % 3 == 0 && right.V - left.V > checkedWidth / 2;
            checkedWidth = step % 3 == 0 ? right.V - left.V : checkedWidth;
            v = isSlow || !(v >= left.V && v <= right.V)
                ? (left.V + right.V) / 2
                : Math.Min(Math.Max(v, left.V + RootTolerance), right.V - RootTolerance);
            (older, newer) = (newer, (v, g(v)));
            (left, right) = newer.G <= 0 == left.G <= 0 ? (newer, right) : (left, newer);
        }

        double share = left.G / (left.G - right.G);
        return left.V + (right.V - left.V) * (double.IsNaN(share) ? 0.5 : share);
    }
}
