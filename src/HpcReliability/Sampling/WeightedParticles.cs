using HpcReliability.Jobs;

namespace HpcReliability.Sampling;

/// <summary>
/// Weighted points that stand for the standard normal density within a region, and that region's probability.
/// </summary>
/// <param name="Points">In standard normal space.</param>
/// <param name="Weights">They add up to 1.</param>
/// <param name="LogProbability">A rough estimate; minus infinity if there are no points.</param>
/// <param name="Independence">The share of the points that count as independent: below 1 for Markov chains.</param>
internal sealed record WeightedParticles(
    double[][] Points, double[] Weights, double LogProbability, double Independence)
{
    // Keeps sums of weights, and their squares, finite.
    private const double LargestLogWeight = 200;

    public static WeightedParticles Empty { get; } = new([], [], double.NegativeInfinity, 1);

    public int Count => Points.Length;

    public static WeightedParticles Of(
        List<double[]> points, double[] weights, double logProbability, double independence)
    {
        double total = 0;
        foreach (double weight in weights)
        {
            total += weight;
        }

        return total > 0 && double.IsFinite(total)
            ? new WeightedParticles(
                [.. points], Array.ConvertAll(weights, weight => weight / total), logProbability, independence)
            : Empty;
    }

    /// <summary>So many points of equal weight, by systematic resampling.</summary>
    public List<double[]> Resampled(int count)
    {
        List<double[]> picked = [];
        double passed = 0;
        for (int i = 0; i < Count; i++)
        {
            for (passed += Weights[i]; picked.Count + 0.5 < passed * count;)
            {
                picked.Add(Points[i]);
            }
        }

        return picked;
    }

    /// <summary>Independent points of equal weight.</summary>
    public static WeightedParticles Equal(List<double[]> points, double logProbability) =>
        Of(points, [.. Enumerable.Repeat(1.0, points.Count)], logProbability, 1);

    /// <summary>
    /// Pools searches of the same region. One that missed the main part reports a smaller probability, so each counts
    /// by its own estimate, and the largest is believed.
    /// </summary>
    public static WeightedParticles Pool(params ReadOnlySpan<WeightedParticles> searches)
    {
        double largest = double.NegativeInfinity, independence = 1;
        foreach (WeightedParticles particles in searches)
        {
            largest = Math.Max(largest, particles.LogProbability);
        }

        List<double[]> points = [];
        List<double> weights = [];
        foreach (WeightedParticles particles in searches)
        {
            double share = Math.Exp(particles.LogProbability - largest);
            points.AddRange(particles.Points);
            weights.AddRange(Array.ConvertAll(particles.Weights, weight => weight * share));
            independence = Math.Min(independence, particles.Independence);
        }

        return Of(points, [.. weights], largest, independence);
    }

    /// <summary>The weight that a density would give each point, over a probability.</summary>
    public double[] RelativeWeights(Mixture density, double logProbability)
    {
        double[] shares = new double[density.Components.Length];
        double[] logs = density.IsNormal || Count == 0
            ? Array.ConvertAll(Points, point => HostDensity.LogWeight(density, point, shares))
            : HostDensity.LogWeights(density, PointSet.Of(Points[0].Length, Points), [.. Enumerable.Range(0, Count)]);
        return Array.ConvertAll(
            logs, log => Math.Exp(Math.Min(log + density.LogUnit - logProbability, LargestLogWeight)));
    }

    /// <summary>At most so many of the points, picked systematically by weight.</summary>
    public WeightedParticles Thinned(int most)
    {
        List<double[]> points = [];
        List<double> weights = [];
        double reached = 0.5;
        for (int p = 0; p < Count && Count > most; p++)
        {
            double picks = Math.Floor(reached += Weights[p] * most);
            reached -= picks;
            points.AddRange(picks > 0 ? [Points[p]] : []);
            weights.AddRange(picks > 0 ? [picks] : []);
        }

        return Count > most ? Of(points, [.. weights], LogProbability, Independence) : this;
    }

    /// <summary>The same points, for a region of another probability.</summary>
    public WeightedParticles At(double logProbability) => this with { LogProbability = logProbability };
}
