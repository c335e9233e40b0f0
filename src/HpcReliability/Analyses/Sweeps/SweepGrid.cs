namespace HpcReliability.Analyses.Sweeps;

/// <summary>
/// The points of a sweep, cut into blocks that can be analysed apart. Each point's search starts from its neighbour in
/// the block, and a block's first point from the first of an earlier block. The cuts depend on the axes alone, so no
/// answer depends on who analyses a block.
/// </summary>
internal sealed class SweepGrid
{
    private readonly SweepAxis[] axes;
    private readonly int[] strides;

    // Blocks are cut along this axis, after every so many of its values, and hold all of each later axis.
    private readonly int cutAxis, valuesInBlock;

    /// <param name="axes">The last varies fastest.</param>
    /// <param name="isOneBlock">For a model that no other rank can be sent.</param>
    public SweepGrid(SweepAxis[] axes, bool isOneBlock = false)
    {
        (this.axes, strides, Count) = (axes, new int[axes.Length], 1);
        for (int axis = axes.Length - 1; axis >= 0; axis--)
        {
            strides[axis] = Count;
            Count *= axes[axis].Values.Count;
        }

        // The searches at the blocks' first points cannot be shared, which favours long blocks. Balance favours many.
        int longest = isOneBlock ? Count : Math.Max((int)Math.Sqrt(Count) / 2, 1);
        cutAxis = Array.FindIndex(strides, stride => stride <= longest);
        valuesInBlock = longest / strides[cutAxis];
    }

    public int Count { get; }

    /// <summary>In order. Each ends where the next begins.</summary>
    public IEnumerable<(int First, int End)> Blocks()
    {
        for (int first = 0, end; first < Count; first = end)
        {
            int left = axes[cutAxis].Values.Count - Place(first, cutAxis);
            end = first + Math.Min(valuesInBlock, left) * strides[cutAxis];
            yield return (first, end);
        }
    }

    public double[] ValuesAt(int index) => [.. axes.Select((axis, i) => axis.Values[Place(index, i)])];

    /// <summary>The earlier point whose design points start the search at this one; -1 for the first.</summary>
    public int NeighbourOf(int index)
    {
        for (int axis = axes.Length - 1; axis >= 0; axis--)
        {
            if (Place(index, axis) is > 0 and var place)
            {
                bool startsBlock = axis == cutAxis && place % valuesInBlock == 0;
                return index - (startsBlock ? valuesInBlock : 1) * strides[axis];
            }
        }

        return -1;
    }

    private int Place(int index, int axis) => index / strides[axis] % axes[axis].Values.Count;
}
