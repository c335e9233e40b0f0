namespace HpcReliability.Kernels;

/// <summary>Small building blocks of the elementary functions.</summary>
internal static class Lanes
{
    public const long SignBit = long.MinValue;
    public const long MantissaBits = (1L << 52) - 1;
    public const long BitsOfOne = 1023L << 52;

    /// <summary>What this keeps of two numbers has an exact product.</summary>
    public const long Top26Bits = -1L << 27;

    public const double TwoTo52 = 4503599627370496.0;

    /// <summary>Adding this rounds a value below 2^51 to a whole number, which then stands in the low bits.</summary>
    public const double Rounder = 1.5 * TwoTo52;

    public static T Abs<T>(T x) where T : struct, ILanes<T> => x & T.Bits(~SignBit);

    public static T Negate<T>(T x) where T : struct, ILanes<T> => x ^ T.Bits(SignBit);

    /// <summary>x, negated where the sign bit of <paramref name="sign"/> is set.</summary>
    public static T FlipBy<T>(T x, T sign) where T : struct, ILanes<T> => x ^ (sign & T.Bits(SignBit));

    /// <summary>yes where the sign bit of <paramref name="sign"/> is set, even that of a zero.</summary>
    public static T IfSigned<T>(T sign, T yes, T no) where T : struct, ILanes<T> =>
        T.IfLess(FlipBy<T>(1.0, sign), 0.0, yes, no);

    /// <summary>The value, or NaN where x is NaN.</summary>
    public static T UnlessNaN<T>(T x, T value) where T : struct, ILanes<T> => T.IfEqual(x, x, value, x);

    /// <summary>The nearest whole number to any x &gt;= 0, ties to even.</summary>
    public static T RoundPositive<T>(T x) where T : struct, ILanes<T> => T.IfLess(x, TwoTo52, x + TwoTo52 - TwoTo52, x);

    /// <summary>The greatest whole number that is not above x.</summary>
    public static T Floor<T>(T x) where T : struct, ILanes<T>
    {
        T nearest = FlipBy(RoundPositive(Abs(x)), x);
        return T.IfLess(x, nearest, nearest - 1.0, nearest);
    }

    /// <summary><see cref="ILanes{T}.Scale"/> for hardware without it. The first product is exact.</summary>
    public static T ScaleInTwoSteps<T>(T x, T n) where T : struct, ILanes<T>
    {
        T biased = n + (Rounder + 2 * 1023);
        T half = biased >>> 1;
        T rest = T.AddBits(biased, T.Bits(1)) >>> 1;
        return x * (half << 52) * (rest << 52);
    }

    /// <summary>
    /// c0 + c1 x + c2 x^2. Longer polynomials nest: the last coefficient is the rest of the polynomial.
    /// </summary>
    public static T Horner<T>(T x, T c0, T c1, T c2) where T : struct, IArithmetic<T> =>
        T.MultiplyAdd(T.MultiplyAdd(c2, x, c1), x, c0);

    public static T Horner<T>(T x, T c0, T c1, T c2, T c3) where T : struct, IArithmetic<T> =>
        T.MultiplyAdd(Horner(x, c1, c2, c3), x, c0);
}
