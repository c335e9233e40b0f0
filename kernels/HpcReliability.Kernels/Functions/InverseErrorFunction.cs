using static HpcReliability.Kernels.Lanes;

namespace HpcReliability.Kernels;

/// <summary>
/// The inverses of erf and of the normal distribution function. Both come from erfinv(x) / x as a function of
/// w = -log(1 - x^2), in which a tail probability keeps all its digits.
/// </summary>
internal static class InverseErrorFunction
{
    private const double RootOfTwo = 1.4142135623730951;

    /// <summary>Within 5 ULP; infinite at -1 and 1, and NaN beyond.</summary>
    public static T ErfInv<T>(T x) where T : struct, ILanes<T> => x * Ratio((1.0 - x) * (1.0 + x));

    /// <summary>Within 6 ULP; infinite at 0 and 1, and NaN beyond.</summary>
    public static T NormalQuantile<T>(T p) where T : struct, ILanes<T> =>
        T.MultiplyAdd(p, 2.0, -1.0) * Ratio(p * 4.0 * (1.0 - p)) * RootOfTwo;

    /// <summary>erfinv(x) / x, of 1 - x^2.</summary>
    private static T Ratio<T>(T complement) where T : struct, ILanes<T>
    {
        T w = Negate(Exponentials.Log(complement)), root = T.Sqrt(w);
        T outer = T.IfLess(root, 6.0, Middle(root - 4.25), root * Tail(1.0 / T.Sqrt(root) - 0.3125));
        return T.IfLess(w, 6.25, Central(w - 3.125), outer);
    }

    /// <summary>The ratio, of t = w - 3.125.</summary>
    private static T Central<T>(T t) where T : struct, ILanes<T>
    {
        T series = Horner<T>(t, -3.4996044354754177e-19, -1.113483769832702e-21, 3.240704459379902e-21);
        series = Horner<T>(t, -1.3016928016796445e-16, 1.557432024623325e-17, 1.150022252066253e-18, series);
        series = Horner<T>(t, -4.001237735091896e-14, 6.596407712420834e-15, -4.0282154327661744e-17, series);
        series = Horner<T>(t, -1.2976885526532075e-11, 2.6304834740560442e-12, -8.118399443074353e-14, series);
        series = Horner<T>(t, -4.11266082002324e-09, 1.0512181539804126e-09, -5.414287198084716e-11, series);
        series = Horner<T>(t, -1.3654691850603575e-06, 4.234788173782339e-07, -2.9070382262927266e-08, series);
        series = Horner<T>(t, -0.000740702534154477, 0.00018673420802464837, -1.3882523394405316e-05, series);
        return Horner<T>(t, 1.6536545626831027, 0.2401581824255883, -0.00603367087142785, series);
    }

    /// <summary>The ratio, of t = sqrt(w) - 4.25.</summary>
    private static T Middle<T>(T t) where T : struct, ILanes<T>
    {
        T series = T.MultiplyAdd(-6.326119391198341e-16, t, -4.3717386424111965e-15);
        series = Horner<T>(t, -4.486056476911289e-13, -5.5268643473809e-14, 4.830303263159874e-14, series);
        series = Horner<T>(t, 2.0879469649749463e-12, -3.3362136563614633e-12, 1.7625802317142881e-12, series);
        series = Horner<T>(t, 4.691985058010188e-10, -1.8579313308354266e-10, 3.1210437368342675e-11, series);
        series = Horner<T>(t, 1.3440487011610085e-08, -3.0785255236823562e-09, -1.91591910712253e-10, series);
        series = Horner<T>(t, 9.327949832593268e-08, 2.5608765223360294e-08, -3.012868423552559e-08, series);
        series = Horner<T>(t, -3.2111300919501017e-06, 1.4901809859492579e-06, -5.152576640788928e-07, series);
        series = Horner<T>(t, 2.1980128524830325e-05, -1.0197664210622e-05, 5.80726631023009e-06, series);
        series = Horner<T>(t, -0.0006078940274503413, 0.0002121767132499622, -6.441975089617443e-05, series);
        return Horner<T>(t, 4.09222342366813, 1.0099782771612553, 0.000712749972660022, series);
    }

    /// <summary>The ratio over sqrt(w), of t = w^(-1/4) - 0.3125.</summary>
    private static T Tail<T>(T t) where T : struct, ILanes<T>
    {
        T series = Horner<T>(t, -5.373408286208821, 2.3142092461961035, -20.586289385951858);
        series = Horner<T>(t, 1.4602606825653273, 1.2794463747765, 1.9370421361080266, series);
        series = Horner<T>(t, -0.7240073419180226, -0.5509544955101056, -1.0793304879933419, series);
        series = Horner<T>(t, -0.04208234596478349, 0.9337468676983683, 0.5197209455054166, series);
        return Horner<T>(t, 0.9894552681934901, -0.10463755228499567, -0.30861792822677736, series);
    }
}
