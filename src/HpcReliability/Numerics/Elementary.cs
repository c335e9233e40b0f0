namespace HpcReliability.Numerics;

/// <summary>
/// Functions that keep their relative accuracy near 0, which <c>double.LogP1</c> and <c>ExpM1</c> do not.
/// </summary>
internal static class Elementary
{
    public const double LogTwo = 0.6931471805599453;

    /// <summary>log(1 + x).</summary>
    public static double Log1P(double x)
    {
        double sum = 1 + x;
        return Math.Abs(x) < 0.5 ? Math.Log(sum) + (x - (sum - 1)) / sum : Math.Log(sum);
    }

    /// <summary>exp(x) - 1.</summary>
    public static double ExpM1(double x) => Math.Abs(x) < 0.5 ? x + ExpRemainder(x) : Math.Exp(x) - 1;

    /// <summary>exp(x) - 1 - x.</summary>
    public static double ExpRemainder(double x)
    {
        if (!(Math.Abs(x) < 0.5))
        {
            return Math.Exp(x) - 1 - x;
        }

        double sum = 1;
        for (int n = 15; n >= 3; n--)
        {
            sum = 1 + sum * (x / n);
        }

        return x * x / 2 * sum;
    }

    /// <summary>log(exp(a) + exp(b)).</summary>
    public static double LogSum(double a, double b) =>
        a == b ? a + LogTwo : Math.Max(a, b) + Log1P(Math.Exp(-Math.Abs(a - b)));

    /// <summary>log(1 - exp(x)), for x of at most 0.</summary>
    public static double LogComplement(double x) => x < -LogTwo ? Log1P(-Math.Exp(x)) : Math.Log(-ExpM1(x));

    /// <summary>log(a / b) for numbers of one sign, even where the quotient overflows or underflows.</summary>
    public static double LogRatio(double a, double b) =>
        double.IsNormal(a / b) ? Math.Log(a / b) : Math.Log(Math.Abs(a)) - Math.Log(Math.Abs(b));

    /// <summary>scale * exp(x), even where exp(x) alone overflows or underflows.</summary>
    public static double ScaledExp(double scale, double x) =>
        Math.Abs(x) < 700 ? scale * Math.Exp(x) : scale * Math.Exp(x / 2) * Math.Exp(x / 2);
}
