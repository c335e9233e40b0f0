using System.Globalization;

namespace HpcReliability.Reporting.Formats;

/// <summary>Numbers as an engineer reads them, in any locale. A value that does not exist is a dash.</summary>
internal static class Figures
{
    public const string None = "-";
    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    /// <summary>The digits to show for a relative error: at least 4, and up to the first uncertain one.</summary>
    public static int Digits(double? cov) =>
        cov is > 0 and < 1 ? Math.Clamp(1 - (int)Math.Round(Math.Log10(cov.Value)), 4, 12) : 4;

    /// <summary>2.485e-5, or 0.1717.</summary>
    public static string Probability(double? value) => Probability(value, null);

    /// <summary>The same with as many digits as an estimate is worth.</summary>
    public static string Probability(double? value, Estimate? sampled) => value switch
    {
        null or double.NaN => None,
        0 => "0",
        > 0.9999 and < 1 => $"1 - {Number(1 - value, 2)}",
        >= 0.1 => Fixed(value, Digits(sampled?.Cov)),
        _ => value.Value.ToString($"0.{new string('0', Digits(sampled?.Cov) - 1)}e0", Invariant),
    };

    /// <summary>A probability, rounded down.</summary>
    public static string LowerBound(double value) => Probability(Rounded(value, -1));

    /// <summary>A probability, rounded up.</summary>
    public static string UpperBound(double value) => Probability(Rounded(value, 1));

    public static string Range(Interval interval, Estimate? sampled = null) =>
        $"{Probability(interval.Lower, sampled)} to {Probability(interval.Upper, sampled)}";

    /// <summary>With up to three more decimals, if the interval is too narrow to show without them.</summary>
    public static string IntervalOf(SampledValue? value, int decimals)
    {
        if (value is not { Ci95: var (lower, upper) })
        {
            return "";
        }

        int shown = upper > lower
            ? (int)Math.Clamp(Math.Ceiling(-Math.Log10(upper - lower)), decimals, decimals + 3)
            : decimals;
        return $"{Fixed(lower, shown)} to {Fixed(upper, shown)}";
    }

    public static string Beta(double? value, Estimate? sampled = null) => Fixed(value, Digits(sampled?.Cov) - 1);

    public static string Fixed(double? value, int decimals) => value is { } number && double.IsFinite(number)
        ? (Math.Round(number, decimals) + 0.0).ToString($"F{decimals}", Invariant) // Adding 0 turns -0 into 0.
        : Number(value);

    /// <summary>Rounded to significant digits, with an exponent only for very large and small values.</summary>
    public static string Number(double? value, int digits = 4)
    {
        if (value is not { } number || double.IsNaN(number))
        {
            return None;
        }

        if (double.IsInfinity(number))
        {
            return number > 0 ? "inf" : "-inf";
        }

        string scientific = number.ToString($"0.{new string('#', digits - 1)}e0", Invariant);
        return number == 0 ? "0"
            : Math.Abs(number) is >= 1e-3 and < 1e6 ? double.Parse(scientific, Invariant).ToString(Invariant)
            : scientific;
    }

    /// <summary>Small ones keep their zeros, since 1e-3% is easily taken for 1e-3.</summary>
    public static string Percent(double? fraction, int digits = 2) => fraction switch
    {
        null or double.NaN => None,
        >= 1e-8 and < 1e-5 => $"{decimal.Parse(Number(100 * fraction, digits), NumberStyles.Float, Invariant)
            .ToString(Invariant)}%",
        _ => $"{Number(100 * fraction, digits)}%",
    };

    public static string Count(long count) => count.ToString("N0", Invariant);

    /// <summary>"1 sample", "2,000 samples".</summary>
    public static string Count(long count, string noun) => $"{Count(count)} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>How an approximate Pf stands to a sampled one: "8.4% too low", "23 times too high".</summary>
    public static string Deviation(double? approximation, Estimate sampled)
    {
        if (approximation is not { } value)
        {
            return "";
        }

        if (sampled.Pf is not { } pf)
        {
            return value > sampled.Ci95.Upper ? "above the upper bound" : "cannot be checked";
        }

        double ratio = value / pf;
        string direction = ratio < 1 ? "low" : "high";
        double off = Math.Abs(ratio - 1);
        int decimals = off < 0.01 ? Digits(sampled.Cov) - 3 : 1;
        string size = ratio is > 0.5 and < 2
            ? off < 0.1 ? $"{Fixed(100 * off, decimals)}%" : Percent(off)
            : ratio == 0 ? "far" : $"{Number(Math.Max(ratio, 1 / ratio), 2)} times";
        return Agrees(value, sampled) ? $"{size} {direction}er, within the error" : $"{size} too {direction}";
    }

    /// <summary>
    /// An exact value lies outside the 95% interval in one run of twenty, so this allows three standard errors.
    /// </summary>
    public static bool Agrees(double approximation, Estimate sampled) =>
        sampled.Ci95.Contains(approximation)
        || (sampled.Pf is { } pf && Math.Abs(Math.Log(approximation / pf)) < 3 * sampled.Cov);

    // To the four digits of a probability. It works on the text, since powers of ten are not exact.
    private static double Rounded(double value, int direction)
    {
        string text = value.ToString("0000e0", Invariant);
        double nearest = double.Parse(text, Invariant);
        if (Math.Sign(value - nearest) != direction)
        {
            return nearest;
        }

        int digits = int.Parse(text[..4], Invariant) + direction;
        return double.Parse($"{digits}{(digits < 1000 ? ".9" : "")}{text[4..]}", Invariant);
    }
}
