using HpcReliability.Jobs;
using HpcReliability.Numerics;

namespace HpcReliability.Sampling.Fitting;

/// <summary>A normal component while it is being fitted, with arrays over all coordinates.</summary>
/// <param name="Mass">The share of the failure probability that it stands for.</param>
/// <param name="Mean">The centre.</param>
/// <param name="Scale">The factor on each coordinate's scatter; null if all are 1.</param>
/// <param name="Axes">As in <see cref="Component"/>.</param>
internal sealed record Gaussian(double Mass, double[] Mean, double[]? Scale, PrincipalAxis[] Axes)
{
    public bool IsShiftOnly => Scale is null && Axes.Length == 0;

    public static Gaussian At(IReadOnlyList<double> centre, double mass) => new(mass, [.. centre], null, []);

    /// <summary>
    /// Keeps 11 significant bits. Fits differ in their last digits between vector widths; after rounding they agree,
    /// and so do the samples drawn from them.
    /// </summary>
    public static double Rounded(double value) =>
        BitConverter.Int64BitsToDouble((BitConverter.DoubleToInt64Bits(value) + (1L << 41)) & (-1L << 42));

    /// <summary>The same for coordinates, whose errors are absolute. Adding 0 turns -0 into 0.</summary>
    public static double OnGrid(double value) => Math.Round(value * 4096) / 4096 + 0;

    public Gaussian Rounded()
    {
        // The grid stays a small part of the narrowest scatter.
        double narrowest = Axes.Aggregate(1.0, (least, axis) => Math.Min(least, axis.Factor));
        double zoom = Math.ScaleB(1, Math.Max(0, -6 - Math.ILogB(Rounded(narrowest))));
        double[] OnFineGrid(double[] vector) => Array.ConvertAll(vector, value => OnGrid(value * zoom) / zoom);

        var basis = new List<double[]>();
        var axes = new List<PrincipalAxis>();
        foreach ((double[] direction, double factor) in Axes)
        {
            double[] unit = OnFineGrid(direction);
            Vectors.Orthogonalize(unit, basis);
            Vectors.Normalize(unit);
            basis.Add(unit);
            axes.Add(new PrincipalAxis(unit, Rounded(factor)));
        }

        double[]? scale = Scale is null ? null : Array.ConvertAll(Scale, Rounded);
        return new Gaussian(Rounded(Mass), OnFineGrid(Mean), scale, [.. axes]);
    }

    public Component ToComponent(double share) => Component.Dense(share, Mean, Scale, Axes);
}
