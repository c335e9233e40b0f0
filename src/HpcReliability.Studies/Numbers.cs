using MathNet.Numerics.RootFinding;

namespace HpcReliability.Studies;

/// <summary>Grids, roots and the small statements about lists of values that findings are made of.</summary>
internal static class Numbers
{
    /// <summary>Even steps, rounded so that a point that two grids share is the same number in both.</summary>
    public static double[] Linear(double from, double to, int count) =>
        [.. Enumerable.Range(0, count).Select(i => Math.Round(from + (to - from) * i / (count - 1), 12))];

    public static double[] Logarithmic(double from, double to, int count) =>
        [.. Linear(Math.Log10(from), Math.Log10(to), count).Select(exponent => Math.Pow(10, exponent))];

    /// <summary>The root between two points; NaN if the function has the same sign at both, or no value.</summary>
    public static double Root(Func<double, double> function, double lower, double upper)
    {
        bool defined = true;
        return Brent.TryFindRoot(Checked, lower, upper, 1e-7, 100, out double root) && defined ? root : double.NaN;

        // Brent's method cannot take a NaN; a zero ends its search.
        double Checked(double x)
        {
            double value = defined ? function(x) : 0;
            defined &= double.IsFinite(value);
            return defined ? value : 0;
        }
    }

    /// <summary>
    /// The positive x at which a falling function is zero, searched outwards from a guess; NaN if none.
    /// </summary>
    public static double PositiveRoot(Func<double, double> falling, double guess)
    {
        Func<double, double> ofLog = Remember((double logarithm) => falling(Math.Exp(logarithm)));
        double start = Math.Log(guess), step = double.IsFinite(start) && ofLog(start) > 0 ? 0.5 : -0.5;
        for (int i = 0; i < 60 && double.IsFinite(start) && double.IsFinite(ofLog(start)); i++, start += step)
        {
            if (ofLog(start) * ofLog(start + step) <= 0)
            {
                return Math.Exp(Root(ofLog, Math.Min(start, start + step), Math.Max(start, start + step)));
            }
        }

        return double.NaN;
    }

    /// <summary>A function that computes each of its values once.</summary>
    public static Func<TKey, TValue> Remember<TKey, TValue>(Func<TKey, TValue> function) where TKey : notnull
    {
        var known = new Dictionary<TKey, TValue>();
        return key => known.TryGetValue(key, out TValue? value) ? value : known[key] = function(key);
    }

    public static double[] Map(this double[] values, Func<double, double> function) => [.. values.Select(function)];

    public static bool Rise(this double[] values) => values.Zip(values.Skip(1)).All(pair => pair.First < pair.Second);

    public static bool Fall(this double[] values) => values.Map(value => -value).Rise();

    public static double Spread(this double[] values) => values.Max() - values.Min();

    /// <summary>The size of the relative difference from a reference.</summary>
    public static double Off(double value, double reference) => Math.Abs(value / reference - 1);

    /// <summary>Four significant digits.</summary>
    public static string Show(double value) => Math.Abs(value) switch
    {
        double.NaN => "none",
        double.PositiveInfinity => value > 0 ? "∞" : "-∞",
        0 => "0",
        < 1e-3 or >= 1e6 => $"{value:0.###e0}",
        >= 1e3 => $"{value:0}",
        _ => $"{value:G4}",
    };

    public static string Show(IEnumerable<double> values) => string.Join(", ", values.Select(Show));

    /// <summary>A fixed number of decimals, for values whose further digits are noise.</summary>
    public static string Fixed(params double[] values) =>
        string.Join(", ", values.Select(value => double.IsFinite(value) ? $"{value:0.000;-0.000;0.000}" : Show(value)));

    public static string Range(IEnumerable<double> values) => $"{Fixed(values.Min())} to {Fixed(values.Max())}";

    public static string Percent(params double[] fractions) =>
        string.Join(
            ", ", fractions.Select(fraction => double.IsNaN(fraction) ? "none" : $"{100 * fraction:0.0;-0.0;0.0}%"));
}
