using System.Runtime.InteropServices;

namespace HpcReliability.Proofs;

/// <summary>What is known of a box beside its sides.</summary>
/// <param name="Mass">Its probability.</param>
/// <param name="Nearest">Its squared distance from the origin.</param>
/// <param name="Axis">Along which to cut it next; -1 if no cut would help.</param>
internal readonly record struct Box(double Mass, double Nearest, int Axis);

/// <summary>Boxes with the numbers of their sides, in flat arrays, since there may be millions.</summary>
internal sealed class BoxList(int dimension)
{
    private const int Dropped = int.MinValue;

    private readonly List<Box> boxes = [];
    private readonly List<int> sides = [];

    public int Count => boxes.Count;

    public double Mass { get; private set; }

    /// <summary>The largest probability of a box that can be cut.</summary>
    public double Heaviest { get; private set; }

    /// <summary>The least squared distance of any box.</summary>
    public double Nearest { get; private set; } = double.PositiveInfinity;

    public Box this[int index] => boxes[index];

    public ReadOnlySpan<int> SidesOf(int index) => CollectionsMarshal.AsSpan(sides).Slice(index * dimension, dimension);

    public void Add(Box box, ReadOnlySpan<int> itsSides)
    {
        boxes.Add(box);
        sides.AddRange(itsSides);
        Include(box);
    }

    /// <summary>The box keeps its place, and counts in all totals, until <see cref="Compact"/>.</summary>
    public void Drop(int index) => boxes[index] = boxes[index] with { Axis = Dropped };

    public void Compact()
    {
        (Mass, Heaviest, Nearest) = (0, 0, double.PositiveInfinity);
        Span<Box> all = CollectionsMarshal.AsSpan(boxes);
        Span<int> allSides = CollectionsMarshal.AsSpan(sides);
        int kept = 0;
        for (int index = 0; index < all.Length; index++)
        {
            if (all[index].Axis != Dropped)
            {
                allSides.Slice(index * dimension, dimension).CopyTo(allSides[(kept * dimension)..]);
                Include(all[kept++] = all[index]);
            }
        }

        CollectionsMarshal.SetCount(boxes, kept);
        CollectionsMarshal.SetCount(sides, kept * dimension);
    }

    private void Include(Box box)
    {
        Mass += box.Mass;
        Heaviest = box.Axis >= 0 && box.Mass > Heaviest ? box.Mass : Heaviest;
        Nearest = box.Nearest < Nearest ? box.Nearest : Nearest;
    }
}
