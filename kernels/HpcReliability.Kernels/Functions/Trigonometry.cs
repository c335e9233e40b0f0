using static HpcReliability.Kernels.Lanes;

namespace HpcReliability.Kernels;

/// <summary>The circular functions and their inverses.</summary>
internal static class Trigonometry
{
    /// <summary>
    /// Beyond this the angle cannot be reduced exactly, and the functions give NaN instead of a guess.
    /// </summary>
    public const double LargestAngle = 1e14;

    // pi/2 in parts of 28 bits, so that their products with 24-bit whole numbers are exact (Cody and Waite).
    private const double HalfPiA = 1.570796325802803, HalfPiB = 9.920935808982456e-10;
    private const double HalfPiC = -1.2177051748566079e-18, HalfPiD = -2.940788670387328e-27;
    private const double CoarseRounder = Rounder * (1 << 24);
    private const double TanOfEighthPi = 0.41421356237309503;

    /// <summary>Within 3 ULP.</summary>
    public static T Sin<T>(T x) where T : struct, ILanes<T>
    {
        (T sin, T cos, T quadrant) = InOctant(x);
        return FlipBy(IfSigned(quadrant << 63, cos, sin), quadrant << 62);
    }

    /// <summary>Within 3 ULP.</summary>
    public static T Cos<T>(T x) where T : struct, ILanes<T>
    {
        (T sin, T cos, T quadrant) = InOctant(x);
        return FlipBy(IfSigned(quadrant << 63, sin, cos), T.AddBits(quadrant, T.Bits(1)) << 62);
    }

    /// <summary>Within 5 ULP.</summary>
    public static T Tan<T>(T x) where T : struct, ILanes<T>
    {
        (T sin, T cos, T quadrant) = InOctant(x);
        T odd = quadrant << 63;
        return FlipBy(IfSigned(odd, cos, sin) / IfSigned(odd, sin, cos), odd);
    }

    /// <summary>Within 4 ULP.</summary>
    public static T Atan2<T>(T y, T x) where T : struct, ILanes<T>
    {
        T height = Abs(y), width = Abs(x), small = T.Lesser(height, width), large = T.Greater(height, width);
        T ratio = T.IfEqual(small, large, T.IfEqual(large, 0.0, 0.0, 1.0), small / large);
        T t = T.IfLess(TanOfEighthPi, ratio, (ratio - 1.0) / (ratio + 1.0), ratio), z = t * t;
        T series = T.MultiplyAdd(-0.019174543572021332, z, 0.03922974453661223);
        series = Horner<T>(z, -0.06664509989818045, 0.058581362519061465, -0.05085383488842831, series);
        series = Horner<T>(z, 0.11111111015146714, -0.0909090457366906, 0.07692183087342026, series);
        series = Horner<T>(z, -0.3333333333333333, 0.19999999999995513, -0.1428571428466518, series);
        T angle = T.MultiplyAdd(t * z, series, t) + T.IfLess(TanOfEighthPi, ratio, Math.PI / 4, 0.0);
        angle = T.IfLess(width, height, Math.PI / 2 - angle, angle);
        return UnlessNaN(x, UnlessNaN(y, FlipBy(IfSigned(x, Math.PI - angle, angle), y)));
    }

    /// <summary>Within 4 ULP.</summary>
    public static T Atan<T>(T x) where T : struct, ILanes<T> => Atan2<T>(x, 1.0);

    /// <summary>Within 5 ULP.</summary>
    public static T Asin<T>(T x) where T : struct, ILanes<T> => Atan2(x, T.Sqrt((1.0 - x) * (1.0 + x)));

    /// <summary>Within 5 ULP.</summary>
    public static T Acos<T>(T x) where T : struct, ILanes<T> => Atan2(T.Sqrt((1.0 - x) * (1.0 + x)), x);

    /// <summary>The sine and cosine of t * pi/2 for |t| &lt;= 1/2, each within 3e-16.</summary>
    public static (T Sin, T Cos) OfQuarterTurn<T>(T t) where T : struct, ILanes<T>
    {
        T z = t * t;
        T sin = Horner<T>(
            z, -0.004681754132340976, 0.0001604411507421909, -3.59864335298231e-06, 5.633933781537854e-08);
        sin = Horner<T>(z, 1.5707963267948966, -0.6459640975062443, 0.07969262624604301, sin);
        T cos = Horner<T>(
            z, -0.02086348073494657, 0.000919259950041661, -2.520013526428479e-05, 4.6552961874867623e-07);
        cos = Horner<T>(z, 1.0, -1.2337005501361513, 0.25366950789986475, cos);
        return (sin * t, cos);
    }

    /// <summary>
    /// Sine and cosine of x less the nearest multiple of pi/2, whose number is in the low bits of Quadrant.
    /// </summary>
    private static (T Sin, T Cos, T Quadrant) InOctant<T>(T x) where T : struct, ILanes<T>
    {
        T quarters = x * (2 / Math.PI);
        T coarse = quarters + CoarseRounder - CoarseRounder;
        T quadrant = quarters - coarse + Rounder, fine = quadrant - Rounder;
        T r = T.MultiplyAdd(fine, -HalfPiA, T.MultiplyAdd(coarse, -HalfPiA, x));
        r = T.MultiplyAdd(fine, -HalfPiB, T.MultiplyAdd(coarse, -HalfPiB, r));
        r = T.MultiplyAdd(fine, -HalfPiC, T.MultiplyAdd(coarse, -HalfPiC, r));
        r = T.IfLess(Abs(x), LargestAngle, T.MultiplyAdd(coarse + fine, -HalfPiD, r), double.NaN);

        T z = r * r;
        T sin = Horner<T>(z, 2.7557315402290286e-06, -2.50509908850192e-08, 1.5908316867566077e-10);
        sin = Horner<T>(z, -0.16666666666666663, 0.00833333333332999, -0.00019841269835360292, sin);
        T cos = Horner<T>(z, -2.755731683364425e-07, 2.0876058082758596e-09, -1.1376493653636445e-11);
        cos = Horner<T>(z, 0.041666666666666664, -0.00138888888888868, 2.4801587297890928e-05, cos);
        return (T.MultiplyAdd(r * z, sin, r), Horner<T>(z, 1.0, -0.5, cos), quadrant);
    }
}
