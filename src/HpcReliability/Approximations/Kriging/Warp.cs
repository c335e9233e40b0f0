using HpcReliability.Compilation;

namespace HpcReliability.Approximations.Kriging;

/// <summary>
/// A rising map under which an output may look more like a Gaussian process (Snelson, Rasmussen and Ghahramani, 2004).
/// It is linear within <paramref name="Width"/> of <paramref name="Centre"/>, and logarithmic beyond.
/// </summary>
/// <param name="Centre">Where it is steepest.</param>
/// <param name="Width">Positive.</param>
/// <param name="Offset">What is added to it.</param>
internal readonly record struct Warp(double Centre, double Width, double Offset)
{
    /// <summary>
    /// Those worth trying, all 0 at the critical value: around that, which tames both ends; around points beyond
    /// either end, which turn a capacity less a product into a sum; and the logarithm, if the values have one sign.
    /// </summary>
    public static List<Warp> For(double[] values, double critical)
    {
        double[] steps = Array.ConvertAll(values, value => value - critical);
        double[] sizes = [.. steps.Select(Math.Abs).Where(size => size > 0).Order().DefaultIfEmpty(1)];
        double typical = sizes[3 * sizes.Length / 4];
        List<Warp> warps = [.. ((double[])[30, 2, 0.6, 0.2]).Select(share => Around(critical, share * typical))];
        foreach (double end in (double[])[Math.Max(steps.Max(), typical), Math.Min(steps.Min(), -typical)])
        {
            warps.AddRange(((double[])[1.02, 1.2, 1.6, 2.5, 5])
                .Select(factor => Around(critical + factor * end, 0.02 * Math.Abs(end))));
        }

        bool haveOneSign = Array.TrueForAll(values, value => Math.Sign(value) * Math.Sign(critical) > 0);
        return haveOneSign ? [.. warps, Around(0, 0.01 * values.Min(Math.Abs))] : warps;

        Warp Around(double centre, double width) => new(centre, width, Math.Asinh((centre - critical) / width));
    }

    public double Of(double value) => Math.Asinh((value - Centre) / Width) + Offset;

    public double Inverse(double warped) => Centre + Width * Math.Sinh(warped - Offset);

    public Node Inverse(Node warped) => Centre + Width * Node.Sinh(warped - Offset);

    public double LogSlope(double value) => -Math.Log(double.Hypot(value - Centre, Width));
}
