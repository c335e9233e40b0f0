using System.Collections.Concurrent;

namespace HpcReliability.Numerics;

/// <summary>
/// Integrals over [0, 1], after the substitution x = 3 s^2 - 2 s^3. It crowds the points towards both ends, where it
/// removes a square root or its inverse, and where a crack's growth law is steepest.
/// </summary>
internal static class UnitQuadrature
{
    private const int EvenPanels = 24, MostSplits = 300;
    private const double Tolerance = 1e-11;

    // Further panels at each end, so that a peak there is seen down to 1e-12 of the range.
    private static readonly double[] EndPanels = [1.0 / (1 << 14), 1.0 / (1 << 11), 1.0 / (1 << 8)];

    private static readonly ConcurrentDictionary<int, (double, double)[]> Rules = [];

    /// <summary>The Gauss-Legendre rule in s.</summary>
    public static (double Position, double Weight)[] Rule(int points) => Rules.GetOrAdd(points, static count =>
    {
        var gauss = new GaussLegendre(count);
        return [.. gauss.Nodes.Zip(gauss.Weights, (s, weight) => (PositionOf(s), weight * SlopeOf(s)))];
    });

    public static double Fixed(Func<double, double> integrand, int points) =>
        Rule(points).Sum(node => node.Weight * integrand(node.Position));

    /// <summary>Halves the worst panel until the errors are negligible or the work is spent.</summary>
    /// <returns>The integral, that of the integrand's size, and the error. That is NaN unless all is finite.</returns>
    public static (double Value, double Size, double Error) Adaptive(Func<double, double> integrand)
    {
        double[] edges =
        [
            0, .. EndPanels, .. Enumerable.Range(1, EvenPanels - 1).Select(k => (double)k / EvenPanels),
            .. EndPanels.Select(edge => 1 - edge).Order(), 1,
        ];
        List<Panel> panels = [.. edges.Zip(edges[1..], (from, to) => Halved(from, to, Gauss(from, to).Value))];
        for (int split = 0; split < MostSplits && Total() is var (_, size, error) && error > Tolerance * size; split++)
        {
            (int worst, Panel panel) = panels.Index().MaxBy(each => each.Item.IsFinal ? -1 : each.Item.Error);
            double middle = (panel.From + panel.To) / 2;
            Panel left = Halved(panel.From, middle, panel.Left), right = Halved(middle, panel.To, panel.Right);

            // Very near a singular end, the position rounds to the end itself.
            bool improves = double.IsFinite(left.Error + right.Error);
            panels[worst] = improves ? left : panel with { IsFinal = true };
            panels.AddRange(improves ? [right] : []);
        }

        return Total();

        (double, double, double) Total() =>
            (panels.Sum(p => p.Left + p.Right), panels.Sum(p => p.Size), panels.Sum(p => p.Error));

        Panel Halved(double from, double to, double whole)
        {
            (double Value, double Size) left = Gauss(from, (from + to) / 2), right = Gauss((from + to) / 2, to);
            double gap = Math.Abs(left.Value + right.Value - whole), error = double.IsFinite(gap) ? gap : double.NaN;
            return new Panel(from, to, left.Value, right.Value, left.Size + right.Size, error);
        }

        (double Value, double Size) Gauss(double from, double to)
        {
            GaussLegendre rule = GaussLegendre.Eight;
            double sum = 0, size = 0;
            for (int i = 0; i < rule.Nodes.Length; i++)
            {
                double s = from + (to - from) * rule.Nodes[i];
                double term = (to - from) * rule.Weights[i] * SlopeOf(s) * integrand(PositionOf(s));
                (sum, size) = (sum + term, size + Math.Abs(term));
            }

            return (sum, size);
        }
    }

    private static double PositionOf(double s) => s * s * (3 - 2 * s);

    private static double SlopeOf(double s) => 6 * s * (1 - s);

    /// <summary>Left and Right are the integrals of its halves.</summary>
    private readonly record struct Panel(
        double From, double To, double Left, double Right, double Size, double Error, bool IsFinal = false);
}
