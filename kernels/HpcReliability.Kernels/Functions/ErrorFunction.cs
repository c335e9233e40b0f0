using static HpcReliability.Kernels.Lanes;

namespace HpcReliability.Kernels;

/// <summary>erf, erfc and the normal distribution function. Each keeps its digits until it underflows.</summary>
internal static class ErrorFunction
{
    private const double RootOfHalf = 0.7071067811865476;

    // Beyond these, erfc and the normal tail are 0.
    private const double ErfcReach = 28, NormalReach = 39.5;

    /// <summary>Within 3 ULP.</summary>
    public static T Erf<T>(T x) where T : struct, ILanes<T>
    {
        T z = x * x;
        return T.IfLess(z, 1.0, x * Central(z), FlipBy(1.0 - ErfcOfSize(x), x));
    }

    /// <summary>Within 7 ULP.</summary>
    public static T Erfc<T>(T x) where T : struct, ILanes<T>
    {
        T tail = ErfcOfSize(x);
        return T.IfLess(x, 0.0, 2.0 - tail, T.IfEqual(x, 0.0, 1.0, tail));
    }

    /// <summary>Within 7 ULP. As erfc(-u / sqrt(2)) / 2 it would lose u^2 ULP in rounding that quotient.</summary>
    public static T NormalCdf<T>(T u) where T : struct, ILanes<T>
    {
        T size = T.Lesser(NormalReach, Abs(u));
        T tail = TimesGaussian(Scaled(size * RootOfHalf) * 0.5, size, -0.5);
        return T.IfLess(0.0, u, 1.0 - tail, T.IfEqual(u, 0.0, 0.5, tail));
    }

    private static T ErfcOfSize<T>(T x) where T : struct, ILanes<T>
    {
        T size = T.Lesser(ErfcReach, Abs(x));
        return TimesGaussian(Scaled(size), size, -1.0);
    }

    /// <summary>factor * exp(rate * x^2), where the rate is a power of 2. The square of x's head is exact.</summary>
    private static T TimesGaussian<T>(T factor, T x, T rate) where T : struct, ILanes<T>
    {
        T head = x & T.Bits(Top26Bits), rest = (x - head) * (x + head) * rate;
        T corrected = T.MultiplyAdd(factor * rest, Horner<T>(rest, 1.0, 0.5, 1.0 / 6), factor);
        return corrected * Exponentials.Exp(head * head * rate);
    }

    /// <summary>exp(x^2) erfc(x), for x from 0 to 28.</summary>
    private static T Scaled<T>(T x) where T : struct, ILanes<T> =>
        Tail((x - 4.0) / (x + 4.0)) / T.MultiplyAdd(x, 2.0, 1.0);

    /// <summary>erf(x) / x, of t = x^2.</summary>
    private static T Central<T>(T t) where T : struct, ILanes<T>
    {
        T series = Horner<T>(t, -1.6208483801871705e-07, 1.3720064546777686e-08, -7.795898827002142e-10);
        series = Horner<T>(t, 0.00012055294904839707, -1.492473690741966e-05, 1.6447424703317362e-06, series);
        series = Horner<T>(t, -0.02686617064323777, 0.0052239776071164225, -0.0008548325975389692, series);
        return Horner<T>(t, 1.1283791670955126, -0.37612638903183543, 0.11283791670945006, series);
    }

    /// <summary>(1 + 2 x) exp(x^2) erfc(x), of t = (x - 4) / (x + 4).</summary>
    private static T Tail<T>(T t) where T : struct, ILanes<T>
    {
        T series = T.MultiplyAdd(-1.8206098680308682e-09, t, -1.3670989863347383e-08);
        series = Horner<T>(t, 6.270727157198311e-08, 1.1534943745754157e-07, -7.71541861441783e-09, series);
        series = Horner<T>(t, 5.7178872846321855e-06, 3.0135049944875397e-07, -8.351619688696847e-07, series);
        series = Horner<T>(t, 0.000150622243948303, -2.4403169244974074e-05, -1.1224789135154701e-05, series);
        series = Horner<T>(t, 0.005031969755895426, -0.00075777334141333, -0.00019925550755614952, series);
        series = Horner<T>(t, -0.06633036581152939, 0.03716751556249286, -0.016197734059115006, series);
        series = Horner<T>(t, 0.06809705425473732, -0.10103906603635213, 0.09373283499679412, series);
        return Horner<T>(t, 1.2329951186255526, -0.1396211168405629, 0.01537965210262074, series);
    }
}
