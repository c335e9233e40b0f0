using HpcReliability.Approximations.HalfSpaces;
using HpcReliability.Approximations.Search;
using HpcReliability.Compilation;
using HpcReliability.Compilation.Branches;
using HpcReliability.Jobs;
using HpcReliability.Numerics;

namespace HpcReliability.Approximations;

/// <summary>
/// The first-order reliability method: the points of the failure surface that lie nearest to the origin.
/// </summary>
internal static class Form
{
    // Operations of the graph that may be spent on starts: some tens of milliseconds. Small models need far less.
    private const double FullWork = 2e7, FollowingWork = 2e6;

    private const double BesideOrigin = 1e-10;

    // A listed point has three numbers for each variable. All points are listed up to about 100 MB, which is a chain
    // of 2,000 links. Beyond that only the nearest are, with few enough coordinates to be printed.
    private const int MostCoordinates = 4_200_000, CoordinatesOfNearest = 200_000, FewestListed = 8;

    /// <summary>Searches for every design point that matters.</summary>
    /// <param name="budget">Counts the calls. If it must stop, the result holds the points found so far.</param>
    /// <param name="model">The model. To solve one mode, pass a copy with that node as its system.</param>
    /// <param name="extraStarts">Further points u to search from, such as failures that sampling has found.</param>
    /// <param name="share">The part of the usual work that it may spend on starts of its own.
    /// With 0, a costly model is searched only from the extra starts, or else from the origin.</param>
    public static FormResult Solve(
        Budget budget, CompiledModel model, IReadOnlyList<double[]>? extraStarts = null, double share = 1) =>
        Search(budget, model, extraStarts ?? [], share * FullWork);

    /// <summary>
    /// Solves a model that differs a little from one already solved. It starts from the old design points, and still
    /// looks for new ones, though less widely than <see cref="Solve"/> if the model is large.
    /// </summary>
    public static FormResult Follow(Budget budget, CompiledModel model, FormResult? previous)
    {
        List<double[]> starts = [];
        foreach (DesignPoint point in previous?.DesignPoints ?? [])
        {
            if (point.U.Count == model.Dimension)
            {
                starts.Add([.. point.U]);
            }
        }

        return Search(budget, model, starts, starts.Count > 0 ? FollowingWork : FullWork);
    }

    /// <summary>The probability beyond any of some planes; null if the run must stop first.</summary>
    /// <param name="budget">The run's.</param>
    /// <param name="planes">One through each design point.</param>
    /// <param name="sign">-1 if the origin fails. Then the safe sides unite, and so the failing ones intersect.</param>
    public static double? PfOfAll(Budget budget, HalfSpace[] planes, int sign)
    {
        const double Tolerance = 3e-4;
        return Multinormal.Of(budget, Multinormal.Joined(planes.Length, needsAll: sign < 0), planes, Tolerance)?.Value;
    }

    private static FormResult Search(
        Budget budget, CompiledModel model, IReadOnlyList<double[]> hints, double work)
    {
        using Budget.Scope phase = budget.Begin("searching for design points");
        var evaluator = new ModelEvaluator(budget, model);
        var origin = new double[model.Dimension];

        // If the origin fails, the nearest safe point is sought instead, and beta is negative. A failure that rests
        // on like variables being exactly equal there does not count.
        int sign = evaluator.Fails(origin) && evaluator.G(origin) != 0
            && evaluator.Fails(Vectors.Scaled(Starts.Scattered(0, origin.Length), BesideOrigin)) ? -1 : 1;
        if (budget.MustStop)
        {
            return new FormResult();
        }

        var builder = new RegionBuilder(model);
        var search = new RegionSearch(budget, builder, hints, work);
        List<Candidate> candidates = search.Run(builder.Build(sign) is not Union { Parts: [] } and var region
            ? region
            : new Constraint(model.System, sign)); // It may still fail beyond all probability.
        candidates.AddRange(DomainEdges.Nearest(budget, model, evaluator, builder, search.Reach));

        int listed = (long)candidates.Count * model.Dimension <= MostCoordinates
            ? candidates.Count
            : Math.Max(FewestListed, CoordinatesOfNearest / model.Dimension);
        List<Candidate> points =
            new Surface(evaluator, sign, model.IsBlackBox).DesignPointsAmong(candidates, listed, budget);
        Relevance.Trim(points);
        if (points.Count == 0)
        {
            return new FormResult();
        }

        listed = Math.Min(listed, points.Count);
        HalfSpace[] planes = [.. points.ConvertAll(point => PlaneOf(point, sign))];
        List<DesignPoint> designPoints = points[..listed].ConvertAll(point => Describe(point, sign, evaluator) with
        {
            LimitStates =
                [.. point.Modes.Where(_ => model.Names.Modes.Count > 0).Select(mode => model.Names.Modes[mode])],
        });
        return new FormResult
        {
            DesignPoints = designPoints,
            Pf = StandardNormal.Cdf(-designPoints[0].Beta),
            PfAllPoints = points.Count > 1 ? PfOfAll(budget, planes, sign) : null,
            Unlisted = listed < points.Count ? UnlistedPoints.Of(planes, listed) : null,
        };
    }

    // At beta = 0 the point has no direction, but the surface still has a normal. Adding zero turns -0 into 0.
    private static HalfSpace PlaneOf(Candidate point, int sign) => new(
        sign * point.Distance + 0,
        point.Distance > 1e-12 ? point.Point.Scaled(1 / (sign * point.Distance)) : point.Normals[0].Scaled(-sign));

    private static DesignPoint Describe(Candidate point, int sign, ModelEvaluator evaluator)
    {
        HalfSpace plane = PlaneOf(point, sign);
        double[] u = point.Point.ToArray();
        return new DesignPoint
        {
            Beta = plane.Beta,
            U = u,
            X = evaluator.X(u),
            Alpha = plane.Normal.ToArray(),
            IsCorner = point.IsCorner,
        };
    }
}
