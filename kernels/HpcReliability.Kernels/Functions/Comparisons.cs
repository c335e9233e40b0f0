using static HpcReliability.Kernels.Lanes;

namespace HpcReliability.Kernels;

/// <summary>Comparisons and choices that let a NaN through, which the hardware's own do not.</summary>
internal static class Comparisons
{
    public static T Min<T>(T a, T b) where T : struct, ILanes<T> => UnlessNaN(a, T.Lesser(a, b));

    public static T Max<T>(T a, T b) where T : struct, ILanes<T> => UnlessNaN(a, T.Greater(a, b));

    /// <summary>1 if a &lt; b, 0 if not, NaN if either is NaN.</summary>
    public static T Less<T>(T a, T b) where T : struct, ILanes<T> =>
        T.IfLess(a, b, 1.0, T.IfLessOrEqual(b, a, 0.0, double.NaN));

    /// <summary>1 if a &lt;= b, 0 if not, NaN if either is NaN.</summary>
    public static T LessOrEqual<T>(T a, T b) where T : struct, ILanes<T> =>
        T.IfLess(b, a, 0.0, T.IfLessOrEqual(a, b, 1.0, double.NaN));

    public static T If<T>(T indicator, T whenTrue, T whenFalse) where T : struct, ILanes<T> =>
        T.IfEqual(indicator, 1.0, whenTrue, UnlessNaN(indicator, whenFalse));

    /// <summary>The g of two limit states in series: one that fails decides, even if the other is NaN.</summary>
    public static T Either<T>(T a, T b) where T : struct, ILanes<T> =>
        T.IfLessOrEqual(a, 0.0, T.Lesser(b, a), T.IfLessOrEqual(b, 0.0, b, Min(a, b)));

    /// <summary>The g of two limit states in parallel: one that holds decides, even if the other is NaN.</summary>
    public static T Both<T>(T a, T b) where T : struct, ILanes<T> =>
        T.IfLess(0.0, a, T.Greater(b, a), T.IfLess(0.0, b, b, Max(a, b)));
}
