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
    // For the rounding of the sides' probabilities, and of their sums.
    private const double MassMargin = 1e-6;

    // In the unit of IntervalTape.Cost: what a box costs beside its formula, and a new side beside its table.
    private const int CostOfBox = 12, CostOfSide = 60;

    // The boxes may take about 130 MB.
    private const int MostWords = 32_000_000, WordsOfBox = 8;

    private readonly IntervalTape tape;
    private readonly UndefinedSamples undefined;
    private readonly double tail;
    private readonly List<Side> sides = [];
    private readonly int[] present;
    private readonly double[] blame;
    private BoxList open;
    private double nearestFailing = double.PositiveInfinity, workLimit;

    /// <param name="model">One without delegates.</param>
    /// <param name="tail">Each coordinate's tails beyond this are cut off first. Any value gives true bounds.</param>
    public Cover(CompiledModel model, double tail)
    {
        (tape, undefined, this.tail) = (new IntervalTape(model.Graph, model.System), model.Undefined, tail);
        (present, blame) = (new int[Inputs.Length], new double[Inputs.Length]);
        (open, Failing) = (new BoxList(Inputs.Length), new BoxList(Inputs.Length));
        for (int axis = 0; axis < present.Length; axis++)
        {
            present[axis] = AddSide(axis, -Side.Reach, Side.Reach);
        }

        Examine(_ => false);
    }

    /// <summary>The coordinates that g depends on, which are the axes of the boxes.</summary>
    public int[] Inputs => tape.Inputs;

    public IReadOnlyList<Side> Sides => sides;

    public BoxList Open => open;

    public BoxList Failing { get; }

    /// <summary>What has been spent, in the unit of <see cref="IntervalTape.Cost"/>.</summary>
    public double Work { get; private set; }

    /// <summary>Whether no point fails, as far as double precision has any probability.</summary>
    public bool IsEmpty => open.Count + Failing.Count == 0;

    public double Mass => open.Mass + Failing.Mass;

    /// <summary>A probability that has underflowed is still above 0.</summary>
    public Interval PfBounds => IsEmpty
        ? new(0, 0)
        : new(Failing.Mass * (1 - MassMargin), Math.Min(Mass * (1 + MassMargin) + 1e-307, 1));

    /// <summary>No point nearer to the origin fails.</summary>
    public double BetaLower => Math.Min(Math.Sqrt(Math.Min(open.Nearest, nearestFailing)) * (1 - 1e-12), Side.Reach);

    /// <summary>The nearest point that is proved to fail, along the axes; null if there is none.</summary>
    public double[]? NearestFailure { get; private set; }

    private bool HasRoom => (long)(open.Count + Failing.Count) * (present.Length + WordsOfBox) < MostWords;

    /// <summary>
    /// Cuts the heaviest boxes until all are half as heavy. Returns whether another round could help.
    /// </summary>
    public bool Refine(Budget budget, double workInAll)
    {
        double heavy = open.Heaviest / 2;
        return Round(budget, workInAll, box => box.Mass > heavy) && open.Heaviest > 0;
    }

    /// <summary>Raises <see cref="BetaLower"/> in steps towards a distance, or to the nearest failure.</summary>
    public void Approach(Budget budget, double workInAll, double distance, double tolerance)
    {
        double Goal() => Math.Min(distance, Math.Sqrt(nearestFailing));

        for (double reached = -1; BetaLower > reached && BetaLower < Goal() - tolerance;)
        {
            reached = BetaLower;
            double radius = reached + Math.Min((Goal() - reached) / 4, 1);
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
        BoxList before = open;
        open = new BoxList(present.Length, before.Count);
        for (int i = 0; i < before.Count; i++)
        {
            workLimit = i % 256 == 0 && budget.MustStop ? 0 : workLimit;
            if (MayCut(before[i]) && needsCut(before[i]))
            {
                before.SidesOf(i).CopyTo(present);
                for (int axis = 0; axis < present.Length; axis++)
                {
                    tape.Set(axis, sides[present[axis]].Values);
                }

                Cut(before[i].Axis, needsCut);
            }
            else
            {
                open.Add(before[i], before.SidesOf(i));
            }
        }

        Work += before.Count / 2;
        return Work < workLimit;
    }

    private bool MayCut(Box box) => box.Axis >= 0 && Work < workLimit && HasRoom;

    private void Cut(int axis, Func<Box, bool> needsCut)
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
            Examine(needsCut);
        }

        tape.Set(axis, sides[present[axis] = whole].Values);
    }

    private void Examine(Func<Box, bool> needsCut)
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
        if (MayCut(box) && needsCut(box))
        {
            Cut(box.Axis, needsCut);
        }
        else
        {
            open.Add(box, present);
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
            double score =
                (blame[axis] > 0 ? blame[axis] * side.Gain * side.Gain * side.Gain : 0) + 1e-6 * (side.To - side.From);
            score = side.IsUntrimmed ? 2 + score : side.CanBeCut ? score : 0;
            (best, most) = score > most * (1 + 1e-9) ? (axis, score) : (best, most);
        }

        return best;
    }

    private int AddSide(int axis, double from, double to)
    {
        Work += CostOfSide;
        sides.Add(new Side(from, to, tape.Along(axis, from, to), tail));
        return sides.Count - 1;
    }
}
