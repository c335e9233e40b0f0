using HpcReliability.Text;

namespace HpcReliability.Modeling.Distributions;

/// <summary>
/// Other programs' words for distributions and their keys. One that has a single meaning is accepted. One that has two
/// is refused with both, and no hint ever names something that means something else.
/// </summary>
internal static class DistributionSpelling
{
    // Each row is a standard word and its other spellings, apart from case, hyphens and blanks.
    private static readonly string[] OtherNames =
    [
        "normal gaussian gauss norm", "lognormal ln lognorm", "gumbel gumbel_max gumbel_r gumbel_largest",
        "gumbel_min gumbel_l gumbel_smallest", "frechet invweibull", "weibull weibull_min", "exponential exp expon",
        "uniform unif rectangular", "triangular triang triangle", "constant deterministic const fixed dirac",
        "student t student_t", "log_student log_t", "gev genextreme", "gpd genpareto", "discrete categorical",
    ];

    private static readonly string[] OtherKeys =
    [
        "dist distribution type", "unit units", "description desc", "truncate truncation", "mean average",
        "sd std stdev stddev stdv sdev deviation standard_deviation", "cov cv coefficient_of_variation",
        "log_mean meanlog mu_ln mu_log ln_mean", "log_sd sdlog sigma_ln sigma_log ln_sd log_std log_sigma",
        "location loc", "lower min minimum low", "upper max maximum high", "dof df nu ν", "xi ξ",
    ];

    /// <summary>The keys that every variable may have, beside those of its distribution.</summary>
    public static string[] CommonKeys { get; } = ["dist", "truncate", "unit", "description"];

    /// <summary>The family that a text names, or null.</summary>
    public static string? Family(string text) =>
        Spelling.Match(text, DistributionCatalog.Names) ?? Standard(text, OtherNames);

    /// <summary>What follows "unknown dist 'x'".</summary>
    public static string FamilyHint(string text)
    {
        if (text.StartsWith("trunc", StringComparison.OrdinalIgnoreCase))
        {
            return "; name the parent distribution, and add truncate = [lower, upper]";
        }

        // As a mere misspelling, gumbel_mx would get the advice to write gumbel_min, which is its opposite.
        return Typo(text, ["gumbel_max", .. DistributionCatalog.Names])
            ?? $"; use one of: {string.Join(", ", DistributionCatalog.Names)}";
    }

    /// <summary>The standard spelling of a key, whether or not the family has it; null for an unknown word.</summary>
    /// <param name="family">Null if it is not known.</param>
    /// <param name="text">The key as it was written.</param>
    public static string? Key(string? family, string text) =>
        Standard(text, family is null ? [] : OwnSpellings(family))
        ?? Spelling.Match(text, family is null ? CommonKeys : [.. DistributionCatalog.KeysOf(family), .. CommonKeys])
        ?? Standard(text, OtherKeys);

    /// <summary>Why a family does not take a key, and what to write instead.</summary>
    public static string Refusal(string family, string text, string[] known)
    {
        string quoted = Spelling.Quote(text);
        if (Advice(family, Key(family, text) ?? text.ToLowerInvariant()) is { } advice)
        {
            return $"{quoted} {advice}";
        }

        bool isOfAnother = Array.Exists(DistributionCatalog.Names, other => Key(other, text) is not null);
        return $"unknown key {quoted}"
            + ((isOfAnother ? null : Typo(text, known)) ?? $"; {family} takes: {string.Join(", ", known)}");
    }

    private static string[] OwnSpellings(string family) => family switch
    {
        "normal" => ["mean mu μ loc location", "sd sigma σ scale"],
        "lognormal" => ["log_mean lambda λ", "log_sd zeta ζ"],
        "gumbel" or "gumbel_min" => ["location mode"],
        "weibull" => ["shape k modulus", "scale eta η"],
        "gamma" => ["shape k alpha α", "scale theta θ"],
        "uniform" or "loguniform" => ["lower a", "upper b"],
        "constant" => ["value mean"],
        "gev" or "gpd" => ["location mu μ" + (family == "gpd" ? " threshold" : ""), "scale sigma σ"],
        "discrete" or "mixture" => ["weights probabilities probability probs p"],
        "bernoulli" => ["p probability prob"],
        "table" => ["probability cdf probabilities"],
        _ => [],
    };

    private static string? Advice(string family, string key) => (family, key) switch
    {
        ("lognormal", "mu" or "μ" or "sigma" or "σ") => "has two meanings for a lognormal variable: write mean and sd "
            + "for the moments of the variable, or log_mean and log_sd for those of its natural logarithm",
        ("lognormal", "scale" or "shape" or "s") => "has two meanings for a lognormal variable: write median for "
            + "SciPy's scale, and log_sd for the standard deviation of the logarithm, which SciPy calls s",
        ("gumbel" or "gumbel_min", "mu" or "μ" or "sigma" or "σ") =>
            "has two meanings for a Gumbel variable: write mean and sd, or location and scale",
        ("gumbel" or "gumbel_min", "alpha" or "α" or "beta" or "β" or "u") => "differs between programs: write "
            + "location for the mode, and scale for the divisor in (x - location) / scale, or 1 / alpha for a factor",
        ("gev" or "gpd", "shape" or "c" or "k" or "kappa") => "has opposite signs in different programs: write xi, "
            + $"which is positive for a heavy tail: it is {(family == "gev" ? "-c" : "c")} of SciPy, or -k of Hosking",
        ("weibull" or "frechet", "alpha" or "α" or "beta" or "β") =>
            "is the shape in some programs and the scale in others: write shape or scale",
        ("weibull" or "gamma" or "exponential", "lambda" or "λ" or "beta" or "β") =>
            "is the scale in some programs and a rate in others: write scale, which is 1 / rate",
        ("weibull" or "gamma" or "exponential", "rate") => "is no key: write scale, which is 1 / rate",
        ("beta", "a" or "b" or "alpha" or "α" or "beta" or "β") =>
            "may be a shape or a bound: write shape = [a, b] for the shapes, and lower and upper for the bounds",
        ("uniform" or "beta" or "triangular", "location" or "scale") =>
            "is no key here: write lower and upper, which in SciPy's terms are loc and loc + scale",
        ("student" or "log_student", "mean" or "sd" or "cov" or "sigma") => "is no key here: write location and "
            + $"scale{(family == "student" ? "" : " of the logarithm")}; the scale is sd * sqrt((dof - 2) / dof)",
        ("exponential", "sd" or "cov") =>
            "is no key of exponential, whose sd is mean - shift: leave it out, or write shift = mean - sd",
        (_, "lower") when DistributionCatalog.CanShift(family) => $"has two meanings for a {family} variable: write "
            + "shift = x for a distribution that starts at x, or truncate = [x, inf] to cut off what lies below",
        (_, "location") when DistributionCatalog.CanShift(family) =>
            "means the shift only beside a distribution's own parameters: write shift",
        (not "constant", "lower") => $"is no key of {family}: write truncate = [x, inf] to cut off what lies below x",
        (not "constant", "upper") => $"is no key of {family}: write truncate = [-inf, x] to cut off what lies above x",
        (_, "var" or "variance") when DistributionCatalog.KeysOf(family).Contains("sd") =>
            "is no key: write sd, which is the square root of the variance",
        _ => null,
    };

    private static string? Standard(string text, string[] rows)
    {
        foreach (string row in rows)
        {
            string[] words = row.Split(' ');
            if (Spelling.Match(text, words) is not null)
            {
                return words[0];
            }
        }

        return null;
    }

    // A prefix such as log or half makes another distribution, so a slip of the finger keeps the start and the length.
    private static string? Typo(string text, string[] known) => Spelling.Suggest(
        text,
        known.Where(word => Math.Abs(word.Length - text.Length) <= 1
            && text.StartsWith(word[..1], StringComparison.OrdinalIgnoreCase))) is [_, ..] hint ? hint : null;
}
