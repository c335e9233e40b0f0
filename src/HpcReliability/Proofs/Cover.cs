using System.Runtime.InteropServices;
using HpcReliability.Compilation;
using HpcReliability.Jobs;

namespace HpcReliability.Proofs;

/// <summary>
/// Boxes of standard normal space that hold every point which fails. Interval arithmetic proves a box safe, which
/// drops it, or proves that all of it fails; the others stay open, and are cut. So at any moment the probability of
/// the failing boxes bounds Pf from below, and that of all boxes from above.
/// </summary>
/// <remarks>
/// If the model does not say what NaN means, a box where g may be NaN stays open, so the bounds hold either way.
/// </remarks>
internal sealed class Cover
{
    // For the rounding of the sides' probabilities and of their sums, and for all that has underflowed.
    private const double MassMargin = 1e-6, Underflow = 1e-307;

    // In the unit of IntervalTape.Cost: what a box costs beside its formula, and a new side beside its table.
    private const int CostOfBox = 12, CostOfSide = 60;

    // The boxes and their sides may take 128 MB. A box also has a word for each axis, and a side its bounds.
    private const int MostWords = 32_000_000, WordsOfBox = 8, WordsOfSide = 32, WordsOfBounds = 6;

    // A box that one round has cut so often waits for the next, which keeps the stack small.
    private const int MostDepth = 200;

    // The budget is asked after so much work: about a millisecond.
    private const double WorkOfLook = 5e4;

    private readonly IntervalTape tape;
    private readonly UndefinedSamples undefined;
    private readonly double tail;
    private readonly List<Side> sides = [];
    private readonly int[] present;
    private readonly double[] blame;
    private double nearestFailing = double.PositiveInfinity, workLimit, nextLook;
    private long wordsOfSides;

    /// <param name="model">One without delegates.</param>
    /// <param name="tail">Each coordinate's tails beyond this are cut off first. Any value gives true bounds.</param>
    /// <param name="undefined">What NaN means, if not what the model says.</param>
    public Cover(CompiledModel model, double tail, UndefinedSamples? undefined = null)
    {
        (tape, this.tail) = (new IntervalTape(model.Graph, model.System), tail);
        this.undefined = undefined ?? model.Undefined;
        (present, blame) = (new int[Inputs.Length], new double[Inputs.Length]);
        (Open, Failing) = (new BoxList(Inputs.Length), new BoxList(Inputs.Length));
        for (int axis = 0; axis < present.Length; axis++)
        {
            present[axis] = AddSide(axis, -Side.Reach, Side.Reach);
        }

        Examine(new Demand(new Budget(), _ => false), 0);
    }

    /// <summary>The coordinates that g depends on, which are the axes of the boxes.</summary>
    public int[] Inputs => tape.Inputs;

    public IReadOnlyList<Side> Sides => sides;

    public BoxList Open { get; }

    public BoxList Failing { get; }

    /// <summary>What has been spent, in the unit of <see cref="IntervalTape.Cost"/>.</summary>
    public double Work { get; private set; }

    /// <summary>Whether no point fails, as far as double precision has any probability.</summary>
    public bool IsEmpty => Open.Count + Failing.Count == 0;

    public double Mass => Open.Mass + Failing.Mass;

    /// <summary>A probability that has underflowed is still above 0.</summary>
    public Interval PfBounds => IsEmpty
        ? new(0, 0)
        : new(
            Math.Max(Failing.Mass * (1 - MassMargin) - Underflow, 0),
            Math.Min(Mass * (1 + MassMargin) + Underflow, 1));

    /// <summary>No point nearer to the origin fails.</summary>
    public double BetaLower => Math.Min(Math.Sqrt(Math.Min(Open.Nearest, nearestFailing)) * (1 - 1e-12), Side.Reach);

    /// <summary>The nearest point that is proved to fail, along the axes; null if there is none.</summary>
    public double[]? NearestFailure { get; private set; }

    private bool HasRoom =>
        (long)(Open.Count + Failing.Count) * (present.Length + WordsOfBox) + wordsOfSides < MostWords;

    /// <summary>
    /// Cuts the heaviest boxes until all are half as heavy. Returns whether another round could help.
    /// </summary>
    public bool Refine(Budget budget, double workInAll)
    {
        double heavy = Open.Heaviest / 2;
        return Round(budget, workInAll, box => box.Mass > heavy) && Open.Heaviest > 0;
    }

    /// <summary>Raises <see cref="BetaLower"/> in steps towards a distance, or to the nearest failure.</summary>
    public void Approach(Budget budget, double workInAll, double distance, double tolerance, double longestStep = 1)
    {
        double Goal() => Math.Min(distance, Math.Sqrt(nearestFailing));

        for (double reached = -1; BetaLower > reached && BetaLower < Goal() - tolerance;)
        {
            reached = BetaLower;
            double radius = reached + Math.Min((Goal() - reached) / 4, longestStep);
            if (!Round(budget, workInAll, box => Math.Sqrt(box.Nearest) < Math.Min(radius, Goal() - tolerance)))
            {
                return;
            }
        }
    }

    // Depth first, so that only one side changes from each box to the next.
    private bool Round(Budget budget, double workInAll, Func<Box, bool> needsCut)
    {
        if (Work >= workInAll || !HasRoom || budget.MustStop)
        {
            return false;
        }

        workLimit = workInAll;
        var demand = new Demand(budget, needsCut);
        int count = Open.Count;
        for (int i = 0; i < count; i++)
        {
            if (Cuts(Open[i], demand))
            {
                Open.SidesOf(i).CopyTo(present);
                for (int axis = 0; axis < present.Length; axis++)
                {
                    tape.Set(axis, sides[present[axis]].Values);
                }

                Cut(Open[i].Axis, demand, 0);
                Open.Drop(i);
            }
        }

        Open.Compact();
        Work += count / 2;
        return Work < workLimit;
    }

    private bool Cuts(Box box, Demand demand)
    {
        if (Work >= nextLook)
        {
            (nextLook, workLimit) = (Work + WorkOfLook, demand.Budget.MustStop ? 0 : workLimit);
        }

        return box.Axis >= 0 && Work < workLimit && HasRoom && demand.NeedsCut(box);
    }

    private void Cut(int axis, Demand demand, int depth)
    {
        int whole = present[axis];
        Side side = sides[whole];
        if (side.Parts == 0)
        {
            side.Parts = AddSide(axis, side.From, side.Cut);
            AddSide(axis, side.Cut, side.To);
        }

        for (int part = side.Parts; part < side.Parts + 2; part++)
        {
            tape.Set(axis, sides[present[axis] = part].Values);
            Examine(demand, depth + 1);
        }

        tape.Set(axis, sides[present[axis] = whole].Values);
    }

    private void Examine(Demand demand, int depth)
    {
        Work += tape.Cost + CostOfBox;
        Bounds g = tape.Evaluate();
        if (g.Low > 0 && (!g.MayBeNaN || undefined == UndefinedSamples.Safe))
        {
            return;
        }

        double mass = 1, nearest = 0;
        ReadOnlySpan<Side> all = CollectionsMarshal.AsSpan(sides);
        foreach (int side in present)
        {
            (mass, nearest) = (mass * all[side].Mass, nearest + all[side].Nearest * all[side].Nearest);
        }

        if (g.High <= 0 && (!g.MayBeNaN || undefined == UndefinedSamples.Fails))
        {
            Failing.Add(new Box(mass, nearest, -1), present);
            if (nearest < nearestFailing)
            {
                (nearestFailing, NearestFailure) = (nearest, Array.ConvertAll(present, side => sides[side].Nearest));
            }

            return;
        }

        // A box where g is NaN throughout will never be decided.
        var box = new Box(mass, nearest, g.Low > g.High ? -1 : AxisToCut(all));
        if (depth < MostDepth && Cuts(box, demand))
        {
            Cut(box.Axis, demand, depth);
        }
        else
        {
            Open.Add(box, present);
        }
    }

    private int AxisToCut(ReadOnlySpan<Side> all)
    {
        tape.Blame(blame);
        (int best, double most) = (-1, 0);
        for (int axis = 0; axis < blame.Length; axis++)
        {
            // The small term gives every axis its turn in the end, should the blame be wrong.
            Side side = all[present[axis]];
            double score = (blame[axis] > 0 ? blame[axis] * side.Worth : 0) + 1e-6 * (side.To - side.From);
            score = side.IsUntrimmed ? 2 + score : side.CanBeCut ? score : 0;
            (best, most) = score > most * (1 + 1e-9) ? (axis, score) : (best, most);
        }

        return best;
    }

    private int AddSide(int axis, double from, double to)
    {
        Work += CostOfSide;
        sides.Add(new Side(from, to, tape.Along(axis, from, to), tail));
        wordsOfSides += WordsOfSide + WordsOfBounds * sides[^1].Values.Length;
        return sides.Count - 1;
    }

    /// <summary>What one round is asked to cut, and until when.</summary>
    private sealed record Demand(Budget Budget, Func<Box, bool> NeedsCut);
}
