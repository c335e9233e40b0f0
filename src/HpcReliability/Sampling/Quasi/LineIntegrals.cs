using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HpcReliability.Compilation;
using HpcReliability.Jobs;
using HpcReliability.Numerics;

namespace HpcReliability.Sampling.Quasi;

/// <summary>
/// The probability of the failing stretches of a block of parallel lines. A scan in fixed steps brackets the changes
/// between safe and failed, and a <see cref="Dip"/> of |g| is searched for more. It can still miss a stretch: see
/// <see cref="QuasiSampler"/>.
/// </summary>
internal sealed class LineIntegrals(CompiledModel model, QuasiPlan plan, IHostBackend host, PointFunction g, int block)
{
    // Off the round numbers, where limit states tend to have their edges.
    private const double Offset = 0.37;

    private readonly Action<PointSet, int> tail = RowFunctions.Tail(host, plan.Density.LogUnit);
    private readonly PointSet feet = new(model.Dimension, block), points = new(model.Dimension, block);
    private readonly List<Bracket> found = [];
    private readonly List<Dip> dips = [];
    private readonly int[] active = new int[block], wholes = new int[block], lines = new int[block];
    private readonly double[] positions = new double[block];
    private readonly bool undefinedFails = model.Fails(double.NaN);
    private PointSet values = new(1, block), earlier = new(1, block), earliest = new(1, block);

    /// <summary>Of each line, in the density's unit.</summary>
    public double[] Probabilities { get; } = new double[block];

    /// <summary>1 if the point that gave the line lies in a stretch that was found, else 0.</summary>
    public int[] Inside { get; } = new int[block];

    public long Calls { get; private set; }

    /// <param name="u">A point on each line.</param>
    /// <param name="along">Its position there.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Integrate(PointSet u, ReadOnlySpan<double> along)
    {
        u.Values.CopyTo(feet.Values, 0);
        for (int i = 0; i < model.Dimension; i++)
        {
            Rows.Add(feet.Coordinate(i)[..along.Length], -plan.Direction[i], along);
        }

        found.Clear();
        dips.Clear();
        Scan(along.Length);
        for (int first = 0; first < dips.Count; first += block)
        {
            Descend(BlockOf(dips, first));
        }

        Array.Clear(Probabilities);
        for (int first = 0; first < found.Count; first += block)
        {
            Span<Bracket> brackets = BlockOf(found, first);
            Narrow(brackets);
            for (int k = 0; k < brackets.Length; k++)
            {
                values.Values[k] = brackets[k].T;
            }

            // Beyond a negative t lies 1 less a tail. The ones are kept apart, since they would swamp the tails.
            tail(values, brackets.Length);
            for (int k = 0; k < brackets.Length; k++)
            {
                (int line, int sign, double t) = (brackets[k].Line, brackets[k].HighFails ? 1 : -1, brackets[k].T);
                Probabilities[line] += (t < 0 ? -sign : sign) * values.Values[k];
                wholes[line] += t < 0 ? sign : 0;
                Inside[line] += t <= along[line] ? sign : 0;
            }
        }

        double whole = Math.Exp(-plan.Density.LogUnit);
        for (int line = 0; line < along.Length; line++)
        {
            Probabilities[line] += wholes[line] * whole;
        }
    }

    private Span<T> BlockOf<T>(List<T> all, int first) =>
        CollectionsMarshal.AsSpan(all).Slice(first, Math.Min(block, all.Count - first));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scan(int count)
    {
        int steps = (int)Math.Ceiling(plan.Reach / plan.Spacing);
        for (int step = -steps; step <= steps; step++)
        {
            double t = step * plan.Spacing + Offset;
            for (int i = 0; i < model.Dimension; i++)
            {
                Rows.SetLinear(points.Coordinate(i)[..count], 1, feet.Coordinate(i), t * plan.Direction[i]);
            }

            (values, earlier, earliest) = (earliest, values, earlier);
            Evaluate(count);
            if (step > -steps)
            {
                Compare(t, count);
                continue;
            }

            // Nothing is below the 0 that stands for the step before the first.
            Array.Clear(earlier.Values);
            for (int line = 0; line < count; line++)
            {
                Inside[line] = wholes[line] = Fails(values.Values[line]) ? 1 : 0;
            }
        }
    }

    /// <summary>Looks for changes and dips in the last three steps. Most vectors of lines have neither.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Compare(double t, int count)
    {
        (double[] now, double[] before, double[] first) = (values.Values, earlier.Values, earliest.Values);
        (double middle, double low) = (t - plan.Spacing, t - 2 * plan.Spacing);
        for (int start = 0; start < count; start += Vector<double>.Count)
        {
            Vector<double> a = new(first, start), b = new(before, start), c = new(now, start), size = Vector.Abs(b);
            Vector<long> isDip = Vector.LessThan(size, Vector.Abs(a)) & Vector.LessThan(size, Vector.Abs(c));
            if ((isDip | ~Vector.GreaterThan(b * c, Vector<double>.Zero)) == Vector<long>.Zero)
            {
                continue;
            }

            for (int line = start; line < Math.Min(start + Vector<double>.Count, count); line++)
            {
                (bool fails, double least) = (Fails(now[line]), Math.Abs(before[line]));
                if (fails != Fails(before[line]))
                {
                    found.Add(new Bracket(line, fails, middle, before[line], t, now[line]));
                }
                else if (least < Math.Abs(now[line]) && least < Math.Abs(first[line]) && fails == Fails(first[line]))
                {
                    var dip = new Dip(line, fails, (low, first[line]), (middle, before[line]), (t, now[line]));
                    if (dip.Advance())
                    {
                        dips.Add(dip);
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Descend(Span<Dip> open)
    {
        for (int kept; open.Length > 0; open = open[..kept])
        {
            for (int k = 0; k < open.Length; k++)
            {
                (lines[k], positions[k]) = (open[k].Line, open[k].T);
            }

            EvaluateChosen(open.Length);
            kept = 0;
            for (int k = 0; k < open.Length; k++)
            {
                (Dip dip, double at) = (open[k], values.Values[k]);
                if (Fails(at) != dip.Fails)
                {
                    (Bracket start, Bracket end) = dip.Around(at);
                    found.Add(start);
                    found.Add(end);
                    continue;
                }

                dip.Take(at);
                bool goesOn = dip.Advance();
                (open[kept], kept) = (dip, kept + (goesOn ? 1 : 0));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Narrow(Span<Bracket> brackets)
    {
        Span<int> open = active.AsSpan(0, brackets.Length);
        for (int k = 0; k < open.Length; k++)
        {
            (open[k], lines[k], positions[k]) = (k, brackets[k].Line, brackets[k].T);
        }

        for (int kept; open.Length > 0; open = open[..kept])
        {
            EvaluateChosen(open.Length);
            double[] at = values.Values;
            kept = 0;
            for (int k = 0; k < open.Length; k++)
            {
                ref Bracket bracket = ref brackets[open[k]];
                bool hasEnded = bracket.Take(at[k], Fails(at[k]));
                (open[kept], lines[kept], positions[kept]) = (open[k], bracket.Line, bracket.T);
                kept += hasEnded ? 0 : 1;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Fails(double value) => undefinedFails ? !(value > 0) : value <= 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void EvaluateChosen(int count)
    {
        ReadOnlySpan<int> chosen = lines.AsSpan(0, count);
        for (int i = 0; i < model.Dimension; i++)
        {
            Span<double> row = points.Coordinate(i)[..chosen.Length], foot = feet.Coordinate(i);
            for (int k = 0; k < chosen.Length; k++)
            {
                row[k] = foot[chosen[k]];
            }

            Rows.Add(row, plan.Direction[i], positions);
        }

        Evaluate(count);
    }

    private void Evaluate(int count)
    {
        g(points, count, values);
        Calls += count;
    }
}
