using HpcReliability.Jobs;
using HpcReliability.Numerics;

namespace HpcReliability.Analyses.Costly;

/// <summary>
/// Spends true calls where the surrogate's sign is in doubt and that matters, as AK-MCS does (Echard, Gayton and
/// Lemaire, 2011). Its candidates come from a density that follows the surrogate, so Pf may be as small as it likes.
/// </summary>
internal sealed class Learner(TrueModel truth, Surrogate surrogate, Survey survey, Draws draws, double targetCov)
{
    /// <summary>Kriging takes the cube of this in time.</summary>
    public const int MostCalls = 400;

    // The first calls lie this far out on each axis, and a little further in random directions.
    private const double FirstRadius = 3;

    // A surrogate that never fails would lead the density ever further out. This is a Pf of 1e-33.
    private const double FurthestCentre = 12;

    // The largest weights are cut to the least of this many, so that a density is never fitted to a few samples.
    private const int Elite = 64, Resampled = 400, MostCentres = 16, MostStrays = 12;

    // A failure this far beyond the usual distance from every centre gets a component of its own.
    private const double StrayDistance = 1.5;

    // A pool with this COV, and at most so many blocks, is good enough to choose calls from.
    private const double RoughCov = 0.1;
    private const int MostAdaptations = 6, BlocksInPool = 2;

    // The density aims at a surrogate this much less sure, so that it covers the doubtful side of the surface.
    private const double Caution = 1.3;

    // The correction needs about the square of this, times the doubt over the COV, in calls. Learning ends once that
    // is a share of the calls that it has taken itself, since the doubt falls ever more slowly.
    private const double CallsPerDoubt = 3.3, ShareWorthCorrecting = 0.3;

    // A batch is this share of the calls so far: little is lost by not learning between them.
    private const double BatchShare = 0.15;
    private const int SmallestBatch = 4, CandidatesPerCall = 24;

    // Kriging is often surer than it should be. Where a margin z is beyond doubt, its sign is therefore taken to be
    // wrong with a probability of z^-4, much as by Student's t. That is looked into if it comes to a share of Pf.
    private const double BeyondDoubt = 3, TailPower = 4, WorthExploring = 0.01;
    private const int MostExplorations = 3;

    // The surrogate is surveyed anew when the calls have grown by this factor.
    private const double GrowthBetweenSurveys = 1.6;

    private Func<Mixture?, SearchDensity> density = guide => new(truth.Dimension, [], [], FirstRadius, guide);
    private int surveyed;

    /// <summary>The latest survey of the surrogate; null if its formulas need none.</summary>
    public Verification? Surveyed { get; private set; }

    /// <summary>Where the surrogate fails, as of the last pool.</summary>
    public List<double[]> Centres { get; private set; } = [];

    /// <summary>Points around which every later density has samples, whatever the surrogate says of them.</summary>
    public List<double[]> Watched { get; } = [];

    /// <summary>The origin, both ends of each of the solver's directions, and some scattered points.</summary>
    public IEnumerable<double[]> FirstPoints()
    {
        List<double[]> axes = surrogate.Directions;
        return [
            new double[truth.Dimension],
            .. axes.SelectMany(_ => (double[])[FirstRadius, -FirstRadius], (axis, far) => Vectors.Scaled(axis, far)),
            .. draws.OnSphere(axes, axes.Count + 4, double.Hypot(FirstRadius, Math.Sqrt(axes.Count)))
                .Select(u => Vectors.Scaled(u, 0.6 + 0.6 * draws.Uniform())),
        ];
    }

    /// <summary>Learns until little is in doubt twice running, or only so many calls are left.</summary>
    /// <returns>A pool of the surrogate as it then is.</returns>
    public Pool Run(long reserve, int calmRounds = 2)
    {
        // Without any failure by then, other means must look for one.
        int patience = 60 + 10 * surrogate.Directions.Count;
        for (int calm = 0; ;)
        {
            int calls = surrogate.Known.Count;
            Resurvey(calm == calmRounds - 1 ? 1 : GrowthBetweenSurveys);
            Pool pool = Adapt();
            bool hasFailed = surrogate.Known.Any(call => call.Fails);
            double correcting = Math.Pow(CallsPerDoubt * pool.Doubt / targetCov, 2);
            calm = hasFailed && (correcting <= ShareWorthCorrecting * calls || pool.Pf == 0) ? calm + 1 : 0;
            long size = Math.Min(
                Math.Max(SmallestBatch, (int)(BatchShare * calls)), Math.Min(MostCalls - calls, truth.Left - reserve));
            if (calm >= calmRounds || size <= 0 || (!hasFailed && calls >= patience))
            {
                return pool;
            }

            double[] doubts = Clipped([.. pool.Weights.Zip(
                pool.Margins, (weight, z) => Math.Log(weight) + StandardNormal.LogCdf(hasFailed ? -Math.Abs(z) : -z))]);
            surrogate.Learn(truth.At(Choose(pool, (int)size, doubts)));
            if (surrogate.Known.Count == calls)
            {
                return pool;
            }
        }
    }

    /// <summary>Makes a few calls where the surrogate is surely safe, but least so, as in a dip of g.</summary>
    /// <returns>Whether there was such a place.</returns>
    public bool Explore(Pool pool, long reserve)
    {
        int before = surrogate.Known.Count;
        for (int round = 0; round < MostExplorations && truth.Left - reserve >= SmallestBatch; round++)
        {
            double[] doubts = [.. pool.Weights.Zip(
                pool.Margins, (weight, z) => z > BeyondDoubt ? weight * Math.Pow(z, -TailPower) : 0)];
            if (!(doubts.Sum() > WorthExploring * pool.Pf * pool.Count))
            {
                break;
            }

            surrogate.Learn(truth.At(Choose(pool, SmallestBatch, doubts)));
            pool = Adapt();
        }

        return surrogate.Known.Count > before;
    }

    /// <summary>An empty pool for the density as it is.</summary>
    public Pool NewPool() => new(surrogate, density(Surveyed?.Job?.Density), draws);

    /// <summary>Surveys the surrogate, if it needs that and its calls have grown by more than a factor.</summary>
    public void Resurvey(double growth)
    {
        if (surrogate.NeedsSurvey && surrogate.Known.Count > growth * surveyed && !truth.IsStopped)
        {
            (Surveyed, surveyed) = (survey.Of(surrogate.AsModel()), surrogate.Known.Count);
        }
    }

    // Population Monte Carlo with clipped weights (Koblents and Miguez, 2015). While few samples fail, the weights rank
    // the others by their margins, and so lead towards failure as the levels of the cross-entropy method do.
    private Pool Adapt()
    {
        for (int round = 1; ; round++)
        {
            Pool pool = NewPool();
            while (pool.Count < BlocksInPool * SearchDensity.BlockSize)
            {
                pool.Grow();
            }

            double[] weights = Clipped([.. pool.Weights.Zip(
                pool.Margins, (weight, z) => Math.Log(weight) + StandardNormal.LogCdf(-z / Caution))]);
            Fit(pool, weights);
            if (pool.Cov <= RoughCov || round == MostAdaptations || truth.IsStopped)
            {
                return pool;
            }
        }
    }

    private static double[] Clipped(double[] logs)
    {
        double cut = logs.OrderDescending().ElementAt(Elite - 1);
        return Array.ConvertAll(logs, log => log >= cut ? 1 : Math.Exp(log - cut));
    }

    private void Fit(Pool pool, double[] weights)
    {
        double[][] points = Array.ConvertAll(draws.Resample(weights, Resampled), pool.Point);
        double effective = Math.Pow(weights.Sum() / Vectors.Norm(weights), 2);
        int count = (int)Math.Clamp(Math.Min(effective, Resampled) / (truth.Dimension + 4), 1, MostCentres);

        // The root keeps a minor region well sampled.
        List<(double[] U, double Weight)> centres = KMeans.Of(points, count, draws).ConvertAll(group => (
            Vectors.Scaled(group.Centre, Math.Min(1, FurthestCentre / Vectors.Norm(group.Centre))),
            Math.Sqrt(group.Members.Count)));
        double radius = centres.Min(centre => Vectors.Norm(centre.U));
        double usual = Math.Sqrt(truth.Dimension) + StrayDistance;
        List<double[]> near = centres.ConvertAll(centre => centre.U), strays = [];
        foreach (double[] u in from call in surrogate.Known where call.Fails orderby Vectors.Norm(call.U) select call.U)
        {
            if (strays.Count < MostStrays && !Vectors.AnyNear(near, u, usual))
            {
                strays.Add(u);
                near.Add(u);
            }
        }

        Centres = centres.ConvertAll(centre => centre.U);
        density = guide => new(truth.Dimension, centres, [.. strays, .. Watched], Math.Max(radius, FirstRadius), guide);
    }

    // The most doubtful point of each group, among candidates that are drawn by how much their doubt matters.
    private IEnumerable<double[]> Choose(Pool pool, int count, double[] doubts)
    {
        int[] places = [.. draws.Resample(doubts, CandidatesPerCall * count).Distinct()];
        double[][] points = Array.ConvertAll(places, pool.Point);
        return KMeans.Of(points, count, draws)
            .Select(group => points[group.Members.MinBy(member => Math.Abs(pool.Margins[places[member]]))]);
    }
}
