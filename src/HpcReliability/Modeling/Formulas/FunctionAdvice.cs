using HpcReliability.Text;

namespace HpcReliability.Modeling.Formulas;

/// <summary>What to say of a function that formulas do not have.</summary>
internal static class FunctionAdvice
{
    private static readonly string[] WithOwnSyntax = ["if", "interp", "integral"];

    /// <summary>The rest of the message, from its semicolon on.</summary>
    public static string For(string name)
    {
        if (Equivalent(name.ToLowerInvariant()) is { } formula)
        {
            return $"; write {formula}";
        }

        const string Product = "; a product needs '*', and a member of a family square brackets";
        IEnumerable<string> all = FunctionTable.All.Select(known => known.Name).Concat(WithOwnSyntax);
        IEnumerable<string> general = FunctionTable.General.Select(known => known.Name).Concat(WithOwnSyntax);
        return name.Length == 1 ? Product
            : Spelling.Suggest(name, all) is { Length: > 0 } suggestion ? suggestion
            : $"{Product}; the functions are the built-in limit states and: {string.Join(' ', general.Order())}";
    }

    /// <summary>The same for a function that takes more arguments in other programs. It may be empty.</summary>
    public static string ForFurtherArguments(string name) => name switch
    {
        "log" => "; it is the natural logarithm, so for another base write log(x) / log(base)",
        "normcdf" => "; write normcdf((x - mean) / sd)",
        "norminv" => "; write mean + sd * norminv(p)",
        "hypot" => "; write hypot(hypot(a, b), c)",
        _ => "",
    };

    // Where programs disagree on a name, each of its meanings is given.
    private static string? Equivalent(string name) => name switch
    {
        "sqr" => "sqrt(x) for the root, or x^2 for the square",
        "phi" or "φ" => "normcdf(x) for the normal distribution function, or exp(-x^2 / 2) / sqrt(2 * pi) for its "
            + "density; a product needs '*'",
        "lg" => "log10(x) or log2(x), whichever is meant",
        "int" or "trunc" or "fix" => "floor(x) to round down, or sign(x) * floor(abs(x)) to round towards 0",
        "round" => "floor(x + 0.5), which rounds a half up",
        "mod" or "rem" or "fmod" => "a - b * floor(a / b), which has the sign of b",
        "sec" => "1 / cos(x)",
        "csc" or "cosec" => "1 / sin(x)",
        "cotd" => "1 / tand(x)",
        "coth" => "1 / tanh(x)",
        "asind" or "acosd" or "atand" or "atan2d" => $"degrees({name[..^1]}(...))",
        "exp2" => "2^x",
        "exp10" => "10^x",
        "erfcinv" => "-norminv(x / 2) / sqrt(2)",
        "erfcx" => "exp(x^2) * erfc(x)",
        "normpdf" or "dnorm" => "exp(-x^2 / 2) / sqrt(2 * pi)",
        "pnorm" or "ndtr" or "normsdist" => "normcdf(x)",
        "qnorm" or "ndtri" or "normsinv" => "norminv(p)",
        "lgamma" or "gammaln" or "loggamma" => "log(gamma(x))",
        "factorial" => "gamma(n + 1)",
        "mean" or "average" => "sum(...) over the number of values",
        "clip" or "clamp" => "min(max(x, lower), upper)",
        "where" or "ifelse" or "iif" => "if(condition, then, otherwise)",
        "interp1" => "interp(x, xs, ys), with x first",
        "quad" or "integrate" => "integral(a = from..to, formula)",
        _ => null,
    };
}
