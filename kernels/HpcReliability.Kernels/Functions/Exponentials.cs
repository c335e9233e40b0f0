using static HpcReliability.Kernels.Lanes;

namespace HpcReliability.Kernels;

/// <summary>
/// exp, log, pow and the hyperbolic functions. Here and in the other functions of this folder, the polynomials are
/// Chebyshev fits from tools/fit_elementary.py, and the tests hold each function to its stated error.
/// </summary>
internal static class Exponentials
{
    // The head has 32 bits, so that its product with any binary exponent is exact.
    private const double Ln2Head = 0.6931471806019545, Ln2Tail = -4.2009150726810846e-11;
    private const double Log2OfE = 1.4426950408889634;
    private const double ExpLimit = 750;
    private const double SmallestNormal = 2.2250738585072014e-308;
    private const long BitsOfRootHalf = 0x3FE6A09E667F3BCD;

    // Beyond this, exp(x) - 1 rounds to -1 or to exp(x).
    private const double ExpM1Limit = 40;

    /// <summary>Within 1.5 ULP.</summary>
    public static T Exp<T>(T x) where T : struct, ILanes<T>
    {
        (T mantissa, T exponent) = SplitExp(x);
        return T.Scale(mantissa, exponent);
    }

    /// <summary>Within 1.5 ULP.</summary>
    public static T Log<T>(T x) where T : struct, ILanes<T>
    {
        (T exponent, T f, T correction) = SplitLog(x);
        return WithLogLimits(x, T.MultiplyAdd(exponent, Ln2Head, f + correction));
    }

    /// <summary>exp(x) - 1, within 3 ULP.</summary>
    public static T ExpM1<T>(T x) where T : struct, ILanes<T>
    {
        (T r, T n) = Reduce(T.Greater(-ExpM1Limit, x));
        T excess = r * ExpSlope(r), power = T.Scale(1.0, T.Lesser(n, ExpM1Limit * 2));
        return T.IfLess(ExpM1Limit, x, T.Scale(excess + 1.0, n), T.MultiplyAdd(power, excess, power - 1.0));
    }

    /// <summary>log(1 + x), within 3 ULP: the second term restores what the sum has rounded away.</summary>
    public static T Log1P<T>(T x) where T : struct, ILanes<T>
    {
        T sum = x + 1.0, lost = (x - (sum - 1.0)) / sum;
        return Log(sum) + T.IfEqual(lost, lost, lost, 0.0);
    }

    /// <summary>Within 3 ULP, and exact at the powers of 2.</summary>
    public static T Log2<T>(T x) where T : struct, ILanes<T>
    {
        (T exponent, T f, T rest) = SplitMantissaLog(x);
        return WithLogLimits(x, T.MultiplyAdd(f + rest, Log2OfE, exponent));
    }

    /// <summary>-log(x) for a normal x between 0 and 1, within 3 ULP. The generator needs no special cases.</summary>
    public static T MinusLogOfFraction<T>(T x) where T : struct, ILanes<T>
    {
        (T exponent, T mantissa) = SplitBinary(x);
        T s = (1.0 - mantissa) / (1.0 + mantissa), z = s * s;
        return T.MultiplyAdd(exponent, -0.6931471805599453, s * T.MultiplyAdd(LogSeries(z), z, 2.0));
    }

    /// <summary>Within 2 + |y| / 3 ULP: the logarithm carries extra bits, but not a whole second double.</summary>
    public static T Pow<T>(T x, T y) where T : struct, ILanes<T>
    {
        T size = Abs(x);
        (T exponent, T f, T correction) = SplitLog(size);
        T whole = exponent * Ln2Head, log = whole + (f + correction);
        T logHead = log & T.Bits(Top26Bits), logTail = whole - logHead + f + correction;
        T yHead = y & T.Bits(Top26Bits);
        T head = yHead * logHead, tail = T.MultiplyAdd(y - yHead, logHead, y * logTail);

        T rough = y * WithLogLimits(size, log);
        T n = T.MultiplyAdd(rough, Log2OfE, Rounder) - Rounder;
        T reduced = T.MultiplyAdd(n, -Ln2Head, head) + T.MultiplyAdd(n, -Ln2Tail, tail);
        T beyondRange = T.IfLess(rough, 0.0, 0.0, double.PositiveInfinity);
        T power = T.IfLess(Abs(rough), ExpLimit, T.Scale(ExpSeries(reduced), n), beyondRange);

        // The product is NaN for 0^0, inf^0 and 1^inf, which are all 1.
        power = T.IfEqual(rough, rough, power, 1.0);
        return UnlessNaN(x, UnlessNaN(y, WithSignOfBase(power, x, Abs(y))));
    }

    /// <summary>Within 3 ULP.</summary>
    public static T Sinh<T>(T x) where T : struct, ILanes<T>
    {
        T z = x * x, half = HalfExp(Abs(x));
        T series = Horner<T>(
            z, 2.7557319191381816e-06, 2.5052117695907823e-08, 1.6057679623801638e-10, 7.746178593018827e-13);
        series = Horner<T>(z, 0.16666666666666666, 0.008333333333333299, 0.00019841269841324198, series);
        return T.IfLess(z, 1.0, T.MultiplyAdd(x * z, series, x), FlipBy(half - 0.25 / half, x));
    }

    /// <summary>Within 2 ULP.</summary>
    public static T Cosh<T>(T x) where T : struct, ILanes<T>
    {
        T half = HalfExp(Abs(x));
        return half + 0.25 / half;
    }

    /// <summary>Within 4 ULP.</summary>
    public static T Tanh<T>(T x) where T : struct, ILanes<T>
    {
        T unsaturated = T.Greater(-20.0, T.Lesser(20.0, x));
        return Sinh(unsaturated) / Cosh(unsaturated);
    }

    private static T HalfExp<T>(T x) where T : struct, ILanes<T>
    {
        (T mantissa, T exponent) = SplitExp(x);
        return T.Scale(mantissa * 0.5, exponent);
    }

    private static (T Mantissa, T Exponent) SplitExp<T>(T x) where T : struct, ILanes<T>
    {
        (T r, T n) = Reduce(x);
        return (ExpSeries(r), n);
    }

    /// <summary>x = N log(2) + R, with a whole N.</summary>
    private static (T R, T N) Reduce<T>(T x) where T : struct, ILanes<T>
    {
        x = T.Greater(-ExpLimit, T.Lesser(ExpLimit, x));
        T n = T.MultiplyAdd(x, Log2OfE, Rounder) - Rounder;
        return (T.MultiplyAdd(n, -Ln2Tail, T.MultiplyAdd(n, -Ln2Head, x)), n);
    }

    private static T ExpSeries<T>(T r) where T : struct, ILanes<T> => T.MultiplyAdd(ExpSlope(r), r, 1.0);

    /// <summary>(exp(r) - 1) / r.</summary>
    private static T ExpSlope<T>(T r) where T : struct, ILanes<T>
    {
        T series = Horner<T>(r, 2.7557268464831627e-06, 2.7620085455018414e-07, 2.510038319586702e-08);
        series = Horner<T>(r, 0.001388888891720967, 0.00019841269863050506, 2.4801521302241082e-05, series);
        series = Horner<T>(r, 0.16666666666666669, 0.041666666666624136, 0.008333333333330063, series);
        return Horner<T>(r, 1.0, 0.5000000000000001, series);
    }

    /// <summary>
    /// A positive normal x as 2^Exponent * Mantissa, with the mantissa between sqrt(1/2) and sqrt(2).
    /// </summary>
    private static (T Exponent, T Mantissa) SplitBinary<T>(T x) where T : struct, ILanes<T>
    {
        T shifted = T.AddBits(x, T.Bits(BitsOfOne - BitsOfRootHalf));
        T exponent = ((shifted >>> 52) | TwoTo52) - (TwoTo52 + 1023);
        return (exponent, T.AddBits(shifted & T.Bits(MantissaBits), T.Bits(BitsOfRootHalf)));
    }

    /// <summary>log(x) = Exponent * Ln2Head + F + Correction, where the first two terms are exact.</summary>
    private static (T Exponent, T F, T Correction) SplitLog<T>(T x) where T : struct, ILanes<T>
    {
        (T exponent, T f, T rest) = SplitMantissaLog(x);
        return (exponent, f, T.MultiplyAdd(exponent, Ln2Tail, rest));
    }

    /// <summary>log(x) = Exponent * log(2) + F + Remainder, where F is exact.</summary>
    private static (T Exponent, T F, T Remainder) SplitMantissaLog<T>(T x) where T : struct, ILanes<T>
    {
        (T exponent, T mantissa) = SplitBinary(T.IfLess(x, SmallestNormal, x * TwoTo52, x));
        exponent -= T.IfLess(x, SmallestNormal, 52.0, 0.0);
        T f = mantissa - 1.0, s = f / (mantissa + 1.0), z = s * s;
        return (exponent, f, s * (z * LogSeries(z) - f));
    }

    /// <summary>(2 atanh(s) - 2 s) / s^3, of z = s^2.</summary>
    private static T LogSeries<T>(T z) where T : struct, ILanes<T>
    {
        T series = Horner<T>(z, 0.22222211130560726, 0.18182889433757515, 0.15331711346672997, 0.14616576421644387);
        series = Horner<T>(z, 0.666666666666667, 0.3999999999989945, 0.28571428626001427, series);
        return series;
    }

    private static T WithLogLimits<T>(T x, T log) where T : struct, ILanes<T>
    {
        T ifPositive = T.IfLess(x, double.PositiveInfinity, log, x);
        return T.IfLess(0.0, x, ifPositive, T.IfEqual(x, 0.0, double.NegativeInfinity, double.NaN));
    }

    private static T WithSignOfBase<T>(T power, T x, T sizeOfY) where T : struct, ILanes<T>
    {
        T half = sizeOfY * 0.5;
        T ifWhole = T.IfEqual(RoundPositive(half), half, power, FlipBy(power, x));
        T ifFraction = T.IfLess(x, 0.0, T.IfLess(double.NegativeInfinity, x, double.NaN, power), power);
        return T.IfEqual(RoundPositive(sizeOfY), sizeOfY, ifWhole, ifFraction);
    }
}
