namespace HpcReliability.Sampling;

/// <summary>
/// Weighted points that stand for the standard normal density within a region, and that region's probability.
/// </summary>
/// <param name="Points">In standard normal space.</param>
/// <param name="Weights">They add up to 1.</param>
/// <param name="LogProbability">A rough estimate; minus infinity if there are no points.</param>
/// <param name="Independence">The share of the points that count as independent: below 1 for Markov chains.</param>
internal sealed record Cloud(double[][] Points, double[] Weights, double LogProbability, double Independence)
{
    public static Cloud Empty { get; } = new([], [], double.NegativeInfinity, 1);

    public int Count => Points.Length;

    public static Cloud Of(List<double[]> points, double[] weights, double logProbability, double independence)
    {
        double total = 0;
        foreach (double weight in weights)
        {
            total += weight;
        }

        return total > 0 && double.IsFinite(total)
            ? new Cloud([.. points], Array.ConvertAll(weights, weight => weight / total), logProbability, independence)
            : Empty;
    }

    /// <summary>
    /// Pools searches of the same region. One that missed the main part reports a smaller probability, so each counts
    /// by its own estimate, and the largest is believed.
    /// </summary>
    public static Cloud Pool(params ReadOnlySpan<Cloud> clouds)
    {
        double largest = double.NegativeInfinity, independence = 1;
        foreach (Cloud cloud in clouds)
        {
            largest = Math.Max(largest, cloud.LogProbability);
        }

        List<double[]> points = [];
        List<double> weights = [];
        foreach (Cloud cloud in clouds)
        {
            double share = Math.Exp(cloud.LogProbability - largest);
            points.AddRange(cloud.Points);
            weights.AddRange(Array.ConvertAll(cloud.Weights, weight => weight * share));
            independence = Math.Min(independence, cloud.Independence);
        }

        return Of(points, [.. weights], largest, independence);
    }

    /// <summary>The same points, for a region of another probability.</summary>
    public Cloud At(double logProbability) => this with { LogProbability = logProbability };
}
