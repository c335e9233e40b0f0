namespace HpcReliability.Problems.Numerics;

/// <summary>Probabilities of independent events. Only positive terms are added, so small results stay exact.</summary>
internal static class Events
{
    public static double Any(IEnumerable<double> events) => events.Aggregate(0.0, (any, p) => any + (1 - any) * p);

    public static double All(IEnumerable<double> events) => events.Aggregate(1.0, (all, p) => all * p);

    /// <summary>The probability of each total weight of the events that occur.</summary>
    public static double[] Totals((double P, int Weight)[] events)
    {
        double[] totals = new double[events.Sum(e => e.Weight) + 1];
        totals[0] = 1;
        foreach ((double p, int weight) in events)
        {
            for (int total = totals.Length - 1; total >= 0; total--)
            {
                totals[total] = (1 - p) * totals[total] + (total >= weight ? p * totals[total - weight] : 0);
            }
        }

        return totals;
    }
}
