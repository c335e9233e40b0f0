using HpcReliability.Numerics;

namespace HpcReliability.Approximations.Search;

// Where the searches after the first one start.
internal sealed partial class MultiStart
{
    // Mirror images are tried in this many coordinates, and of this many points.
    private const int MirroredCoordinates = 6, MirroredPoints = 32;

    // Beyond this many coordinates, a few hundred points say nothing about a sphere.
    private const int MaxProbedCoordinates = 10, MaxProbes = 256, MaxProbeSearches = 6;

    // With fewer coordinates, the axes and the scattered starts come near every term's direction.
    private const int FewestCoordinatesOfTerms = 4, MostTerms = 12;

    // How far out to probe while no point is known.
    private const double FurthestProbe = 10;

    // A coordinate is mirrored from this size, and the image is pushed out by a factor so that it lies in the region.
    private const double LeastMirrored = 0.5, MirrorPush = 1.15;

    private void Explore(double radius, int starts)
    {
        bool isCostly = Evaluator.Tape.HasCalls;
        if (isCostly && found.Count > 0)
        {
            StartIfUnexplained(Vectors.Scaled(known[0], -radius / Math.Max(Vectors.Norm(known[0]), 1e-9)));
            for (int axis = 0; axis < 2 * Dimension; axis++)
            {
                StartIfUnexplained(Starts.OnAxis(axis, Dimension, 1.3 * radius));
            }

            return;
        }

        starts = isCostly ? Math.Min(starts, 2) : starts;
        int axes = Math.Min(2 * Dimension, Math.Max(starts / 2, starts - 16));
        foreach (int axis in MostPromisingAxes(axes, radius))
        {
            StartAt(Starts.OnAxis(axis, Dimension, radius));
        }

        if (known.Count > 0)
        {
            StartAt(Vectors.Scaled(known[0], -1));
        }

        for (int k = 0; k < Math.Min(starts - axes, 4 * (Dimension - 1)); k++)
        {
            StartAt(Vectors.Scaled(Starts.Scattered(k / 2, Dimension), k % 2 == 0 ? radius : -0.7 * radius));
        }
    }

    private void ExploreTerms()
    {
        if (constraints is not [var only] || Dimension < FewestCoordinatesOfTerms || Evaluator.Tape.HasCalls)
        {
            return;
        }

        double radius = Math.Min(reach, 2 * FurthestProbe);
        foreach (double[] direction in TermDirections.Of(graph, only.Node, Evaluator.Inputs, MostTerms))
        {
            double[] ahead = Vectors.Scaled(direction, radius), behind = Vectors.Scaled(direction, -radius);
            StartAt(Excess(ahead) <= Excess(behind) ? ahead : behind);
        }
    }

    private int[] MostPromisingAxes(int count, double radius)
    {
        var axes = new int[2 * Dimension];
        var excesses = new double[axes.Length];

        // Ranking costs one evaluation for each axis, which must stay small beside the searches themselves.
        bool ranks = count < axes.Length && axes.Length <= 100 * count;
        for (int axis = 0; axis < axes.Length; axis++)
        {
            double excess = ranks && !budget.MustStop ? Excess(Starts.OnAxis(axis, Dimension, radius)) : axis;
            (axes[axis], excesses[axis]) = (axis, double.IsNaN(excess) ? double.MaxValue : excess);
        }

        Array.Sort(excesses, axes);
        return axes[..count];
    }

    // From deep inside the region, or where g is undefined, a first step could land anywhere: go back to the boundary.
    private void StartAt(double[] start)
    {
        if (budget.MustStop)
        {
            return;
        }

        double outside = 0, inside = 1, excess = Excess(start);
        for (int halving = 0; halving < 6 && !(excess > 0) && !budget.MustStop; halving++)
        {
            double middle = (outside + inside) / 2;
            double there = Excess(Vectors.Scaled(start, middle));
            if (there <= 0 || (double.IsNaN(there) && double.IsNaN(excess)))
            {
                (inside, excess) = (middle, there);
            }
            else
            {
                outside = middle;
            }
        }

        Descend(Vectors.Scaled(start, double.IsNaN(excess) ? outside : inside));
    }

    // No gradient leads to a narrow dip in g, or out of a plateau. Single calls, nearest first, may still hit one.
    private void ProbeForIslands(double affordableSearches)
    {
        if (Evaluator.Tape.HasCalls || Dimension > MaxProbedCoordinates)
        {
            return;
        }

        int probes = (int)Math.Min(10 * affordableSearches, Math.Min(MaxProbes, 32 * Dimension * Dimension));
        double furthest = Math.Min(reach, FurthestProbe);
        for (int k = 0, searches = 0; k < probes && searches < MaxProbeSearches; k++)
        {
            double radius = furthest * Math.Sqrt((k + 1.0) / probes);
            double[] probe = Vectors.Scaled(Starts.Scattered(k / 2, Dimension), k % 2 == 0 ? radius : -radius);
            searches += radius <= reach && StartIfUnexplained(probe) ? 1 : 0;
        }
    }

    // Products, squares and abs make g symmetric in the signs of one or two coordinates, or nearly so.
    private void ExploreMirrorImages(int starts)
    {
        for (int k = 0; k < Math.Min(known.Count, Math.Min(starts, MirroredPoints)); k++)
        {
            double[] point = known[k], sizes = Array.ConvertAll(point, coordinate => -Math.Abs(coordinate));
            int[] largest = [.. Enumerable.Range(0, Dimension)];
            Array.Sort(sizes, largest);
            for (int i = 0; i < Math.Min(Dimension, MirroredCoordinates) && sizes[i] < -LeastMirrored; i++)
            {
                for (int j = 0; j <= i; j++)
                {
                    double[] image = Vectors.Scaled(point, MirrorPush);
                    (image[largest[i]], image[largest[j]]) = (-image[largest[i]], -image[largest[j]]);
                    StartIfUnexplained(image);
                }
            }
        }
    }

    // One call, and a search only if the probe is in the region although it lies behind no known point.
    private bool StartIfUnexplained(double[] probe)
    {
        bool isExplained = known.Exists(point => Vectors.Dot(point, probe) > Vectors.Dot(point, point));
        if (isExplained || budget.MustStop || !(Excess(probe) <= 0))
        {
            return false;
        }

        StartAt(probe);
        return true;
    }
}
