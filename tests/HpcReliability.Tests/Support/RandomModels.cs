using System.Globalization;
using System.Text.RegularExpressions;
using HpcReliability.Backends.Simd;
using HpcReliability.Compilation;
using HpcReliability.Jobs;

namespace HpcReliability.Tests.Support;

/// <summary>Models that nobody chose, with poles, jumps, ties and regions where g is NaN.</summary>
internal static partial class RandomModels
{
    // In each, @ stands for a smaller formula and # for a number from -2 to 2.
    private static readonly string[] Forms =
    [
        "(@ + @)", "(@ - @)", "(@ + @)", "(@ - @)", "(@ * @)", "(# * @)", "(@ / @)", "(@^2)", "(@^3)", "(@^-1)",
        "(@^#)", "(abs(@)^@)", "(2^@)", "sqrt(@)", "sqrt(3 + @)", "log(@)", "log(4 + @)", "exp(@)", "exp(9 * @)",
        "sin(@)", "cos(3 * @)", "tan(@)", "asin(@ / 3)", "acos(@)", "atan(@)", "atan2(@, @)", "sinh(@)", "cosh(@)",
        "tanh(@)", "gamma(@)", "abs(@)", "min(@, @)", "max(@, @)", "max(@, 0)", "if(@ < @, @, @)", "if(@ >= #, 1, 0)",
        "erf(@)", "erfc(9 * @)", "erfinv(@ / 2)", "normcdf(9 * @)", "norminv(@)", "log1p(@)", "expm1(@)", "log2(@)",
        "cbrt(@)", "hypot(@, @)", "asinh(@)", "acosh(@)", "atanh(@ / 2)", "tand(60 * @)", "cot(@)", "sign(@)",
        "floor(@)", "ceil(3 * @)", "if(@ < # and @ > @ or not @ <= #, @, @)", "if(floor(@) == 1, @, #)",
        "interp(@, [-1, 0, 0.5, 2], [#, @, #, #])", "interp(@, [-1, @, 3], [#, #, #])",
    ];

    private static readonly string[] Distributions =
    [
        "'normal', mean = 0, sd = 1", "'normal', mean = 1, sd = 0.5, truncate = [0.0, 2.5]",
        "'lognormal', mean = 1, cov = 0.4", "'gumbel', mean = 0, sd = 1", "'gumbel_min', mean = 1, sd = 0.5",
        "'frechet', shape = 5, scale = 1", "'weibull', shape = 1.5, scale = 1", "'gamma', shape = 0.4, scale = 2",
        "'gamma', shape = 6, scale = 0.2", "'exponential', mean = 1", "'rayleigh', scale = 1",
        "'uniform', lower = -2, upper = 2", "'beta', mean = 0.3, sd = 0.5, lower = -1, upper = 2",
        "'triangular', lower = -1, mode = 0, upper = 3", "'gumbel', mean = 1, sd = 1, truncate = [0.0, inf]",
    ];

    private static readonly string[] Rules = ["", "undefined = 'fails'", "undefined = 'safe'"];

    private static readonly string[] Systems = ["g1 | g2 | g3", "g1 & g2 | g3", "(g1 | g2) & g3", "g1 & !(g2 | g3)"];

    /// <summary>The text of a model of some variables, any distributions, and one limit state or three.</summary>
    public static string Text(Random random, int variables)
    {
        string names = "abcd"[..variables];
        string Mode() => $"'{1 + random.Next(3)} - {Formula(random, Forms, names, 1 + random.Next(3))}'";

        return $$"""
            {{Pick(random, Rules)}}
            [variables]
            {{string.Concat(names.Select(name => $"{name} = {{ dist = {Pick(random, Distributions)} }}\n"))}}
            {{(variables > 1 && random.Next(3) == 0 ? "[[correlation]]\nbetween = ['a', 'b']\nrho = 0.4" : "")}}
            [limit_states]
            g1 = {{Mode()}}
            {{(random.Next(3) > 0 ? "" : $"g2 = {Mode()}\ng3 = {Mode()}\n[system]\nfails = '{Pick(random, Systems)}'")}}
            """;
    }

    /// <summary>Nests some forms to a depth, over variables whose names are single letters.</summary>
    public static string Formula(Random random, string[] forms, string names, int depth) => depth == 0
        ? names[random.Next(names.Length)].ToString()
        : Place().Replace(Pick(random, forms), place => place.Value == "@"
            ? Formula(random, forms, names, random.Next(4) == 0 ? 0 : depth - 1)
            : string.Create(CultureInfo.InvariantCulture, $"({4 * random.NextDouble() - 2:F2})"));

    /// <summary>Normal points around the origin.</summary>
    public static PointSet Points(Random random, int dimension, int count, double sd)
    {
        var points = new PointSet(dimension, count);
        for (int i = 0; i < points.Values.Length; i++)
        {
            double radius = sd * Math.Sqrt(-2 * Math.Log(1 - random.NextDouble()));
            points.Values[i] = radius * Math.Cos(Math.Tau * random.NextDouble());
        }

        return points;
    }

    /// <summary>The system's g as the samplers compute it.</summary>
    public static double[] G(CompiledModel model, PointSet points)
    {
        using var backend = new SimdBackend(1, InstructionSet.Best);
        return backend.Evaluate(model, points);
    }

    public static T Pick<T>(Random random, T[] choices) => choices[random.Next(choices.Length)];

    [GeneratedRegex("[@#]")]
    private static partial Regex Place();
}
