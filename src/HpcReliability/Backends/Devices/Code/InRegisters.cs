using HpcReliability.Kernels;
using static HpcReliability.Kernels.MixtureMath;

namespace HpcReliability.Backends.Devices.Code;

/// <summary>
/// A weighted sample of a small model. Every component of its mixture must list all coordinates in order, so that no
/// place depends on data. The steps and their rounding are those of <see cref="MixtureMath"/>.
/// </summary>
internal readonly struct InRegisters<TPoint>(TPoint u, double weight) : ISample<InRegisters<TPoint>>
    where TPoint : struct, IPoint<TPoint>
{
    public static bool IsCrude => false;

    public double Weight => weight;

    public static InRegisters<TPoint> Draw(Counter counter, Launch launch, Density density, Workspace space)
    {
        TPoint u = Placed(TPoint.Normals(counter, 0), density, density.ComponentOf(counter));
        if (launch.Inspects != 0)
        {
            u.WriteTo(space, 0);
        }

        double total = 0.0;
        for (int k = 0; k < density.Components; k++)
        {
            total += density.TermOf(LogRatio(u, density, k));
        }

        return new(u, density.WeightOf(total));
    }

    public Pair PairAt(int pair) => u.PairAt(pair);

    private static TPoint Placed(TPoint z, Density density, int component)
    {
        int header = 1 + HeaderSize * component, entries = density.Integer(header + FirstNumber) + 1;
        int direction = entries + EntrySize * TPoint.Length;
        for (int left = density.Integer(header + Rank); left > 0; left--, direction += Along + 2 * TPoint.Length)
        {
            double along = z.Dot(density, direction + Along, 0.0) * density[direction + Stretch];
            z = z.Moved(density, direction + Along, along);
        }

        return z.Scaled(density, entries);
    }

    private static double LogRatio(TPoint u, Density density, int component)
    {
        int header = 1 + HeaderSize * component, entries = density.Integer(header + FirstNumber) + 1;
        int direction = entries + EntrySize * TPoint.Length;
        double total = u.Quadratic(density, entries, density[entries - 1]);
        for (int left = density.Integer(header + Rank); left > 0; left--, direction += Along + 2 * TPoint.Length)
        {
            double along = u.Dot(density, direction + AlongOverScale, density[direction + Offset]);
            total += density[direction + SquareOfDirection] * along * along;
        }

        return total;
    }
}
