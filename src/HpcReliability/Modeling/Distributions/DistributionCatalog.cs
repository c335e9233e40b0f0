using HpcReliability.Text;
using static HpcReliability.Distribution;

namespace HpcReliability.Modeling.Distributions;

/// <summary>The distributions as a model file names them. All names and keys are in lower case.</summary>
internal static class DistributionCatalog
{
    /// <summary>The values of <c>dist</c>.</summary>
    public static IReadOnlyList<string> Names { get; } =
    [
        "normal", "lognormal", "gumbel", "gumbel_min", "frechet", "weibull", "gamma", "exponential", "rayleigh",
        "uniform", "beta", "triangular",
    ];

    /// <summary>The sets of keys that each describe a member of the family in full.</summary>
    public static string[][] FormsOf(string name) => name switch
    {
        "normal" => [["mean", "sd"], ["mean", "cov"]],
        "lognormal" => [["mean", "sd"], ["mean", "cov"], ["log_mean", "log_sd"]],
        "gumbel" or "gumbel_min" => [["mean", "sd"], ["mean", "cov"], ["location", "scale"]],
        "frechet" or "weibull" or "gamma" => [["mean", "sd"], ["mean", "cov"], ["shape", "scale"]],
        "exponential" or "rayleigh" => [["mean"], ["scale"]],
        "uniform" => [["mean", "sd"], ["mean", "cov"], ["lower", "upper"]],
        "beta" => [["mean", "sd", "lower", "upper"], ["mean", "cov", "lower", "upper"]],
        "triangular" => [["lower", "mode", "upper"]],
        _ => throw new ArgumentException($"'{name}' is not a distribution; use one of {string.Join(", ", Names)}"),
    };

    /// <exception cref="ArgumentException">The keys or their values describe no such distribution.</exception>
    public static Distribution Create(string name, IReadOnlyDictionary<string, double> keys)
    {
        RequireOneForm(name, keys);
        return keys.ContainsKey("mean") ? ByMoments(name, keys) : ByOwnParameters(name, keys);
    }

    private static Distribution ByMoments(string name, IReadOnlyDictionary<string, double> keys)
    {
        double mean = Finite(keys["mean"], "mean");
        if (keys.TryGetValue("cov", out double cov))
        {
            Require(mean != 0, $"cov has no meaning when the mean is 0; give sd instead");
        }

        double sd = keys.TryGetValue("sd", out double given) ? given : NotNegative(cov, "cov") * Math.Abs(mean);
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

    private static Distribution ByOwnParameters(string name, IReadOnlyDictionary<string, double> keys) => name switch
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
        _ => Triangular(keys["lower"], keys["mode"], keys["upper"]),
    };

    private static void RequireOneForm(string name, IReadOnlyDictionary<string, double> keys)
    {
        string[][] forms = FormsOf(name);
        if (Array.Exists(forms, form => form.Length == keys.Count && Array.TrueForAll(form, keys.ContainsKey)))
        {
            return;
        }

        string choices = string.Join("; or ", forms.Select(form => Spelling.Listed(form)));
        string given = keys.Count == 0 ? "none of them" : Spelling.Listed([.. keys.Keys]);
        bool isIncomplete = forms.Any(form => keys.Keys.All(form.Contains));
        throw new ArgumentException(isIncomplete
            ? $"a key is missing: {name} needs {choices}; but it has {(keys.Count == 0 ? "" : "only ")}{given}"
            : $"{given} do not go together: {name} needs {choices}");
    }
}
