using HpcReliability.Jobs;
using HpcReliability.Numerics;

namespace HpcReliability.Sampling.Fitting;

/// <summary>
/// Fits a set of normal components to particles: adds some where they are poorly covered, then moves them all.
/// </summary>
internal static class MixtureFit
{
    // A point whose weight is this many times Pf would be sampled that many times too seldom.
    private const double PoorlyCovered = 40;

    // Poorly covered points are worth a component once they add this much to the relative variance.
    private const double WorthAdding = 0.5;

    // Every component is evaluated at every sample.
    private const int AlwaysRoomFor = 4, MostAddedAtOnce = 24, MostComponents = 96;

    // Sharing this part equally costs at most 1 / 0.85, and keeps a component whose mass is underrated in play.
    private const double ShareByMass = 0.85, EqualShare = 0.15;

    // Excesses this close are equal, so that last digits, which differ between vector widths, do not pick the seed.
    private const double TiedExcess = 1e-9;

    // A new component starts well above the mass at which it would be dropped. That mass and the lightest point that is
    // worth covering are parts of an equal share: all that is left out adds up to less than that part of Pf.
    private const double LeastNewMass = 1e-3, NegligibleComponent = 1e-4, NegligiblePoint = 1e-6;

    // A component is fitted to the points for which it is responsible, and whose squared weight does not underflow.
    private const double LeastResponsibility = 0.01, LeastWeight = 1e-100;

    // A component's earlier mass counts as this many independent points.
    private const double PriorPointsOfMass = 20;

    // A unit normal at c has a density above the standard one where u.c > c.c / 2. A cluster lies safely within that.
    private const double LeastProjection = 0.7;
    private const int ClusterPasses = 5;

    // In many dimensions a cluster starts from the nearest 1 in 32 points, and enough to cut their noise to a quarter.
    // The margin keeps copies of a point, which Markov chains make, on the same side of the threshold.
    private const int FewestNeighbours = 20, PointsPerNeighbour = 32;
    private const double TiedProjection = 1e-6;

    // With less independence, a cluster's centre would be taken for noise; with the second value, nothing is.
    private const double LeastIndependence = 0.2, Noiseless = 1e9;

    /// <summary>
    /// The components alone, with shares that favour the small ones, as minimising the variance does.
    /// </summary>
    public static List<Component> Components(List<Gaussian> gaussians, double total)
    {
        double mass = 0;
        gaussians.ForEach(gaussian => mass += gaussian.Mass);
        double equal = EqualShare / gaussians.Count;
        return gaussians.ConvertAll(
            gaussian => gaussian.ToComponent(total * (ShareByMass * gaussian.Mass / mass + equal)));
    }

    /// <summary>The share of the particles' probability that the components cover poorly.</summary>
    public static double Uncovered(List<Gaussian> gaussians, WeightedParticles particles)
    {
        double mass = 0;
        UncoveredPoints(gaussians, particles, out _).ForEach(p => mass += particles.Weights[p]);
        return mass;
    }

    /// <summary>A single component for all the particles.</summary>
    public static List<Gaussian> One(WeightedParticles particles)
    {
        var fit = new GaussianFit([.. particles.Points], [.. particles.Weights], particles.Independence);
        return [fit.Improve(Gaussian.At(new double[particles.Points[0].Length], 1), 1).Rounded()];
    }

    /// <summary>Adds a component for each cluster of poorly covered points.</summary>
    public static List<Gaussian> Grow(List<Gaussian> gaussians, WeightedParticles particles)
    {
        List<Gaussian> grown = [.. gaussians];
        List<int> open = UncoveredPoints(grown, particles, out double[] excess);
        int most = Math.Clamp(MostComponents, gaussians.Count + AlwaysRoomFor, gaussians.Count + MostAddedAtOnce);
        while (grown.Count < most && Total(excess, open) > WorthAdding)
        {
            int seed = open[0];
            open.ForEach(p => seed = excess[p] > excess[seed] * (1 + TiedExcess) ? p : seed);
            (double[] centre, List<int> members) = ClusterAround(particles, open, seed, WeightCap(particles));
            grown.Add(Gaussian.At(centre, Math.Max(Total(particles.Weights, members), LeastNewMass)).Rounded());
            var taken = new HashSet<int>(members) { seed };
            open.RemoveAll(taken.Contains);
        }

        return grown;
    }

    /// <summary>One step of expectation maximisation. Components that explain next to nothing are dropped.</summary>
    public static List<Gaussian> EmStep(List<Gaussian> gaussians, WeightedParticles particles)
    {
        var mixture = new Mixture(Components(gaussians, 1), 0);
        List<double[]>[] points = Array.ConvertAll(mixture.Components, _ => new List<double[]>());
        List<double>[] weights = Array.ConvertAll(mixture.Components, _ => new List<double>());
        double[] shares = new double[gaussians.Count], masses = new double[gaussians.Count];
        double cap = WeightCap(particles);
        for (int p = 0; p < particles.Count; p++)
        {
            HostDensity.LogWeight(mixture, particles.Points[p], shares);
            for (int k = 0; k < shares.Length; k++)
            {
                masses[k] += shares[k] * particles.Weights[p];
                if (shares[k] > LeastResponsibility && particles.Weights[p] > LeastWeight)
                {
                    points[k].Add(particles.Points[p]);
                    weights[k].Add(shares[k] * Math.Min(particles.Weights[p], cap));
                }
            }
        }

        // Among many components each has few points, and its earlier mass is the better guess.
        double independent = particles.Count * particles.Independence;
        double trust = independent / (independent + PriorPointsOfMass * gaussians.Count);
        var moved = new List<Gaussian>();
        for (int k = 0; k < gaussians.Count; k++)
        {
            double mass = trust * masses[k] + (1 - trust) * gaussians[k].Mass;
            if (mass > NegligibleComponent / gaussians.Count)
            {
                Gaussian gaussian = points[k].Count > 1
                    ? new GaussianFit(points[k], weights[k], particles.Independence).Improve(gaussians[k], mass)
                    : gaussians[k] with { Mass = mass };
                moved.Add(gaussian.Rounded());
            }
        }

        return moved;
    }

    /// <summary>
    /// The largest sqrt(n) / 2 weights are cut down to one level, or a few points would decide the whole fit. Their
    /// share of the points vanishes as n grows, and so does the bias.
    /// </summary>
    public static double WeightCap(WeightedParticles particles)
    {
        double[] sorted = [.. particles.Weights];
        Array.Sort(sorted);
        return sorted[^Math.Max(1, (int)Math.Sqrt(sorted.Length) / 2)];
    }

    /// <param name="gaussians">The components.</param>
    /// <param name="particles">The points.</param>
    /// <param name="excess">What each point adds to the relative variance.</param>
    private static List<int> UncoveredPoints(List<Gaussian> gaussians, WeightedParticles particles, out double[] excess)
    {
        var open = new List<int>();
        excess = gaussians.Count == 0
            ? Array.ConvertAll(particles.Weights, _ => 2 * PoorlyCovered)
            : particles.RelativeWeights(new Mixture(Components(gaussians, 1), 0), particles.LogProbability);
        for (int p = 0; p < particles.Count; p++)
        {
            if (excess[p] > PoorlyCovered && particles.Weights[p] > NegligiblePoint / particles.Count)
            {
                open.Add(p);
            }

            excess[p] *= particles.Weights[p];
        }

        return open;
    }

    /// <summary>
    /// The points that lie in the seed's direction, and their centre. In many dimensions a single point is mostly
    /// noise, so the search starts from those most like it, and the direction sharpens as it is averaged.
    /// </summary>
    private static (double[] Centre, List<int> Members) ClusterAround(
        WeightedParticles particles, List<int> open, int seed, double cap)
    {
        double[] centre = particles.Points[seed], origin = new double[centre.Length];
        List<int> members = [seed];

        // In a few dimensions noise in the centre does no harm, and none is filtered out.
        bool isNoisy = centre.Length > GaussianFit.FewDimensions;
        double independence = isNoisy ? Math.Max(particles.Independence, LeastIndependence) : Noiseless;
        for (int pass = 0; pass < ClusterPasses; pass++)
        {
            double[] direction = centre, projections = new double[particles.Count];
            open.ForEach(p => projections[p] = Vectors.Dot(particles.Points[p], direction));
            double threshold = LeastProjection * Vectors.Dot(centre, centre);
            if (pass == 0 && isNoisy)
            {
                double[] sorted = [.. open.ConvertAll(p => projections[p])];
                Array.Sort(sorted);
                int neighbours = Math.Max(FewestNeighbours, sorted.Length / PointsPerNeighbour);
                threshold = Math.Min(threshold, sorted[^Math.Min(sorted.Length, neighbours)] - TiedProjection);
            }

            List<int> near = open.FindAll(p => projections[p] >= threshold);
            if (near.Count == 0)
            {
                break;
            }

            members = near;
            List<double> capped = near.ConvertAll(p => Math.Min(particles.Weights[p], cap));
            centre = new GaussianFit(near.ConvertAll(p => particles.Points[p]), capped, independence).Mean(origin);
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
