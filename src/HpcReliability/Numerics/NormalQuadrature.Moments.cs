namespace HpcReliability.Numerics;

// Moments become constants of a model's graph, by which the checkpoints of 0.1.0 identify it. So the nodes, the weights
// and the order of the sums must stay as they are, to the last bit.
internal sealed partial class NormalQuadrature
{
    private const double MomentTolerance = 1e-12, MomentWidth = 2;

    // A value cannot be told from the median more finely than its rounding.
    private const double RoundingOfMedian = 1e-15;

    // A tail ends where the density is negligible, and so is its product with the squared function, 1e-16 of the
    // squared spread.
    private const double NegligibleDensity = 1e-20, NegligibleDeviation = 1e-8;

    public static (double Mean, double Sd) Moments(Func<double, double> function, IEnumerable<double>? breaks = null)
    {
        List<Point> points = Sample(function, breaks);
        double median = function(0), shift = 0, largest = 0, variance = 0;
        foreach (Point point in points)
        {
            shift += point.Weight * (point.Value - median);
            largest = Math.Max(largest, Math.Sqrt(point.Weight) * Math.Abs(point.Value - median));
        }

        // Scaled by the largest term, so that the squares neither overflow nor vanish.
        foreach (Point point in points)
        {
            double term = Math.Sqrt(point.Weight) * (point.Value - median - shift) / largest;
            variance += term * term;
        }

        return (median + shift, largest > 0 ? largest * Math.Sqrt(variance) : 0);
    }

    /// <summary>
    /// A rule for a continuous function and its square. Where it overflows, the weight is 0. A kink between a panel's
    /// end and its outermost node goes unseen, which costs up to 1e-5 of the change in slope.
    /// </summary>
    /// <param name="function">The function of u.</param>
    /// <param name="breaks">Where it is known to have steps or kinks, ascending. Panels end there.</param>
    public static List<Point> Sample(Func<double, double> function, IEnumerable<double>? breaks = null)
    {
        var points = new List<Point>();
        double median = function(0), spread = Math.Max(Math.Abs(function(3) - median), Math.Abs(function(-3) - median));

        // The distance from the median is judged, and the value itself only carried along.
        double[] allowed = [MomentTolerance * spread + RoundingOfMedian * Math.Abs(median), double.PositiveInfinity];
        var quadrature = new NormalQuadrature(
            u => function(u) is var x && double.IsFinite(x) ? [x - median, x] : [0, x], MomentTolerance, mayJump: false)
        {
            Breaks = [.. breaks ?? []],
            Accepted = node => points.Add(double.IsFinite(node.Values[1])
                ? new Point(node.U, node.Weight, node.Values[1])
                : new Point(node.U, 0, median)),
        };
        foreach (double side in (ReadOnlySpan<double>)[-1, 1])
        {
            for (double start = 0; start < Reach; start += MomentWidth)
            {
                double end = side * (start + MomentWidth), density = StandardNormal.Density(end);
                List<Panel> parts = quadrature.Breaks.Count > 0
                    ? quadrature.PanelsBetween(side * start, end)
                    : [quadrature.PanelOf(side * start, end)];
                parts.ForEach(part => quadrature.Refine(part, allowed, new double[allowed.Length]));
                if (density < NegligibleDensity
                    && Math.Sqrt(density) * Math.Abs(function(end) - median) < NegligibleDeviation * spread)
                {
                    break;
                }
            }
        }

        return points;
    }

    internal readonly record struct Point(double U, double Weight, double Value);
}
