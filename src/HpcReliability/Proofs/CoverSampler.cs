using System.Runtime.CompilerServices;
using HpcReliability.Compilation;
using HpcReliability.Jobs;

namespace HpcReliability.Proofs;

/// <summary>Standard normal samples within a <see cref="Cover"/>, whose failures have equal weights.</summary>
/// <param name="Mass">The probability of the cover.</param>
/// <param name="Samples">How many were drawn.</param>
/// <param name="Undefined">For how many g was NaN.</param>
/// <param name="Failures">Independent points of the failure region, as a sample of all of it.</param>
internal sealed record CoverSample(double Mass, long Samples, long Undefined, List<double[]> Failures)
{
    public double Pf => Mass * Failures.Count / Math.Max(Samples, 1);
}

/// <summary>Crude sampling that leaves out only what is proved safe, and so can miss nothing.</summary>
internal sealed class CoverSampler
{
    // Samples are drawn in rounds of a fixed size, so their number does not depend on the threads.
    private const int SamplesInTask = 1024, MostTasksInRound = 64;

    private readonly Cover cover;
    private readonly CompiledModel model;
    private readonly Side whole = new(-Side.Reach, Side.Reach, [], 0);
    private readonly double[] reached;

    /// <param name="cover">The boxes.</param>
    /// <param name="model">Whose they are.</param>
    /// <param name="chooses">
    /// Says which of some points are wanted. If given, only the boxes are sampled whose nearest or median point is.
    /// </param>
    public CoverSampler(Cover cover, CompiledModel model, Func<double[][], bool[]>? chooses = null)
    {
        (this.cover, this.model, reached) = (cover, model, new double[cover.Open.Count + cover.Failing.Count]);
        bool[]? nearest = chooses?.Invoke(PointsOfBoxes(side => side.Nearest));
        bool[]? median = chooses?.Invoke(PointsOfBoxes(side => side.Draw(0.5)));
        double total = 0;
        for (int box = 0; box < reached.Length; box++)
        {
            double mass = (box < cover.Open.Count ? cover.Open[box] : cover.Failing[box - cover.Open.Count]).Mass;
            reached[box] = total += nearest is null || nearest[box] || median![box] ? mass : 0;
        }

        Mass = chooses is null ? cover.Mass : total;
    }

    /// <summary>The probability of the boxes that are sampled.</summary>
    public double Mass { get; }

    /// <summary>In the unit of <see cref="Cover.Work"/>.</summary>
    public static double CostOfSample(CompiledModel model) => 10 + 4 * model.Dimension + model.Graph.Count / 16;

    /// <summary>Samples until so many have failed, or the most have been drawn.</summary>
    public CoverSample Run(IHostBackend host, Budget budget, RandomBits bits, int failures, double most)
    {
        var found = new CoverSample(Mass, 0, 0, []);
        while (found.Failures.Count < failures && found.Samples < most && Mass > 0 && !budget.MustStop)
        {
            double needed = (failures - found.Failures.Count) * (found.Samples + 1.0) / (found.Failures.Count + 1);
            int tasks =
                (int)Math.Min(Math.Ceiling(Math.Min(needed, most - found.Samples) / SamplesInTask), MostTasksInRound);
            long first = found.Samples, undefined = 0;
            PointSet[] sets = host.SideBySide(model, tasks, (_, task) => Draw(bits, first + task * SamplesInTask));
            foreach (PointSet points in sets)
            {
                foreach ((int point, double g) in host.Evaluate(model, points).Index())
                {
                    undefined += double.IsNaN(g) ? 1 : 0;
                    if (model.Fails(g))
                    {
                        found.Failures.Add(points.Point(point, 0, model.Dimension));
                    }
                }
            }

            found = found with { Samples = first + tasks * SamplesInTask, Undefined = found.Undefined + undefined };
        }

        budget.CountCalls(found.Samples);
        return found;
    }

    private ReadOnlySpan<int> SidesOf(int box) =>
        box < cover.Open.Count ? cover.Open.SidesOf(box) : cover.Failing.SidesOf(box - cover.Open.Count);

    private double[][] PointsOfBoxes(Func<Side, double> within)
    {
        double[] ofSides = [.. cover.Sides.Select(within)];
        var points = new double[reached.Length][];
        for (int box = 0; box < points.Length; box++)
        {
            points[box] = new double[model.Dimension];
            ReadOnlySpan<int> sides = SidesOf(box);
            for (int axis = 0; axis < sides.Length; axis++)
            {
                points[box][cover.Inputs[axis]] = ofSides[sides[axis]];
            }
        }

        return points;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private PointSet Draw(RandomBits bits, long first)
    {
        var points = new PointSet(model.Dimension, SamplesInTask);
        int[] axisOf = new int[model.Dimension];
        for (int i = 0; i < axisOf.Length; i++)
        {
            axisOf[i] = Array.BinarySearch(cover.Inputs, i);
        }

        for (int point = 0; point < SamplesInTask; point++)
        {
            ulong key = bits.KeyOf(first + point);
            int box = Array.BinarySearch(reached, RandomBits.Uniform(RandomBits.Word(key, 0)) * reached[^1]);
            box = Math.Min(box < 0 ? ~box : box, reached.Length - 1);
            ReadOnlySpan<int> sides = SidesOf(box);
            for (int i = 0; i < axisOf.Length; i++)
            {
                Side side = axisOf[i] < 0 ? whole : cover.Sides[sides[axisOf[i]]];
                points.Values[i * SamplesInTask + point] = side.Draw(RandomBits.Uniform(RandomBits.Word(key, 1 + i)));
            }
        }

        return points;
    }
}
