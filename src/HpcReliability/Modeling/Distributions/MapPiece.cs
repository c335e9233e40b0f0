using HpcReliability.Compilation;

namespace HpcReliability.Modeling.Distributions;

/// <summary>A stretch of a map x(u), which starts where the one before it ends.</summary>
/// <param name="End">Its largest u; infinite for the last.</param>
/// <param name="Lower">Its least x.</param>
/// <param name="Upper">Its greatest x.</param>
internal readonly record struct MapPiece(double End, double Lower, double Upper)
{
    /// <summary>The least width in u whose probability keeps a few digits when both ends are rounded.</summary>
    public const double LeastWidth = 1e-12;

    /// <summary>Whether it is one value with a probability of its own.</summary>
    public bool IsAtom => Lower == Upper;

    /// <summary>The value of the piece that u lies in, as a chain of conditions.</summary>
    public static Node Choose(MapPiece[] pieces, Node u, Func<int, Node> valueOf)
    {
        Node x = valueOf(pieces.Length - 1);
        for (int k = pieces.Length - 2; k >= 0; k--)
        {
            x = Node.If(u <= Node.Tunable(pieces[k].End), valueOf(k), x);
        }

        return x;
    }

    /// <summary>The place of the piece that u lies in.</summary>
    public static int IndexAt(MapPiece[] pieces, double u)
    {
        int first = 0, last = pieces.Length - 1;
        while (first < last)
        {
            int middle = (first + last) / 2;
            (first, last) = u <= pieces[middle].End ? (first, middle) : (middle + 1, last);
        }

        return first;
    }
}
