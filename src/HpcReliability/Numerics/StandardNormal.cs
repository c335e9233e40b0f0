namespace HpcReliability.Numerics;

/// <summary>
/// The standard normal distribution, to a few ULP until Phi underflows at -38.5, and in logarithms beyond.
/// </summary>
internal static class StandardNormal
{
    private const double LogSqrtTwoPi = 0.9189385332046728;
    private const double InverseSqrtTwoPi = 0.3989422804014327;
    private const double CentralReach = 0.75;
    private const int SeriesReach = 10, SeriesPerUnit = 8, SeriesTerms = 13;

    private static readonly double[] MillsSeries = ExpandMillsRatio();

    public static double Density(double u)
    {
        if (Math.Abs(u) > 39)
        {
            return 0;
        }

        // The rounding of u^2 alone would cost u^2 / 2 ULP.
        double square = u * u, rounding = Math.FusedMultiplyAdd(u, u, -square);
        return InverseSqrtTwoPi * (1 - rounding / 2) * Math.Exp(-square / 2);
    }

    public static double LogDensity(double u) => -u * u / 2 - LogSqrtTwoPi;

    public static double Cdf(double u)
    {
        if (Math.Abs(u) < CentralReach)
        {
            return 0.5 + MassFromZero(u);
        }

        double tail = Density(u) * MillsRatio(Math.Abs(u));
        return u < 0 ? tail : 1 - tail;
    }

    public static double LogCdf(double u) =>
        u < 0 ? LogDensity(u) + Math.Log(MillsRatio(-u)) : Elementary.Log1P(-Cdf(-u));

    /// <summary>The inverse of <see cref="Cdf"/>: infinite at 0 and 1, and NaN outside them.</summary>
    public static double Quantile(double p)
    {
        if (!(Math.Abs(p - 0.5) <= 0.25))
        {
            return p < 0.5 ? LowerQuantile(Math.Log(p)) : -LowerQuantile(Math.Log(1 - p));
        }

        double u = (p - 0.5) / InverseSqrtTwoPi;
        for (int step = 0; step < 3; step++)
        {
            double newton = (MassFromZero(u) - (p - 0.5)) / Density(u);
            u -= newton / (1 + u * newton / 2);
        }

        return u;
    }

    /// <summary>The inverse of <see cref="LogCdf"/>.</summary>
    public static double QuantileOfLog(double logP) =>
        logP < -Elementary.LogTwo ? LowerQuantile(logP) : -LowerQuantile(Math.Log(-Elementary.ExpM1(logP)));

    /// <summary>Phi(-u) / phi(u), for u of at least 0.</summary>
    private static double MillsRatio(double u)
    {
        double sum = 0;
        if (!(u < SeriesReach))
        {
            // Laplace's continued fraction.
            for (int k = 14; k >= 1; k--)
            {
                sum = k / (u + sum);
            }

            return 1 / (u + sum);
        }

        int anchor = (int)(u * SeriesPerUnit);
        return SumSeries(MillsSeries, anchor, u - (anchor + 1.0) / SeriesPerUnit);
    }

    /// <summary>
    /// Taylor series of the Mills ratio at 1/8, 2/8, ..., from R' = u R - 1. Each is used below its centre and starts
    /// the next one down, since errors die out in that direction.
    /// </summary>
    private static double[] ExpandMillsRatio()
    {
        double[] series = new double[SeriesReach * SeriesPerUnit * SeriesTerms];
        double value = MillsRatio(SeriesReach);
        for (int anchor = SeriesReach * SeriesPerUnit - 1; anchor >= 0; anchor--)
        {
            double centre = (anchor + 1.0) / SeriesPerUnit;
            int first = anchor * SeriesTerms;
            series[first] = value;
            series[first + 1] = Math.FusedMultiplyAdd(centre, value, -1);
            for (int n = 2; n < SeriesTerms; n++)
            {
                series[first + n] = (centre * series[first + n - 1] + series[first + n - 2]) / n;
            }

            value = SumSeries(series, anchor, -1.0 / SeriesPerUnit);
        }

        return series;
    }

    private static double SumSeries(double[] series, int anchor, double offset)
    {
        double sum = 0;
        for (int n = SeriesTerms - 1; n >= 0; n--)
        {
            sum = sum * offset + series[anchor * SeriesTerms + n];
        }

        return sum;
    }

    /// <summary>Phi(u) - 1/2 = phi(u) (u + u^3 / 3 + u^5 / 15 + ...), within <see cref="CentralReach"/>.</summary>
    private static double MassFromZero(double u)
    {
        double sum = 1;
        for (int odd = 25; odd >= 3; odd -= 2)
        {
            sum = 1 + sum * (u * u / odd);
        }

        return Density(u) * u * sum;
    }

    private static double LowerQuantile(double logP)
    {
        double t = Math.Sqrt(2) * Math.Sqrt(-logP);
        if (!(t < 1e10))
        {
            return -t;
        }

        // Hastings' approximation is good to 4.5e-4, and each of Halley's steps triples the digits.
        double u =
            (2.515517 + t * (0.802853 + t * 0.010328)) / (1 + t * (1.432788 + t * (0.189269 + t * 0.001308))) - t;
        for (int step = 0; step < 2; step++)
        {
            double ratio = u < 0 ? MillsRatio(-u) : Cdf(u) / Density(u);
            double newton = (LogDensity(u) + Math.Log(ratio) - logP) * ratio;
            u -= newton / (1 + newton * (u + 1 / ratio) / 2);
        }

        return u;
    }
}
