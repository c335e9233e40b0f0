namespace HpcReliability.LimitStates;

/// <summary>Forms that stay defined, and keep their digits, for every sample.</summary>
internal static class Guarded
{
    /// <summary>
    /// Keeps a size, a strength or a ligament above zero. In a denominator this makes the sample fail, where the
    /// plain formula would change sign or be undefined.
    /// </summary>
    public static T Positive<T>(T x) where T : struct, IReal<T> => T.Max(x, 1e-9);

    /// <summary>(exp(z) - 1) / z, which is 1 at zero and smooth through it. Relative error under 1e-14.</summary>
    public static T RelativeExp<T>(T z) where T : struct, IReal<T>
    {
        T series = 1.0;
        for (int n = 8; n >= 2; n--)
        {
            series = 1 + z * (1.0 / n) * series;
        }

        Condition<T> small = T.Abs(z) < 0.05;
        return T.If(small, series, (T.Exp(z) - 1) / T.If(small, 1.0, z));
    }

    /// <summary>The integral of a^(e - 1) between two sizes: (to^e - from^e) / e, and ln(to / from) at e = 0.</summary>
    public static T PowerIntegral<T>(T from, T to, T e) where T : struct, IReal<T>
    {
        T logRatio = T.Log(Positive(to) / Positive(from));
        return T.Pow(Positive(from), e) * logRatio * RelativeExp(e * logRatio);
    }
}
