namespace HpcReliability.Numerics;

/// <summary>
/// Expectations of several probabilities that depend on one standard normal variable, each to a relative tolerance
/// however small it is. Clenshaw-Curtis panels include their ends, so that no step can hide beside one.
/// </summary>
/// <param name="probabilities">The values at t, each between 0 and 1.</param>
/// <param name="tolerance">
/// For the error of the 9-point rule in a panel. The 17-point rule is the one that is kept.
/// </param>
/// <param name="leading">
/// How many values are judged on their own. Value i beyond them is a part of value i mod leading, and need not be
/// resolved where it is a negligible part.
/// </param>
internal sealed class NormalIntegral(Func<double, double[]> probabilities, double tolerance, int leading)
{
    private const int Intervals = 16;
    private const double FirstWidth = 1.5, Reach = 38, FinestWidth = 1e-11, NegligiblePart = 1e-6;

    private static readonly double[] FineWeights = WeightsOf(Intervals), CoarseWeights = WeightsOf(Intervals / 2);

    /// <summary>Is told the weight and the values of every point of the final rule.</summary>
    public Action<double, double[]>? Accepted { get; init; }

    public double[] Evaluate()
    {
        // The first pass finds the size of each integral, going outwards until the tails cannot matter.
        List<Panel> panels = [Sample(-FirstWidth / 2, FirstWidth / 2)];
        double[] rough = (double[])panels[0].Fine.Clone();
        foreach (double side in (ReadOnlySpan<double>)[1, -1])
        {
            double start = FirstWidth / 2;
            for (; start < Reach && StandardNormal.Cdf(-start) > 1e-3 * tolerance * Smallest(rough);
                start += FirstWidth)
            {
                panels.Add(Sample(side * start, side * (start + FirstWidth)));
                Add(rough, panels[^1].Fine);
            }
        }

        double[] total = new double[rough.Length];
        panels.ForEach(panel => Refine(panel, rough, total));
        return total;
    }

    private void Refine(Panel panel, double[] rough, double[] total)
    {
        if (Math.Abs(panel.To - panel.From) > FinestWidth && !IsAccurate(panel, rough))
        {
            double middle = (panel.From + panel.To) / 2;
            Refine(Sample(panel.From, middle), rough, total);
            Refine(Sample(middle, panel.To), rough, total);
            return;
        }

        Add(total, panel.Fine);
        foreach (var (weight, values) in Accepted is null ? [] : panel.Points)
        {
            Accepted!(weight, values);
        }
    }

    private bool IsAccurate(Panel panel, double[] rough)
    {
        for (int i = 0; i < rough.Length; i++)
        {
            if (Math.Abs(panel.Fine[i] - panel.Coarse[i]) > tolerance * (Scale(rough, i) + panel.Fine[i]))
            {
                return false;
            }
        }

        return true;
    }

    private double Scale(double[] rough, int i) => Math.Max(rough[i], NegligiblePart * rough[i % leading]) + 1e-300;

    private double Smallest(double[] rough)
    {
        double smallest = 1;
        for (int i = 0; i < rough.Length; i++)
        {
            smallest = Math.Min(smallest, Scale(rough, i));
        }

        return smallest;
    }

    private Panel Sample(double from, double to)
    {
        var points = new (double Weight, double[] Values)[Intervals + 1];
        double[]? fine = null, coarse = null;
        for (int k = 0; k <= Intervals; k++)
        {
            double t = (from + to) / 2 + (to - from) / 2 * Math.Cos(Math.PI * k / Intervals);
            double density = Math.Abs(to - from) * StandardNormal.Density(t);
            double[] values = probabilities(t);
            points[k] = (density * FineWeights[k], values);
            Add(fine ??= new double[values.Length], values, points[k].Weight);
            Add(coarse ??= new double[values.Length], values, k % 2 == 0 ? density * CoarseWeights[k / 2] : 0);
        }

        return new Panel(from, to, points, fine!, coarse!);
    }

    private static void Add(double[] sums, double[] values, double weight = 1)
    {
        for (int i = 0; i < sums.Length; i++)
        {
            sums[i] += weight * values[i];
        }
    }

    /// <summary>The Clenshaw-Curtis weights for an interval of length 1.</summary>
    private static double[] WeightsOf(int intervals)
    {
        double[] weights = new double[intervals + 1];
        for (int k = 0; k <= intervals; k++)
        {
            double sum = 1;
            for (int j = 1; 2 * j <= intervals; j++)
            {
                sum -= (2 * j == intervals ? 1 : 2) * Math.Cos(2 * Math.PI * j * k / intervals) / (4 * j * j - 1);
            }

            weights[k] = sum / intervals / (k == 0 || k == intervals ? 2 : 1);
        }

        return weights;
    }

    private sealed record Panel(
        double From, double To, (double Weight, double[] Values)[] Points, double[] Fine, double[] Coarse);
}
