using static HpcReliability.Kernels.Lanes;

namespace HpcReliability.Kernels;

/// <summary>The gamma function.</summary>
internal static class GammaFunction
{
    private const int LastFactor = 10;
    private const double Overflows = 180;
    private const double RootOfTwoPi = 2.5066282746310007;

    /// <summary>Within 8 + |x| / 3 ULP; NaN at the negative whole numbers.</summary>
    public static T Gamma<T>(T x) where T : struct, ILanes<T>
    {
        T size = Abs(x), whole = RoundPositive(size), fraction = size - whole;
        T ifSmall = ByRecurrence(whole, fraction), ifLarge = ByStirling(T.Lesser(Overflows, size));
        T ofSize = T.IfLessOrEqual(whole, LastFactor, ifSmall, ifLarge);

        // Reflection: gamma(-s) = -pi / (s sin(pi s) gamma(s)).
        (T sin, T cos) = Trigonometry.OfQuarterTurn(fraction);
        T half = whole * 0.5;
        T sinOfPiSize = T.IfEqual(RoundPositive(half), half, 2.0, -2.0) * sin * cos;
        T reflected = T.IfEqual(fraction, 0.0, double.NaN, -Math.PI / sinOfPiSize / (size * ofSize));
        return T.IfLess(x, 0.0, reflected, FlipBy(ofSize, x));
    }

    /// <summary>Steps up or down from 1 / gamma(2 + fraction).</summary>
    private static T ByRecurrence<T>(T whole, T fraction) where T : struct, ILanes<T>
    {
        T series = T.MultiplyAdd(-1.2613020086263605e-09, fraction, 6.365451850342688e-09);
        series = Horner<T>(fraction, 1.3385026178703078e-06, -2.0551047374863304e-07, -1.6456970819247815e-10, series);
        series = Horner<T>(fraction, 0.00014559614124980513, -1.7545859877535212e-05, -2.588987414363024e-06, series);
        series = Horner<T>(fraction, 0.008023273022267095, -0.0008043297755476945, -0.0003608378162468029, series);
        series = Horner<T>(fraction, 0.19109110138769153, -0.024552490005400014, -0.017645244550146086, series);
        series = Horner<T>(fraction, 1.0, -0.42278433509846713, -0.23309373642178674, series);
        series *= T.IfLess(whole, 2.0, fraction + 1.0, 1.0) * T.IfLess(whole, 1.0, fraction, 1.0);
        T product = 1.0;
        for (int factor = 2; factor < LastFactor; factor++)
        {
            product *= T.IfLess(factor, whole, fraction + factor, 1.0);
        }

        return product / series;
    }

    private static T ByStirling<T>(T x) where T : struct, ILanes<T>
    {
        T z = 1.0 / (x * x);
        T series = Horner<T>(z, -1.0 / 1680, 1.0 / 1188, -691.0 / 360360, 1.0 / 156);
        series = Horner<T>(z, 1.0 / 12, -1.0 / 360, 1.0 / 1260, series) / x;

        // The power is taken in two halves, because it overflows before gamma does.
        T halfPower = Exponentials.Pow(x, T.MultiplyAdd(x, 0.5, -0.25));
        return halfPower * Exponentials.Exp(Negate(x)) * (Exponentials.Exp(series) * RootOfTwoPi) * halfPower;
    }
}
