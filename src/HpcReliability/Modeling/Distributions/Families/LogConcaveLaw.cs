using HpcReliability.Numerics;

namespace HpcReliability.Modeling.Distributions.Families;

/// <summary>
/// A variable y whose log-density is concave, with its peak of height 0 at y = 0. Tails are integrated outwards from
/// y, so every term is positive and one method serves tiny and huge shapes, where series and continued fractions each
/// cover only part of the range.
/// </summary>
internal abstract class LogConcaveLaw
{
    private readonly Lazy<(double Below, double Above, double Total)> logMass;

    protected LogConcaveLaw() => logMass = new(() =>
    {
        double below = LogArea(0, double.NegativeInfinity), above = LogArea(0, double.PositiveInfinity);
        return (below, above, Elementary.LogSum(below, above));
    });

    /// <summary>Where the log-density turns from one straight line towards another; panels shrink near it.</summary>
    protected abstract double Knee { get; }

    public double LogDensity(double y) => Height(y) - logMass.Value.Total;

    public double ToStandardNormal(double y)
    {
        if (!double.IsFinite(y))
        {
            return y;
        }

        var (below, above, total) = logMass.Value;
        double side = y < 0 ? -1 : 1, outer = LogArea(y, side * double.PositiveInfinity) - total;
        return outer <= -Elementary.LogTwo
            ? -side * StandardNormal.QuantileOfLog(outer)
            : side * StandardNormal.QuantileOfLog(Elementary.LogSum(LogArea(0, y), y < 0 ? above : below) - total);
    }

    public double FromStandardNormal(double u)
    {
        if (!double.IsFinite(u))
        {
            return u;
        }

        double width = 1 / Math.Sqrt(Slopes(0).Bend), reach = Math.Min(width, 1) * (1 + Math.Abs(u));

        // The density is about exp(-u^2 / 2) of its peak at the answer, which gives a start without any integral.
        double guess = Roots.Polish(
            y =>
            {
                double root = Math.CopySign(Math.Sqrt(-2 * Height(y)), y);
                return (root - u, (root - u) * (y == 0 ? width : -root / Slopes(y).Slope));
            },
            0, reach, 1e-2);

        return Roots.Polish(
            y =>
            {
                double reached = ToStandardNormal(y);
                double slope = Math.Exp(LogDensity(y) - StandardNormal.LogDensity(reached));
                double newton = (reached - u) / slope, halley = newton * (Slopes(y).Slope + reached * slope) / 2;
                double step = Math.Abs(halley) < 0.5 ? newton / (1 - halley) : newton;

                // Where the slope changes fast, a small miss in u is not yet the cubic convergence that is trusted.
                double miss = reached - u;
                return (Math.Abs(miss) < 1e-14 ? 0 : miss * (1 + Math.Min(1e9, Bending(y, slope))), step);
            },
            guess, reach, 2e-5);
    }

    /// <summary>The log-density, less its value at 0.</summary>
    protected abstract double Height(double y);

    /// <summary>The first derivative of <see cref="Height"/>, and minus the second.</summary>
    protected abstract (double Slope, double Bend) Slopes(double y);

    /// <summary>How many panel widths of y one unit of u spans.</summary>
    private double Bending(double y, double slope) => slope > 0 ? 1 / (PanelWidth(y) * slope) : 0;

    private double PanelWidth(double y)
    {
        var (slope, bend) = Slopes(y);
        return 1 / (Math.Abs(slope) / 20 + Math.Sqrt(bend) / 6 + 1 / (3 + Math.Abs(y - Knee) / 2));
    }

    /// <summary>
    /// The logarithm of the integral of exp(Height), from one point to another that is further from 0.
    /// </summary>
    private double LogArea(double from, double to)
    {
        double top = Height(from), direction = to < from ? -1 : 1, area = 0;
        if (top < -1e9)
        {
            return top - Math.Log(Math.Abs(Slopes(from).Slope));
        }

        double[] nodes = GaussLegendre.Sixteen.Nodes, weights = GaussLegendre.Sixteen.Weights;
        for (double y = from; y != to;)
        {
            double width = PanelWidth(y), end = width < Math.Abs(to - y) ? y + direction * width : to, sum = 0;
            for (int i = 0; i < nodes.Length; i++)
            {
                sum += weights[i] * Math.Exp(Height(y + (end - y) * nodes[i]) - top);
            }

            area += sum * Math.Abs(end - y);
            y = end;

            // By concavity, what is left lies under the tangent.
            if (!(Math.Exp(Height(y) - top) > 1e-16 * area * Math.Abs(Slopes(y).Slope)))
            {
                break;
            }
        }

        return top + Math.Log(area);
    }
}
