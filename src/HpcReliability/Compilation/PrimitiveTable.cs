using HpcReliability.Kernels;
using HpcReliability.Numerics;

namespace HpcReliability.Compilation;

/// <summary>Every <see cref="Primitive"/>, in the order of their numbers. A new one is one more row.</summary>
internal static class PrimitiveTable
{
    private const double Infinity = double.PositiveInfinity, TwoOverRootPi = 1.1283791670955126;

    public static Primitive[] All { get; } =
    [
        new(64, "erf", ErrorFunction.Erf, (x, _) => Curving(ErfSlope(x), -2 * x)) { Range = (-1, 1), Cost = 80 },
        new(65, "erfc", ErrorFunction.Erfc, (x, _) => Curving(-ErfSlope(x), -2 * x))
        {
            Slope = -1, Range = (0, 2), Cost = 65,
        },
        new(66, "erfinv", InverseErrorFunction.ErfInv, (_, y) => Curving(1 / ErfSlope(y), 2 * y / ErfSlope(y)))
        {
            Domain = (-1, 1), Cost = 120,
        },
        new(67, "normcdf", ErrorFunction.NormalCdf, (u, _) => Curving(Density(u), -u)) { Range = (0, 1), Cost = 65 },
        new(68, "norminv", InverseErrorFunction.NormalQuantile, (_, u) => Curving(1 / Density(u), u / Density(u)))
        {
            Domain = (0, 1), Cost = 120,
        },
        new(69, "log1p", Exponentials.Log1P, (x, _) => Curving(1 / (1 + x), -1 / (1 + x))) { Domain = (-1, Infinity) },
        new(70, "expm1", Exponentials.ExpM1, (x, _) => Curving(Math.Exp(x), 1)) { Range = (-1, Infinity), Cost = 30 },
        new(71, "log2", Exponentials.Log2, (x, _) => Curving(1 / (x * Elementary.LogTwo), -1 / x))
        {
            Domain = (0, Infinity), Cost = 34,
        },
        new(72, "cbrt", Radicals.Cbrt, (x, y) => Curving(1 / (3 * y * y), -2 / (3 * x))),
        new(73, "hypot", Radicals.Hypot, (a, b, y) => y == 0 ? new(1) : OfLength(a / y, b / y, y))
        {
            IsEven = true, Range = (0, Infinity), Cost = 14,
        },
        new(74, "asinh", InverseHyperbolic.Asinh, (x, _) => Curving(1 / double.Hypot(1, x), -1 / (x + 1 / x))),
        new(75, "acosh", InverseHyperbolic.Acosh, (x, y) => Curving(1 / Math.Sinh(y), -x / (x - 1) / (x + 1)))
        {
            Domain = (1, Infinity),
        },
        new(76, "atanh", InverseHyperbolic.Atanh, (x, _) => Curving(1 / (1 - x) / (1 + x), 2 * x / (1 - x) / (1 + x)))
        {
            Domain = (-1, 1),
        },
        new(77, "floor", Lanes.Floor, (_, _) => default) { IsStepped = true, Cost = 10 },
    ];

    public static Primitive With(Delegate kernel) => Array.Find(All, each => each.Kernel.Equals(kernel))!;

    /// <param name="slope">The first derivative.</param>
    /// <param name="ratio">The second over the first.</param>
    private static Partials Curving(double slope, double ratio) => new(slope, Tape.Times(slope, ratio));

    private static double ErfSlope(double x) => TwoOverRootPi * Math.Exp(-x * x);

    private static double Density(double u) => StandardNormal.Density(u);

    private static Partials OfLength(double cos, double sin, double length) =>
        new(cos, sin * sin / length, sin, -cos * sin / length, cos * cos / length);
}
