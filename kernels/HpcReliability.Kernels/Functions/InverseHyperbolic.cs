using static HpcReliability.Kernels.Lanes;

namespace HpcReliability.Kernels;

/// <summary>asinh, acosh and atanh, each as log(1 + y) of a y that is free of cancellation.</summary>
internal static class InverseHyperbolic
{
    // From here on a square may overflow, and asinh and acosh are both log(2 x).
    private const double Large = 1e150;
    private const double Ln2 = 0.6931471805599453;

    /// <summary>Within 4 ULP.</summary>
    public static T Asinh<T>(T x) where T : struct, ILanes<T>
    {
        T size = Abs(x), square = x * x;
        return FlipBy(Logarithm(size, size + square / (1.0 + T.Sqrt(1.0 + square))), x);
    }

    /// <summary>Within 4 ULP; NaN below 1.</summary>
    public static T Acosh<T>(T x) where T : struct, ILanes<T>
    {
        T excess = x - 1.0;
        return T.IfLess(x, 1.0, double.NaN, Logarithm(x, excess + T.Sqrt(excess * (x + 1.0))));
    }

    /// <summary>Within 4 ULP; infinite at -1 and 1, and NaN beyond.</summary>
    public static T Atanh<T>(T x) where T : struct, ILanes<T>
    {
        T size = Abs(x);
        return FlipBy(Exponentials.Log1P((size + size) / (1.0 - size)) * 0.5, x);
    }

    private static T Logarithm<T>(T x, T y) where T : struct, ILanes<T> =>
        Exponentials.Log1P(T.IfLess(x, Large, y, x)) + T.IfLess(x, Large, 0.0, Ln2);
}
