using HpcReliability.LinearAlgebra;

namespace HpcReliability.Sampling.Fitting;

/// <summary>
/// Fits a set of normal components to a cloud: adds some where it is poorly covered, then moves them all.
/// </summary>
internal static class MixtureFit
{
    // A point whose weight is this many times Pf would be sampled that many times too seldom.
    private const double PoorlyCovered = 40;

    // Poorly covered points are worth a component once they add this much to the relative variance.
    private const double WorthAdding = 0.5;

    private const int AlwaysRoomFor = 4, MostAddedAtOnce = 24, MostComponents = 96;

    /// <summary>
    /// The components alone, with shares that favour the small ones, as minimising the variance does.
    /// </summary>
    public static List<Component> Components(List<Bell> bells, double total)
    {
        double mass = 0;
        bells.ForEach(bell => mass += bell.Mass);
        return bells.ConvertAll(bell => bell.ToComponent(total * (0.85 * bell.Mass / mass + 0.15 / bells.Count)));
    }

    /// <summary>The share of a cloud's probability that the components cover poorly.</summary>
    public static double Uncovered(List<Bell> bells, Cloud cloud)
    {
        double mass = 0;
        UncoveredPoints(bells, cloud, out _).ForEach(p => mass += cloud.Weights[p]);
        return mass;
    }

    /// <summary>A single component for the whole cloud.</summary>
    public static List<Bell> One(Cloud cloud)
    {
        var fit = new BellFit([.. cloud.Points], [.. cloud.Weights], cloud.Independence);
        return [fit.Improve(Bell.At(new double[cloud.Points[0].Length], 1), 1).Rounded()];
    }

    /// <summary>Adds a component for each cluster of poorly covered points.</summary>
    public static List<Bell> Grow(List<Bell> bells, Cloud cloud)
    {
        List<Bell> grown = [.. bells];
        List<int> open = UncoveredPoints(grown, cloud, out double[] excess);
        int most = Math.Clamp(MostComponents, bells.Count + AlwaysRoomFor, bells.Count + MostAddedAtOnce);
        while (grown.Count < most && Total(excess, open) > WorthAdding)
        {
            int seed = open[0];
            open.ForEach(p => seed = excess[p] > excess[seed] * (1 + 1e-9) ? p : seed);
            (double[] centre, List<int> members) = ClusterAround(cloud, open, seed, WeightCap(cloud));
            grown.Add(Bell.At(centre, Math.Max(Total(cloud.Weights, members), 1e-3)).Rounded());
            var taken = new HashSet<int>(members) { seed };
            open.RemoveAll(taken.Contains);
        }

        return grown;
    }

    /// <summary>One step of expectation maximisation. Components that explain next to nothing are dropped.</summary>
    public static List<Bell> Move(List<Bell> bells, Cloud cloud)
    {
        var mixture = new Mixture(Components(bells, 1), 0);
        List<double[]>[] points = Array.ConvertAll(mixture.Components, _ => new List<double[]>());
        List<double>[] weights = Array.ConvertAll(mixture.Components, _ => new List<double>());
        double[] shares = new double[bells.Count], masses = new double[bells.Count];
        double cap = WeightCap(cloud);
        for (int p = 0; p < cloud.Count; p++)
        {
            HostDensity.LogWeight(mixture, cloud.Points[p], shares);
            for (int k = 0; k < shares.Length; k++)
            {
                masses[k] += shares[k] * cloud.Weights[p];
                if (shares[k] > 0.01 && cloud.Weights[p] > 1e-100)
                {
                    points[k].Add(cloud.Points[p]);
                    weights[k].Add(shares[k] * Math.Min(cloud.Weights[p], cap));
                }
            }
        }

        // Among many components each has few points, and its earlier mass is the better guess.
        double independent = cloud.Count * cloud.Independence, trust = independent / (independent + 20.0 * bells.Count);
        var moved = new List<Bell>();
        for (int k = 0; k < bells.Count; k++)
        {
            double mass = trust * masses[k] + (1 - trust) * bells[k].Mass;
            if (mass > 1e-4 / bells.Count)
            {
                Bell bell = points[k].Count > 1
                    ? new BellFit(points[k], weights[k], cloud.Independence).Improve(bells[k], mass)
                    : bells[k] with { Mass = mass };
                moved.Add(bell.Rounded());
            }
        }

        return moved;
    }

    /// <summary>The largest weights are cut down to one level, or a few points would decide the whole fit.</summary>
    private static double WeightCap(Cloud cloud)
    {
        double[] sorted = [.. cloud.Weights];
        Array.Sort(sorted);
        return sorted[^Math.Max(1, (int)Math.Sqrt(sorted.Length) / 2)];
    }

    /// <param name="bells">The components.</param>
    /// <param name="cloud">The points.</param>
    /// <param name="excess">What each point adds to the relative variance.</param>
    private static List<int> UncoveredPoints(List<Bell> bells, Cloud cloud, out double[] excess)
    {
        var open = new List<int>();
        excess = bells.Count == 0
            ? Array.ConvertAll(cloud.Weights, _ => 2 * PoorlyCovered)
            : HostDensity.RelativeWeights(new Mixture(Components(bells, 1), 0), cloud, cloud.LogProbability);
        for (int p = 0; p < cloud.Count; p++)
        {
            if (excess[p] > PoorlyCovered && cloud.Weights[p] > 1e-6 / cloud.Count)
            {
                open.Add(p);
            }

            excess[p] *= cloud.Weights[p];
        }

        return open;
    }

    /// <summary>
    /// The points that lie in the seed's direction, and their centre. In many dimensions a single point is mostly
    /// noise, so the search starts from those most like it, and the direction sharpens as it is averaged.
    /// </summary>
    private static (double[] Centre, List<int> Members) ClusterAround(Cloud cloud, List<int> open, int seed, double cap)
    {
        double[] centre = cloud.Points[seed], origin = new double[centre.Length];
        List<int> members = [seed];

        // In a few dimensions noise in the centre does no harm, and none is filtered out.
        bool isNoisy = centre.Length > BellFit.FewDimensions;
        double independence = isNoisy ? Math.Max(cloud.Independence, 0.2) : 1e9;
        for (int pass = 0; pass < 5; pass++)
        {
            double[] direction = centre, likeness = new double[cloud.Count];
            open.ForEach(p => likeness[p] = Vectors.Dot(cloud.Points[p], direction));
            double bar = 0.7 * Vectors.Dot(centre, centre);
            if (pass == 0 && isNoisy)
            {
                double[] sorted = [.. open.ConvertAll(p => likeness[p])];
                Array.Sort(sorted);
                bar = Math.Min(bar, sorted[^Math.Min(sorted.Length, Math.Max(20, sorted.Length / 32))] - 1e-6);
            }

            List<int> near = open.FindAll(p => likeness[p] >= bar);
            if (near.Count == 0)
            {
                break;
            }

            members = near;
            List<double> capped = near.ConvertAll(p => Math.Min(cloud.Weights[p], cap));
            centre = new BellFit(near.ConvertAll(p => cloud.Points[p]), capped, independence).Mean(origin);
        }

        return (centre, members);
    }

    private static double Total(double[] values, List<int> members)
    {
        double total = 0;
        members.ForEach(p => total += values[p]);
        return total;
    }
}
