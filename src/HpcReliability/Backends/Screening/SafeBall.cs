using System.Runtime.CompilerServices;
using HpcReliability.Compilation;

namespace HpcReliability.Backends.Screening;

/// <summary>
/// A ball around the origin in which g is proved to be a positive number. Boxes that are not yet proved safe wait in
/// order of their distance, and the nearest is halved, so the radius holds whenever the work is broken off.
/// </summary>
internal sealed class SafeBall
{
    /// <summary>
    /// With more inputs, most samples lie further out than any design point that sampling could reach.
    /// </summary>
    public const int MostInputs = 12;

    // Few samples lie further out. The limits on the work keep it below about a fifth of a second and 20 MB.
    private const float Reach = 8, SmallestHalfWidth = 1f / 4096;
    private const double MostBoxes = 200_000, MostOperations = 2e7;

    private static readonly ConditionalWeakTable<CompiledModel, SafeBall> Known = [];

    private readonly IntervalTape tape;
    private readonly double[] influence;

    // The centre of each input, then each half width. All are exact in single precision.
    private readonly PriorityQueue<float[], double> unproved = new();
    private double boxes;

    private SafeBall(CompiledModel model)
    {
        tape = new IntervalTape(model.Graph, model.System);
        influence = new double[Inputs.Length];
        if (Inputs.Length is > 0 and <= MostInputs)
        {
            MeasureInfluence();
            float[] whole = new float[2 * Inputs.Length];
            whole.AsSpan(Inputs.Length).Fill(Reach);
            unproved.Enqueue(whole, 0);
        }
    }

    /// <summary>The coordinates that g depends on. The ball lies in their space.</summary>
    public int[] Inputs => tape.Inputs;

    public double SquaredRadius { get; private set; }

    /// <summary>The one ball of a model, which keeps what earlier runs have proved.</summary>
    public static SafeBall Of(CompiledModel model) => Known.GetValue(model, key => new SafeBall(key));

    /// <summary>Goes on until so many boxes have been examined in all, or the radius is large enough.</summary>
    public void Grow(double boxesInAll, double enoughSquaredRadius)
    {
        lock (unproved)
        {
            double mostBoxes = Math.Min(MostBoxes, MostOperations / (tape.Length + 1));
            double allowed = Math.Min(boxesInAll, mostBoxes);
            while (boxes < allowed && SquaredRadius < enoughSquaredRadius && unproved.Count > 0)
            {
                if (!HalveNearest())
                {
                    boxes = mostBoxes;
                }
            }

            if (boxes >= mostBoxes)
            {
                unproved.Clear();
                unproved.TrimExcess();
            }
        }
    }

    /// <summary>False if the box is too small to be worth halving: then the ball has met the failure surface.</summary>
    private bool HalveNearest()
    {
        float[] lower = unproved.Dequeue(), upper = [.. lower];
        int count = Inputs.Length, axis = 0;
        for (int i = 1; i < count; i++)
        {
            axis = influence[i] * lower[count + i] > influence[axis] * lower[count + axis] ? i : axis;
        }

        float half = lower[count + axis] / 2;
        if (half < SmallestHalfWidth)
        {
            return false;
        }

        (lower[axis], upper[axis]) = (lower[axis] - half, upper[axis] + half);
        lower[count + axis] = upper[count + axis] = half;
        Examine(lower);
        Examine(upper);
        SquaredRadius = unproved.TryPeek(out _, out double nearest) ? nearest : Reach * Reach;
        return true;
    }

    private void Examine(float[] box)
    {
        double squaredDistance = 0;
        for (int i = 0; i < Inputs.Length; i++)
        {
            double gap = Math.Abs(box[i]) - box[Inputs.Length + i];
            squaredDistance += gap > 0 ? gap * gap : 0;
        }

        boxes++;
        if (squaredDistance < Reach * Reach && !BoundsIn(box).IsPositive)
        {
            unproved.Enqueue(box, squaredDistance);
        }
    }

    private Bounds BoundsIn(float[] box)
    {
        for (int i = 0; i < Inputs.Length; i++)
        {
            tape.Set(i, box[i] - box[Inputs.Length + i], box[i] + box[Inputs.Length + i]);
        }

        return tape.Evaluate();
    }

    /// <summary>Boxes are kept narrow along the inputs that widen g most, which lets the proof get further.</summary>
    private void MeasureInfluence()
    {
        double largest = 0;
        for (int i = 0; i < Inputs.Length; i++)
        {
            float[] box = new float[2 * Inputs.Length];
            box[Inputs.Length + i] = 3;
            Bounds g = BoundsIn(box);
            influence[i] = g.High - g.Low;
            largest = influence[i] > largest ? influence[i] : largest;
        }

        for (int i = 0; i < Inputs.Length; i++)
        {
            influence[i] = largest > 0 && influence[i] >= 0 ? Math.Sqrt(influence[i] / largest) + 0.1 : 1;
        }
    }
}
