using System.Runtime.CompilerServices;
using HpcReliability.Compilation;
using HpcReliability.Kernels;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace HpcReliability.Backends.Devices.Code;

/// <summary>
/// The functions of <see cref="LaneFunctions"/> on one lane, each under the name of its <see cref="Op"/>. ILGPU
/// inlines all that it may, in time that grows faster than the result, so that choice is left to the driver.
/// </summary>
internal static class DeviceFunctions
{
    public static double Negate(double x) => Lanes.Negate<Scalar>(x).Value;

    public static double Abs(double x) => Lanes.Abs<Scalar>(x).Value;

    public static double Sqrt(double x) => Scalar.Sqrt(x).Value;

    [MethodImpl(NoInlining)]
    public static double Exp(double x) => Exponentials.Exp<Scalar>(x).Value;

    [MethodImpl(NoInlining)]
    public static double Log(double x) => Exponentials.Log<Scalar>(x).Value;

    [MethodImpl(NoInlining)]
    public static double Sin(double x) => Trigonometry.Sin<Scalar>(x).Value;

    [MethodImpl(NoInlining)]
    public static double Cos(double x) => Trigonometry.Cos<Scalar>(x).Value;

    [MethodImpl(NoInlining)]
    public static double Tan(double x) => Trigonometry.Tan<Scalar>(x).Value;

    [MethodImpl(NoInlining)]
    public static double Asin(double x) => Trigonometry.Asin<Scalar>(x).Value;

    [MethodImpl(NoInlining)]
    public static double Acos(double x) => Trigonometry.Acos<Scalar>(x).Value;

    [MethodImpl(NoInlining)]
    public static double Atan(double x) => Trigonometry.Atan<Scalar>(x).Value;

    [MethodImpl(NoInlining)]
    public static double Sinh(double x) => Exponentials.Sinh<Scalar>(x).Value;

    [MethodImpl(NoInlining)]
    public static double Cosh(double x) => Exponentials.Cosh<Scalar>(x).Value;

    [MethodImpl(NoInlining)]
    public static double Tanh(double x) => Exponentials.Tanh<Scalar>(x).Value;

    [MethodImpl(NoInlining)]
    public static double Gamma(double x) => GammaFunction.Gamma<Scalar>(x).Value;

    [MethodImpl(NoInlining)]
    public static double Pow(double a, double b) => Exponentials.Pow<Scalar>(a, b).Value;

    [MethodImpl(NoInlining)]
    public static double Atan2(double a, double b) => Trigonometry.Atan2<Scalar>(a, b).Value;

    [MethodImpl(NoInlining)]
    public static double Min(double a, double b) => Comparisons.Min<Scalar>(a, b).Value;

    [MethodImpl(NoInlining)]
    public static double Max(double a, double b) => Comparisons.Max<Scalar>(a, b).Value;

    [MethodImpl(NoInlining)]
    public static double Less(double a, double b) => Comparisons.Less<Scalar>(a, b).Value;

    [MethodImpl(NoInlining)]
    public static double LessOrEqual(double a, double b) => Comparisons.LessOrEqual<Scalar>(a, b).Value;

    [MethodImpl(NoInlining)]
    public static double Either(double a, double b) => Comparisons.Either<Scalar>(a, b).Value;

    [MethodImpl(NoInlining)]
    public static double Both(double a, double b) => Comparisons.Both<Scalar>(a, b).Value;

    [MethodImpl(NoInlining)]
    public static double If(double a, double b, double c) => Comparisons.If<Scalar>(a, b, c).Value;
}
