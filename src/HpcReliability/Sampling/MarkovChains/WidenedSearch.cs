using HpcReliability.Execution;

namespace HpcReliability.Sampling.MarkovChains;

/// <summary>
/// Finds failures by widening the scatter of all variables until enough samples fail, and then narrows it back in
/// steps while the points stay in the failure region. It reads only the sign of g, so a g that leads FORM and subset
/// simulation astray cannot mislead it. It finds nothing where failure needs many variables near their medians.
/// </summary>
internal static class WidenedSearch
{
    // Enough to reach beta = 37.
    private const double Widest = 26, Widening = 1.5;
    private const double WantedShare = 0.04;
    private const int MostSteps = 400, FewestFirstFailures = 8;

    /// <summary>IsByLuck means that it began from a few failures, so its probability may be far too high.</summary>
    public static (WeightedParticles Failures, bool IsByLuck) Run(
        RunContext context, Population population, int size, int dimension)
    {
        double scale = Widen(context, population, size);
        (double[] weights, int count) = population.Within(0);
        double logProbability = Math.Log((double)count / population.Size);
        for (int step = 0; count > 0 && step < MostSteps && !context.MustStop; step++)
        {
            population.Renew(weights, 0, scale, adapt: true);
            if (scale == 1)
            {
                context.Budget.CountCalls(population.Calls);
                return (population.Failures(logProbability), count < FewestFirstFailures);
            }

            double[] squares = population.SquaredDistances();
            double narrower = Narrower(squares, scale);
            (weights, double logMean) = Reweigh(squares, scale, narrower);
            logProbability += logMean + dimension * Math.Log(scale / narrower);
            scale = narrower;
        }

        context.Budget.CountCalls(population.Calls);
        return (WeightedParticles.Empty, false);
    }

    /// <summary>The first scale at which enough points fail, or else the one at which most do.</summary>
    private static double Widen(RunContext context, Population population, int size)
    {
        (double Scale, int Count) best = (1, 0);
        for (double scale = 1; scale <= Widest && !context.MustStop; scale *= Widening)
        {
            population.Scatter(size, scale);
            int count = population.Within(0).Count;
            if (count >= WantedShare * size)
            {
                return scale;
            }

            best = count > best.Count ? (scale, count) : best;
        }

        population.Scatter(size, best.Scale);
        return best.Scale;
    }

    /// <summary>The next scale, at which the log weights have a standard deviation of about 1.</summary>
    private static double Narrower(double[] squares, double scale)
    {
        double mean = 0, variance = 0;
        foreach (double square in squares)
        {
            mean += square / squares.Length;
        }

        foreach (double square in squares)
        {
            variance += (square - mean) * (square - mean) / squares.Length;
        }

        // Rounded, so that every vector width takes the same steps.
        double narrower = 1 / Math.Sqrt(1 / (scale * scale) + 2 / Math.Sqrt(variance));
        return Math.Max(1, Math.Floor(4096 * Math.Max(narrower, scale / 2)) / 4096);
    }

    private static (double[] Weights, double LogMean) Reweigh(double[] squares, double scale, double narrower)
    {
        double rate = (1 / (narrower * narrower) - 1 / (scale * scale)) / 2;
        double nearest = double.PositiveInfinity, total = 0;
        foreach (double square in squares)
        {
            nearest = Math.Min(nearest, square);
        }

        double[] weights = new double[squares.Length];
        for (int p = 0; p < weights.Length; p++)
        {
            total += weights[p] = Math.Exp(-rate * (squares[p] - nearest));
        }

        return (weights, Math.Log(total / weights.Length) - rate * nearest);
    }
}
