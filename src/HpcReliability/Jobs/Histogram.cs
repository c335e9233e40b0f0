using System.Runtime.CompilerServices;
using HpcReliability.Numerics;

namespace HpcReliability.Jobs;

/// <summary>A density of one coordinate that is constant within each of many equal cells around 0.</summary>
internal sealed class Histogram
{
    public const int Cells = 1 << CellBits;

    // Of 64 random bits, these pick a cell of the alias table, its own choice or the other, and a place within that.
    private const int CellBits = 10, ChoiceBits = 34, PlaceBits = 20;

    private readonly long[] thresholds;
    private readonly int[] aliases;

    /// <param name="width">Of a cell: a power of two.</param>
    /// <param name="masses">Of each cell, in any unit.</param>
    public Histogram(double width, float[] masses)
    {
        (Width, Masses) = (width, masses);
        double total = 0;
        Array.ForEach(masses, mass => total += mass);
        (double[] shares, aliases) = AliasTable.Of(Array.ConvertAll(masses, mass => mass / total));
        thresholds = Array.ConvertAll(shares, share => (long)Math.Ceiling(Math.Min(share, 1) * (1L << ChoiceBits)));

        // The density is that of the table as rounded, so that weights are exact in the rarest cell too.
        double[] chances = new double[Cells + 1];
        for (int cell = 0; cell < Cells; cell++)
        {
            chances[cell] += thresholds[cell];
            chances[aliases[cell]] += (1L << ChoiceBits) - thresholds[cell];
        }

        double logUnit = Math.Log(width * Cells * (1L << ChoiceBits)) + StandardNormal.LogDensity(0);
        LogRatios = Array.ConvertAll(chances, chance => Math.Log(chance) - logUnit);
    }

    public double Width { get; }

    public float[] Masses { get; }

    /// <summary>
    /// The log of each cell's density over the standard normal one at 0, and last that beyond the cells.
    /// </summary>
    public double[] LogRatios { get; }

    /// <summary>The cell that holds a value; outside 0 to <see cref="Cells"/> - 1 if none does.</summary>
    public static int CellOf(double u, double cellsInUnit) =>
        double.ConvertToIntegerNative<int>(Math.Floor(u * cellsInUnit)) + Cells / 2;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Draw(ulong bits)
    {
        int cell = (int)(bits >> (ChoiceBits + PlaceBits));
        long isOwn = ((long)(bits >> PlaceBits & ((1L << ChoiceBits) - 1)) - thresholds[cell]) >> 63;
        cell = (cell & (int)isOwn) | (aliases[cell] & ~(int)isOwn);
        return (cell - Cells / 2 + ((long)(bits & ((1 << PlaceBits) - 1)) + 0.5) * (1.0 / (1 << PlaceBits))) * Width;
    }
}
