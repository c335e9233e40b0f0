using static HpcReliability.Kernels.Lanes;

namespace HpcReliability.Kernels;

/// <summary>The cube root and the hypotenuse.</summary>
internal static class Radicals
{
    // Between these a square neither overflows nor loses digits. Beyond them, 2^600 or 2^-600 brings a value back.
    private const double Small = 1e-150, Large = 1e150;
    private const long BitsOfEnlarger = (1023L + 600) << 52, BitsOfReducer = (1023L - 600) << 52;

    /// <summary>Within 1.5 ULP: one step of Newton's method from exp(log(x) / 3).</summary>
    public static T Cbrt<T>(T x) where T : struct, ILanes<T>
    {
        T size = Abs(x), rough = Exponentials.Exp(Exponentials.Log(size) * (1.0 / 3));
        T root = T.MultiplyAdd(size / (rough * rough) - rough, 1.0 / 3, rough);

        // The step is NaN at 0 and infinity, which are their own roots.
        return T.IfEqual(root, root, FlipBy(root, x), x);
    }

    /// <summary>Within 1.5 ULP; NaN if either is NaN.</summary>
    public static T Hypot<T>(T a, T b) where T : struct, ILanes<T>
    {
        T size = T.Greater(Abs(a), Abs(b));
        T scale = T.IfLess(size, Small, T.Bits(BitsOfEnlarger), T.IfLess(Large, size, T.Bits(BitsOfReducer), 1.0));
        (T x, T y) = (a * scale, b * scale);
        return T.Sqrt(T.MultiplyAdd(x, x, y * y)) / scale;
    }
}
