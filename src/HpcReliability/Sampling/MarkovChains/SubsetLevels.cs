using HpcReliability.Execution;

namespace HpcReliability.Sampling.MarkovChains;

/// <summary>One level of subset simulation: its bound on g, and the step that suits chains within it.</summary>
internal readonly record struct Level(double Threshold, double Step);

/// <summary>
/// Subset simulation (Au and Beck, 2001): Pf as a product of the probabilities of ever lower levels of g.
/// </summary>
internal static class SubsetLevels
{
    // With a tenth kept on each, this many reach below the smallest double.
    private const int MostLevels = 320;

    // Chains that do not move at all for this many levels have found the lowest g that there is.
    private const double SmallestStep = 1e-6;

    /// <summary>Descends to the failure region, choosing each level as it goes.</summary>
    /// <param name="context">The run.</param>
    /// <param name="population">The chains.</param>
    /// <param name="size">How many points it starts from.</param>
    /// <param name="logFloor">It gives up at a level that is less probable than this.</param>
    /// <returns>
    /// The failures, or none with the probability of the last level; and roughly that of the undefined points met.
    /// </returns>
    public static (WeightedParticles Failures, List<Level> Levels, double Undefined) Descend(
        RunContext context, Population population, int size, double logFloor = double.NegativeInfinity)
    {
        var levels = new List<Level>();
        double logProbability = 0, threshold = double.PositiveInfinity;
        population.Scatter(size, 1);
        double undefined = population.UndefinedShare;
        while (threshold > 0 && levels.Count < MostLevels && population.Step > SmallestStep && !context.MustStop)
        {
            if (logProbability < logFloor || NextThreshold(population.G, threshold) is not { } next)
            {
                break;
            }

            (double[] weights, int count) = population.Within(threshold = next);
            logProbability += Math.Log((double)count / population.Size);
            population.Renew(weights, threshold, 1, adapt: true);
            undefined += Math.Exp(logProbability) * population.UndefinedShare;
            levels.Add(new Level(threshold, population.Step));
        }

        context.Budget.CountCalls(population.Calls);
        WeightedParticles failures = threshold <= 0 ? population.Failures(logProbability) : WeightedParticles.Empty;
        return (failures.At(logProbability), levels, undefined);
    }

    /// <summary>
    /// Repeats a descent with its levels and steps held fixed, which makes the estimate unbiased. Returns the log of
    /// the estimate, which is minus infinity if a level was left empty, the failures on the last level, and a rough
    /// probability of the undefined points that were met.
    /// </summary>
    public static (double LogProbability, int Failures, double Undefined) Repeat(
        Population population, int size, List<Level> levels)
    {
        population.Scatter(size, 1);
        double logProbability = 0, undefined = 0;
        for (int i = 0; ; i++)
        {
            undefined += Math.Exp(logProbability) * population.UndefinedShare;
            (double[] weights, int count) = population.Within(levels[i].Threshold);
            logProbability += Math.Log((double)count / population.Size);
            if (count == 0 || i == levels.Count - 1)
            {
                return (logProbability, count, undefined);
            }

            population.Step = levels[i].Step;
            population.Renew(weights, levels[i].Threshold, 1, adapt: false);
        }
    }

    /// <summary>
    /// The value that keeps a tenth of the points, or fewer where g has a plateau; null if all lie on it.
    /// </summary>
    private static double? NextThreshold(double[] g, double threshold)
    {
        double[] sorted = [.. g];
        Array.Sort(sorted);
        int index = sorted.Length / Population.ChainLength;
        while (index >= 0 && sorted[index] >= threshold)
        {
            index--;
        }

        if (index < 0)
        {
            return null;
        }

        // A little above the value itself, so that rounding on other hardware cannot move that point across.
        return sorted[index] <= 0 ? 0 : Math.Min(sorted[index] * (1 + 1e-9), Math.BitDecrement(threshold));
    }
}
