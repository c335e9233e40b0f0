using System.Globalization;

namespace HpcReliability.Tests.Support;

/// <summary>Formulas that nobody chose, for properties that must hold for all.</summary>
internal static class RandomFormulas
{
    // Every function, with its arguments kept inside its domain.
    private static readonly string[] SmoothForms =
    [
        "({0} + {1})", "({0} - {1})", "({0} * {1})", "({0} / (2 + {1}^2))", "(-{0})", "sqrt(1 + {0}^2)",
        "exp(sin({0}))", "log(1 + {0}^2)", "log10(2 + cos({0}))", "tan(tanh({0}))", "asin(0.9 * sin({0}))",
        "acos(0.9 * cos({0}))", "atan({0})", "atan2({0}, 1 + {1}^2)", "sinh(sin({0}))", "cosh(atan({0}))",
        "gamma(2 + sin({0}))", "gamma(-1.5 + 0.3 * sin({0}))", "((1.5 + sin({0}))^cos({1}))", "(atan({0})^3)",
        "((1 + {0}^2)^-0.7)", "abs({0})", "min({0}, {1})", "max({0}, {1})", "if({0} < 0.3, {1}, -{0})",
        "erf({0})", "erfc({0})", "erfinv(0.9 * sin({0}))", "normcdf({0})", "norminv(0.5 + 0.4 * cos({0}))",
        "log1p({0}^2)", "expm1(sin({0}))", "log2(2 + sin({0}))", "cbrt(sin({0}) - 2)", "hypot({0}, 1 + {1}^2)",
        "asinh({0})", "acosh(1.2 + {0}^2)", "atanh(0.9 * cos({0}))", "sind(40 * {0})", "cosd(40 * {0})",
        "tand(50 * sin({0}))", "cot(1.5 + sin({0}))", "radians(degrees({0}))", "pow(2 + sin({0}), cos({1}))",
        "(sign({0}) * {1} + floor({0}) - ceil({1}))", "if({0} < 0.3 and not {1} > 1, {0}, {1})",
        "interp({0}, [-1, 0.2, 2 + sin({1})], [1, {1}, 0])",
    ];

    // In each, # stands for a number from -1 to 1.
    private static readonly string[] SurfaceTerms =
    [
        "{0}", "0.4 * # * {0}^2", "0.5 * # * {0} * {1}", "0.1 * # * {0}^3", "# * sin(2 * {0})", "0.3 * # * exp({0})",
        "# * abs({0} - #)", "2 * # * tanh({0})", "max({0}, # * {1}^2)", "min({0}, {1} + #)",
        "if({0} < 2 * #, {1}, # * {0})", "# * sqrt({0}^2 + {1}^2)",
    ];

    /// <summary>A formula of a, b and c that is smooth almost everywhere.</summary>
    public static string Nested(Random random, int depth) => depth == 0
        ? $"({Number(random)} * {"abc"[random.Next(3)]} + {Number(random)})"
        : Fill(SmoothForms[random.Next(SmoothForms.Length)], Nested(random, depth - 1), Nested(random, depth - 1));

    /// <summary>A limit state of a and b, with waves, kinks, jumps and several design points.</summary>
    public static string Surface(Random random)
    {
        return random.Next(4) == 0 ? $"max({Mode()}, {Mode()})" : Mode();

        string Mode() => $"3 + {Number(random)} + {Term()} + {Term()} + {Term()}";

        string Term() => Fill(Numbered(SurfaceTerms[random.Next(SurfaceTerms.Length)]), Linear(), Linear());

        string Linear() => Numbered("(# * a + # * b)");

        string Numbered(string text) => string.Concat(text.Select(c => c == '#' ? Number(random) : c.ToString()));
    }

    private static string Number(Random random) =>
        (2 * random.NextDouble() - 1).ToString("F3", CultureInfo.InvariantCulture);

    private static string Fill(string form, string first, string second) =>
        string.Format(CultureInfo.InvariantCulture, form, first, second);
}
