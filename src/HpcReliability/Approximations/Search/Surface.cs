using HpcReliability.Jobs;
using HpcReliability.Numerics;

namespace HpcReliability.Approximations.Search;

/// <summary>The model's own failure surface, against which the points found on its pieces are checked.</summary>
/// <param name="evaluator">The model.</param>
/// <param name="sign">1 if the origin is safe, -1 if it fails.</param>
/// <param name="isBlackBox">Whether points are known only as well as finite differences allow.</param>
internal sealed class Surface(ModelEvaluator evaluator, int sign, bool isBlackBox)
{
    private const int MaxCornerProbes = 16;

    // Probes go this much astray: a formula that compares like variables may fail only where they are exactly equal.
    private const double TieBreak = 1e-7;

    private readonly double margin = isBlackBox ? 1e-2 : 1e-6;

    /// <summary>The distinct candidates that are locally nearest points of the whole surface, nearest first.</summary>
    /// <param name="candidates">In any order.</param>
    /// <param name="mostTested">After so many points, one on a single smooth boundary is taken on trust.</param>
    /// <param name="budget">Once it must stop, the nearest point is enough.</param>
    public List<Candidate> DesignPointsAmong(List<Candidate> candidates, int mostTested, Budget budget)
    {
        List<Candidate> points = [];
        foreach (Candidate candidate in Candidate.NearestFirst(candidates))
        {
            if (points.Count > 0 && budget.MustStop)
            {
                break;
            }

            double same = 1e-4 * Math.Max(1, candidate.Distance);
            bool isTrusted = points.Count >= mostTested && candidate is { IsOnJump: false, Normals.Count: 1 };
            if (!points.Exists(point => point.Point.IsWithin(candidate.Point, same))
                && (isTrusted || IsDesignPoint(candidate)))
            {
                points.Add(candidate);
            }
        }

        return points;
    }

    private bool IsDesignPoint(Candidate point)
    {
        double[] at = point.Point.ToArray();
        List<double[]> normals = point.Normals.ConvertAll(normal => normal.ToArray());
        if (normals.Count == 0)
        {
            return false;
        }

        // The shortest step that takes every boundary through the point a small distance behind it.
        double step = margin * Math.Max(1, point.Distance);
        var gaps = new double[normals.Count];
        Array.Fill(gaps, 1);
        double[] inwards = QpSubproblem.Solve(new double[at.Length], gaps, [.. normals]).Step;
        Vectors.AddScaled(inwards, TieBreak, Starts.Scattered(0, inwards.Length));
        if (!IsBeyond(Vectors.Along(at, step, inwards)))
        {
            return false;
        }

        if (point.Distance <= step)
        {
            return true;
        }

        // Nothing nearby may be both beyond the surface and nearer to the origin, as it is where pieces overlap.
        double radius = point.Distance - step;
        bool isCovered = IsBeyond(Vectors.Scaled(at, radius / point.Distance));
        int probes = normals.Count > 1 ? Math.Min(normals.Count, MaxCornerProbes) : 0;
        for (int i = 0; i < probes && !isCovered; i++)
        {
            double[] across = Across(normals, i);
            isCovered = IsBeyondOnSphere(Vectors.Along(at, Math.Sqrt(margin), across))
                || (point.IsOnJump && !isBlackBox
                    && IsBeyondOnSphere(Downhill(Vectors.Along(at, step, across), across)));
        }

        return !isCovered;

        bool IsBeyondOnSphere(double[] u) =>
            IsBeyond(Vectors.Scaled(u, (point.Distance - step / 10) / Vectors.Norm(u)));
    }

    // A short step along a jump and around the origin, the way that g falls on the jump's other side.
    private double[] Downhill(double[] u, double[] across)
    {
        double[] gradient = evaluator.Gradient(u);
        List<double[]> kept = [Vectors.Scaled(u, 1 / Vectors.Norm(u))];
        Vectors.Extend(kept, across, 1e-8);
        Vectors.Orthogonalize(gradient, kept);
        return double.IsNormal(Vectors.Normalize(gradient)) ? Vectors.Along(u, -sign * Math.Sqrt(margin), gradient) : u;
    }

    // The unit direction that leaves through one boundary of a corner while it stays on the others.
    private static double[] Across(List<double[]> normals, int boundary)
    {
        List<double[]> others = [];
        for (int i = 0; i < Math.Min(normals.Count, 4 * MaxCornerProbes); i++)
        {
            if (i != boundary)
            {
                Vectors.Extend(others, normals[i], 1e-8);
            }
        }

        return Vectors.Extend(others, normals[boundary], 1e-8) ? others[^1] : normals[boundary];
    }

    private bool IsBeyond(double[] u) => evaluator.Fails(u) == sign > 0;
}
