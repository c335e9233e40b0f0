using HpcReliability.Modeling.Distributions.Families;
using HpcReliability.Text;
using static HpcReliability.Distribution;

namespace HpcReliability.Modeling.Distributions;

/// <summary>The distributions as a model file names them. All names and keys are in lower case.</summary>
internal static class DistributionCatalog
{
    /// <summary>The values of <c>dist</c>.</summary>
    public static string[] Names { get; } =
    [
        "normal", "lognormal", "gumbel", "gumbel_min", "frechet", "weibull", "gamma", "exponential", "rayleigh",
        "uniform", "beta", "triangular", "constant", "student", "log_student", "gev", "gpd", "loguniform", "discrete",
        "bernoulli", "mixture", "table",
    ];

    /// <summary>The keys that make a variable the largest or smallest of several. It may have one of them.</summary>
    public static string[] Extremes { get; } =
        [ExtremeDistribution.Largest, ExtremeDistribution.Smallest, ExtremeDistribution.Poisson];

    /// <summary>The keys that place a variable which is not given by its own parameters.</summary>
    public static string[] Centres { get; } = ["mean", "median", "characteristic"];

    public static bool CanShift(string name) =>
        name is "lognormal" or "weibull" or "frechet" or "gamma" or "exponential" or "rayleigh";

    public static bool IsList(string name, string key) =>
        key is "values" or "weights" or "of" or "exceedance" or "probability" || (name, key) is ("beta", "shape");

    /// <summary>The sets of keys that each describe a member of the family in full.</summary>
    public static string[][] FormsOf(string name)
    {
        string[][] plain = PlainFormsOf(name);
        List<string[]> forms = [.. plain];
        foreach (string[] form in name == "lognormal" ? [.. plain, ["mean", "log_sd"]] : plain)
        {
            if (form[0] == "mean")
            {
                forms.Add(["median", .. form.AsSpan(1)]);
                forms.Add(["characteristic", "fractile", .. form.AsSpan(1)]);
            }
        }

        return [.. forms];
    }

    /// <summary>The keys that may stand beside any of the family's forms.</summary>
    public static string[] ModifiersOf(string name) =>
        name == "constant" ? [] : CanShift(name) ? ["shift", .. Extremes] : Extremes;

    /// <summary>The keys of all forms, and the modifiers.</summary>
    public static string[] KeysOf(string name)
    {
        List<string> keys = [];
        foreach (string[] form in FormsOf(name))
        {
            keys.AddRange(Array.FindAll(form, key => !keys.Contains(key)));
        }

        return [.. keys, .. ModifiersOf(name)];
    }

    /// <summary>The distribution that the keys describe, with its shift but before any truncation or maximum.</summary>
    /// <exception cref="ArgumentException">The keys or their values describe no such distribution.</exception>
    public static Distribution Create(
        string name, IReadOnlyDictionary<string, double> keys, Distribution[]? components = null)
    {
        RequireOneForm(name, keys.Keys, components is { Length: > 0 });
        double shift = Finite(keys.GetValueOrDefault("shift"), "shift");
        string? centre = Array.Find(Centres, keys.ContainsKey);
        if (centre is not null && keys.ContainsKey("shift"))
        {
            Require(keys[centre] > shift, $"the {centre} {keys[centre]} must lie above shift = {shift}");
        }

        Distribution unshifted = centre switch
        {
            null => ByOwnParameters(name, keys, components),
            "mean" => ByMoments(name, keys, Finite(keys["mean"], "mean")),
            _ => FractileFit.Solve(name, keys, centre),
        };
        return shift == 0 ? unshifted : unshifted.Shift(shift);
    }

    /// <summary>The distribution of x - shift, if x has this mean and the scatter that the keys give.</summary>
    public static Distribution ByMoments(string name, IReadOnlyDictionary<string, double> keys, double mean)
    {
        if (keys.TryGetValue("cov", out double cov))
        {
            Require(mean != 0, $"cov has no meaning when the mean is 0; give sd instead");
        }

        double sd = keys.TryGetValue("sd", out double given) ? given : NotNegative(cov, "cov") * Math.Abs(mean);
        mean -= keys.GetValueOrDefault("shift");
        return name switch
        {
            "normal" => Normal(mean, sd),
            "lognormal" => Lognormal(mean, sd),
            "gumbel" => Gumbel(mean, sd),
            "gumbel_min" => GumbelMin(mean, sd),
            "frechet" => Frechet(mean, sd),
            "weibull" => Weibull(mean, sd),
            "gamma" => Gamma(mean, sd),
            "exponential" => Exponential(mean),
            "rayleigh" => Rayleigh(mean),
            "uniform" => UniformFromMoments(mean, sd),
            _ => Beta(mean, sd, keys["lower"], keys["upper"]),
        };
    }

    /// <exception cref="ArgumentException">The keys are not one of the family's forms and some modifiers.</exception>
    public static void RequireOneForm(string name, IEnumerable<string> keys, bool hasComponents)
    {
        string[] modifiers = ModifiersOf(name);
        List<string> given = hasComponents ? ["of"] : [], extremes = [];
        foreach (string key in keys)
        {
            string stem = KeyLists.Stem(key);
            extremes.AddRange(Extremes.Contains(key) ? [key] : []);
            given.AddRange(modifiers.Contains(stem) || given.Contains(stem) ? [] : [stem]);
        }

        if (extremes.Count > 1)
        {
            throw new ArgumentException($"{Spelling.Listed(extremes)} do not go together; give one of them");
        }

        string[][] forms = FormsOf(name), plain = PlainFormsOf(name);
        if (Array.Exists(forms, form => form.Length == given.Count && Array.TrueForAll(form, given.Contains)))
        {
            return;
        }

        string choices = string.Join("; or ", plain.Select(form => Spelling.Listed(form)))
            + (forms.Length > plain.Length ? " (median, or characteristic with fractile, may replace mean)" : "");
        string listed = given.Count == 0 ? "none of them" : Spelling.Listed(given);
        throw new ArgumentException(forms.Any(form => given.All(form.Contains))
            ? $"a key is missing: {name} needs {choices}; but it has {(given.Count == 0 ? "" : "only ")}{listed}"
            : $"{listed} do not go together: {name} needs {choices}");
    }

    private static string[][] PlainFormsOf(string name) => name switch
    {
        "normal" => [["mean", "sd"], ["mean", "cov"]],
        "lognormal" => [["mean", "sd"], ["mean", "cov"], ["log_mean", "log_sd"]],
        "gumbel" or "gumbel_min" => [["mean", "sd"], ["mean", "cov"], ["location", "scale"]],
        "frechet" or "weibull" or "gamma" => [["mean", "sd"], ["mean", "cov"], ["shape", "scale"]],
        "exponential" or "rayleigh" => [["mean"], ["scale"]],
        "uniform" => [["mean", "sd"], ["mean", "cov"], ["lower", "upper"]],
        "beta" => [["mean", "sd", "lower", "upper"], ["mean", "cov", "lower", "upper"], ["shape", "lower", "upper"]],
        "triangular" => [["lower", "mode", "upper"]],
        "constant" => [["value"]],
        "student" or "log_student" => [["dof", "location", "scale"]],
        "gev" or "gpd" => [["location", "scale", "xi"]],
        "loguniform" => [["lower", "upper"]],
        "discrete" => [["values", "weights"]],
        "bernoulli" => [["p"]],
        "mixture" => [["weights", "of"]],
        "table" => [["values", "exceedance"], ["values", "probability"]],
        _ => throw new ArgumentException($"'{name}' is not a distribution; use one of {string.Join(", ", Names)}"),
    };

    private static Distribution ByOwnParameters(
        string name, IReadOnlyDictionary<string, double> keys, Distribution[]? components) => name switch
        {
            "lognormal" => LognormalFromLogs(keys["log_mean"], keys["log_sd"]),
            "gumbel" => GumbelFromLocation(keys["location"], keys["scale"]),
            "gumbel_min" => GumbelMinFromLocation(keys["location"], keys["scale"]),
            "frechet" => FrechetFromShape(keys["shape"], keys["scale"]),
            "weibull" => WeibullFromShape(keys["shape"], keys["scale"]),
            "gamma" => GammaFromShape(keys["shape"], keys["scale"]),
            "exponential" => Exponential(Positive(keys["scale"], "scale")),
            "rayleigh" => RayleighFromScale(keys["scale"]),
            "uniform" => Uniform(keys["lower"], keys["upper"]),
            "triangular" => Triangular(keys["lower"], keys["mode"], keys["upper"]),
            "beta" => keys.List("shape") is [var a, var b]
                ? BetaFromShapes(a, b, keys["lower"], keys["upper"])
                : throw new ArgumentException("the shape of a beta variable is a list of two: [a, b]"),
            "constant" => Constant(keys["value"]),
            "student" => Student(keys["dof"], keys["location"], keys["scale"]),
            "log_student" => LogStudent(keys["dof"], keys["location"], keys["scale"]),
            "gev" => Gev(keys["location"], keys["scale"], keys["xi"]),
            "gpd" => Gpd(keys["location"], keys["scale"], keys["xi"]),
            "loguniform" => LogUniform(keys["lower"], keys["upper"]),
            "discrete" => Discrete(keys.List("values"), keys.List("weights")),
            "bernoulli" => Bernoulli(keys["p"]),
            "mixture" => Mixture(components!, keys.List("weights")),
            _ => keys.List("exceedance") is [_, ..] exceedance
                ? TableFromExceedance(keys.List("values"), exceedance)
                : Table(keys.List("values"), keys.List("probability")),
        };
}
