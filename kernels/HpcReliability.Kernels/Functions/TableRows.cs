using static HpcReliability.Kernels.Lanes;

namespace HpcReliability.Kernels;

/// <summary>Finds a position's row in a table of polynomials. Reading the row is left to each kind of memory.</summary>
internal static class TableRows
{
    /// <summary>How far a position may lie beyond the first or last row's centre: just under one half.</summary>
    public const double Reach = 0.5 - 1.0 / (1L << 30);

    /// <summary>
    /// The row, as a signed integer in the low 32 bits, and the offset from its centre. Any position, even NaN, gives
    /// a row between those of <paramref name="lowest"/> and <paramref name="highest"/>.
    /// </summary>
    public static (T Row, T Offset) Locate<T>(T position, T lowest, T highest) where T : struct, ILanes<T>
    {
        T inside = T.Lesser(T.Greater(position, lowest), highest);
        T row = inside + Rounder;
        return (row, inside - (row - Rounder));
    }
}
