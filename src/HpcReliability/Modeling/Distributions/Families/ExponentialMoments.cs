namespace HpcReliability.Modeling.Distributions.Families;

/// <summary>
/// The moments of E^c, where E is a standard exponential variable. They are gamma functions near 1, which a general
/// log-gamma would cancel away when the scatter is small.
/// </summary>
internal static class ExponentialMoments
{
    public const double EulerGamma = 0.5772156649015329;

    private const double SeriesReach = 0.125;
    private static readonly double[] Zeta = SumZeta(32);

    /// <summary>log Gamma(1 + c), for c above -1.</summary>
    public static double LogMean(double c)
    {
        if (Math.Abs(c) <= 2 * SeriesReach)
        {
            return ZetaSeries(c) - EulerGamma * c;
        }

        double z = 1 + c, product = 1;
        for (; z < 12; z++)
        {
            product *= z;
        }

        double w = 1 / (z * z);
        double stirling =
            1.0 / 12 - w * (1.0 / 360 - w * (1.0 / 1260 - w * (1.0 / 1680 - w * (1.0 / 1188 - w * 691 / 360360))));
        return (z - 0.5) * Math.Log(z) - z + stirling / z - Math.Log(product / Math.Sqrt(2 * Math.PI));
    }

    /// <summary>log(1 + cov^2), for c above -1/2.</summary>
    public static double LogSpread(double c) =>
        Math.Abs(c) <= SeriesReach ? ZetaSeries(2 * c) - 2 * ZetaSeries(c) : LogMean(2 * c) - 2 * LogMean(c);

    /// <summary>The sum of zeta(n) (-c)^n / n from n = 2.</summary>
    private static double ZetaSeries(double c)
    {
        double sum = 0;
        for (int n = Zeta.Length - 1; n >= 2; n--)
        {
            sum = Zeta[n] / n - c * sum;
        }

        return c * c * sum;
    }

    /// <summary>Riemann's zeta at the whole numbers from 2, by Euler-Maclaurin summation.</summary>
    private static double[] SumZeta(int count)
    {
        const double Cut = 64;
        double[] zeta = new double[count];
        for (int n = 2; n < count; n++)
        {
            double third = n * (n + 1.0) * (n + 2) / (Cut * Cut * Cut), fifth = third * (n + 3) * (n + 4) / (Cut * Cut);
            zeta[n] = Math.Pow(Cut, -n) * (Cut / (n - 1) + 0.5 + n / (12 * Cut) - third / 720 + fifth / 30240);
            for (double k = Cut - 1; k >= 1; k--)
            {
                zeta[n] += Math.Pow(k, -n);
            }
        }

        return zeta;
    }
}
