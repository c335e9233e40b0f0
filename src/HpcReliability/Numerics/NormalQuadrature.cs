namespace HpcReliability.Numerics;

/// <summary>
/// Expectations of a function of a standard normal variable, on panels that follow its kinks and tails.
/// </summary>
internal static class NormalQuadrature
{
    private const double FirstWidth = 2, FinestWidth = 1e-7, Tolerance = 1e-12;
    private const int MaxPoints = 40_000;

    public static (double Mean, double Sd) Moments(Func<double, double> function)
    {
        var points = Sample(function);
        double median = function(0), shift = 0, largest = 0, variance = 0;
        foreach (var point in points)
        {
            shift += point.Weight * (point.Value - median);
            largest = Math.Max(largest, Math.Sqrt(point.Weight) * Math.Abs(point.Value - median));
        }

        // Scaled by the largest term, so that the squares neither overflow nor vanish.
        foreach (var point in points)
        {
            double term = Math.Sqrt(point.Weight) * (point.Value - median - shift) / largest;
            variance += term * term;
        }

        return (median + shift, largest > 0 ? largest * Math.Sqrt(variance) : 0);
    }

    /// <summary>A rule that integrates the function and its square. The weights include the normal density.</summary>
    public static List<Point> Sample(Func<double, double> function)
    {
        var points = new List<Point>();
        double median = function(0), spread = Math.Max(Math.Abs(function(3) - median), Math.Abs(function(-3) - median));
        double allowed = Tolerance * spread + 1e-15 * Math.Abs(median);
        foreach (double side in (ReadOnlySpan<double>)[-1, 1])
        {
            for (double start = 0; start < 38; start += FirstWidth)
            {
                double end = side * (start + FirstWidth);
                Cover(side * start, end, Panel(side * start, end));
                if (start >= 6
                    && Math.Sqrt(StandardNormal.Density(end)) * Math.Abs(function(end) - median) < 1e-8 * spread
                    && StandardNormal.Density(end) < 1e-20)
                {
                    break;
                }
            }
        }

        return points;

        void Cover(double from, double to, Point[] whole)
        {
            double middle = (from + to) / 2;
            Point[] first = Panel(from, middle), second = Panel(middle, to);
            double sum = Sum(first) + Sum(second);
            if (Math.Abs(sum - Sum(whole)) > allowed + Tolerance * Math.Abs(sum)
                && Math.Abs(to - from) > FinestWidth && points.Count < MaxPoints)
            {
                Cover(from, middle, first);
                Cover(middle, to, second);
                return;
            }

            points.AddRange(first);
            points.AddRange(second);
        }

        Point[] Panel(double from, double to)
        {
            var rule = GaussLegendre.Sixteen;
            var panel = new Point[rule.Nodes.Length];
            for (int i = 0; i < panel.Length; i++)
            {
                double u = from + (to - from) * rule.Nodes[i], value = function(u);
                double weight = Math.Abs(to - from) * rule.Weights[i] * StandardNormal.Density(u);
                panel[i] = double.IsFinite(value) ? new Point(u, weight, value) : new Point(u, 0, median);
            }

            return panel;
        }

        double Sum(Point[] panel)
        {
            double sum = 0;
            foreach (var point in panel)
            {
                sum += point.Weight * (point.Value - median);
            }

            return sum;
        }
    }

    internal readonly record struct Point(double U, double Weight, double Value);
}
