using System.Globalization;
using System.Text;
using HpcReliability.Compilation;
using HpcReliability.Modeling.Distributions;
using HpcReliability.Modeling.Distributions.Families;
using HpcReliability.Text;

namespace HpcReliability.Modeling;

/// <summary>A variable's distribution as a family and keys, so that one key can change and the others stay.</summary>
internal sealed class Marginal(string family, Dictionary<string, double> keys, double lower, double upper)
{
    private Distribution? distribution;

    public static string[] FamilyNames { get; } = [.. DistributionCatalog.Names];

    public static string[] KeyNames { get; } =
        ["mean", "sd", "cov", "log_mean", "log_sd", "location", "shape", "scale", "lower", "mode", "upper"];

    /// <exception cref="ArgumentException">The keys describe no distribution.</exception>
    public Distribution Distribution => distribution ??= Parent.Truncate(lower, upper);

    public bool IsMade => distribution is not null;

    /// <summary>Equal for two marginals that have the same keys and truncation.</summary>
    public string Identity
    {
        get
        {
            if (field is not null)
            {
                return field;
            }

            var text = new StringBuilder(family).Append(CultureInfo.InvariantCulture, $" {lower} {upper}");
            foreach ((string key, double value) in keys)
            {
                text.Append(CultureInfo.InvariantCulture, $" {key} {value}");
            }

            return field = text.ToString();
        }
    }

    /// <summary>The distribution before truncation, which is the one that the keys describe.</summary>
    private Distribution Parent
    {
        get => field ??= family == "constant"
            ? Distribution.Constant(keys["mean"])
            : DistributionCatalog.Create(family, keys);
        init;
    }

    private string[][] Forms => family == "constant" ? [["mean"]] : DistributionCatalog.FormsOf(family);

    /// <summary>
    /// A distribution from C#. Like its factory, it is taken to be given by mean and sd where it can be.
    /// </summary>
    public static Marginal Of(Distribution given)
    {
        Distribution parent = given is TruncatedDistribution truncated ? truncated.Parent : given;
        (double lower, double upper) = parent == given
            ? (double.NegativeInfinity, double.PositiveInfinity)
            : (given.Support.Lower, given.Support.Upper);
        Dictionary<string, double> keys = [];
        var marginal = new Marginal(parent.Name, keys, lower, upper) { Parent = parent, distribution = given };
        foreach (string key in marginal.Forms[double.IsFinite(parent.StandardDeviation) ? 0 : ^1])
        {
            keys[key] = KeyOf(parent, key);
        }

        return marginal;
    }

    /// <summary>
    /// Splits <c>load.cov</c> into the variable and the key in standard spelling. Without a dot the key is null.
    /// </summary>
    public static (string Owner, string? Key) SplitKey(string name) => name.LastIndexOf('.') is >= 0 and var dot
        ? (name[..dot], Spelling.Match(name[(dot + 1)..], KeyNames) ?? name[(dot + 1)..])
        : (name, null);

    /// <summary>The <see cref="Digest"/> of the family, the truncation and the keys, with cov turned to sd.</summary>
    public UInt128 Meaning() => Digest.Of(
        family, Digest.OfValue(lower), Digest.OfValue(upper),
        Digest.InAnyOrder("keys", keys.Select(key => key.Key == "cov"
            ? Digest.Of("sd", Digest.OfValue(key.Value * Math.Abs(keys["mean"])))
            : Digest.Of(key.Key, Digest.OfValue(key.Value)))));

    /// <summary>The value of any key of the family, whether it was given or follows from the others.</summary>
    public double? ValueOf(string key) =>
        keys.TryGetValue(key, out double given) ? given
        : Array.Exists(Forms, form => form.Contains(key)) ? KeyOf(Parent, key)
        : null;

    /// <summary>Changes one key. If it was not given, the keys that go with it keep the values they have now.</summary>
    /// <exception cref="ArgumentException">The family has no such key.</exception>
    public Marginal With(string key, double value)
    {
        string[]? form = keys.ContainsKey(key) ? [.. keys.Keys] : Array.Find(Forms, form => form.Contains(key));
        if (form is null)
        {
            string choices = Spelling.SuggestOrList(key, [.. Forms.SelectMany(other => other).Distinct()]);
            throw new ArgumentException($"{family} has no key {Spelling.Quote(key)}{choices}");
        }

        Dictionary<string, double> changed = [];
        foreach (string other in form)
        {
            changed[other] = other == key ? value : ValueOf(other)!.Value;
        }

        return new Marginal(family, changed, lower, upper);
    }

    // Scale, location and shape are read off the quantiles at which the standard forms are 1, 0 and e.
    private static double KeyOf(Distribution parent, string key)
    {
        (double mean, double sd) = (parent.Mean, parent.StandardDeviation);
        return (key, parent.Name) switch
        {
            ("mean", _) => mean,
            ("sd", _) => sd,
            ("cov", _) => sd / Math.Abs(mean),
            ("lower", _) => parent.Support.Lower,
            ("upper", _) => parent.Support.Upper,
            ("mode", _) => Math.Clamp(
                3 * mean - parent.Support.Lower - parent.Support.Upper, parent.Support.Lower, parent.Support.Upper),
            ("log_mean", _) => Math.Log(parent.FromStandardNormal(0)),
            ("log_sd", _) => Math.Log(parent.FromStandardNormal(1) / parent.FromStandardNormal(0)),
            ("shape", "gamma") => mean * mean / (sd * sd),
            ("scale", "gamma") => sd * sd / mean,
            ("scale", "gumbel" or "gumbel_min") => sd * Math.Sqrt(6) / Math.PI,
            ("scale", "rayleigh") => mean * Math.Sqrt(2 / Math.PI),
            ("scale", "exponential") => mean,
            ("shape", _) => 1 / Math.Abs(Math.Log(AtExponent(Math.E) / AtExponent(1))),
            _ => AtExponent(1),
        };

        double AtExponent(double t) =>
            parent.Quantile(parent.Name is "gumbel" or "frechet" ? Math.Exp(-t) : 1 - Math.Exp(-t));
    }
}
