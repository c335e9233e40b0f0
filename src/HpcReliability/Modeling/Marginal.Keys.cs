using HpcReliability.Modeling.Distributions;
using HpcReliability.Modeling.Distributions.Families;
using HpcReliability.Text;

namespace HpcReliability.Modeling;

// Reading and changing one key.
internal sealed partial class Marginal
{
    /// <summary>The value for a design's partial factors, if the model gave one.</summary>
    public double? Characteristic =>
        KeptFractile is not null || keys.ContainsKey("fractile") ? ValueOf("characteristic") : null;

    /// <summary>A key to show in advice on how to name one.</summary>
    public string ExampleKey => ValueOf("mean") is null ? keys.Keys.FirstOrDefault() ?? "mean" : "mean";

    /// <summary>The fractile of a characteristic value that an override has replaced by a mean or a median.</summary>
    private double? KeptFractile { get; init; }

    /// <summary>
    /// Splits <c>load.cov</c> into the variable and the key, in standard spelling where that is the same for every
    /// family. Without a dot the key is null.
    /// </summary>
    public static (string Owner, string? Key) SplitKey(string name)
    {
        int dot = name.IndexOf('.');
        string key = name[(dot + 1)..];
        return dot < 0 ? (name, null) : (name[..dot], Spelling.Match(key, AllKeys()) ?? key);

        static string[] AllKeys() => [.. DistributionCatalog.Names.SelectMany(DistributionCatalog.KeysOf).Distinct()];
    }

    /// <summary>Whether a variable with these keys takes <c>location</c> for its shift.</summary>
    public static bool ShiftsByLocation(string family, IEnumerable<string> keys) =>
        DistributionCatalog.CanShift(family) && !keys.Any(DistributionCatalog.Centres.Contains);

    /// <summary>
    /// The value of any key of the family, whether it was given or follows from the others. Null if it has no such key,
    /// or if the value is random.
    /// </summary>
    public double? ValueOf(string key)
    {
        if (ComponentOf(key) is var (place, inner))
        {
            return Components[place].ValueOf(inner);
        }

        key = Standard(key);
        return keys.TryGetValue(key, out double given) ? (Formulas.ContainsKey(key) ? null : given)
            : IsOpaque ? null
            : DistributionCatalog.ModifiersOf(family).Contains(key) ? Neutral(key)
            : IsDependent || FormWith(key) is null ? null
            : key == "fractile" ? KeptFractile
            : key == "characteristic" ? Parent.Quantile(KeptFractile!.Value)
            : KeyOf(Parent, key);

        static double? Neutral(string modifier) =>
            modifier == "shift" ? 0 : modifier == ExtremeDistribution.Poisson ? null : 1;
    }

    /// <summary>Changes one key. If it was not given, the keys that go with it keep the values they have now.</summary>
    /// <exception cref="ArgumentException">The family has no such key.</exception>
    public Marginal With(string key, double value)
    {
        if (IsOpaque)
        {
            throw new ArgumentException($"no keys describe {Distribution}; give a whole new distribution");
        }

        if (ComponentOf(key) is var (place, inner))
        {
            Marginal[] components = [.. Components];
            components[place] = components[place].With(inner, value);
            return new Marginal(family, keys, lower, upper) { Components = components, Formulas = Formulas };
        }

        string[] modifiers = DistributionCatalog.ModifiersOf(family);
        string standard = Standard(key);
        string[] form = keys.ContainsKey(standard) || modifiers.Contains(standard)
            ? [.. keys.Keys.Union([standard])]
            : [.. FormWith(standard) ?? throw NoSuchKey(key), .. modifiers.Where(keys.ContainsKey)];
        Dictionary<string, double> changed = [];
        foreach (string other in form)
        {
            changed[other] = other == standard ? value
                : keys.TryGetValue(other, out double given) ? given
                : ValueOf(other) ?? throw new ArgumentException(
                    $"its keys depend on other variables, so only those that it has can be set: "
                    + Spelling.Listed([.. keys.Keys]));
        }

        return new Marginal(family, changed, lower, upper)
        {
            Components = Components,
            Formulas = Formulas.Where(formula => formula.Key != standard && form.Contains(formula.Key)).ToDictionary(),
            KeptFractile = changed.ContainsKey("fractile") ? null : ValueOf("fractile"),
        };
    }

    // Scale, location and shape are read off the quantiles at which the standard forms are 1, 0 and e.
    private static double KeyOf(Distribution parent, string key)
    {
        if (parent is ShiftedDistribution shifted && key is not ("mean" or "cov" or "median"))
        {
            return key == "shift" ? shifted.Support.Lower : KeyOf(shifted.Parent, key);
        }

        (double mean, double sd) = (parent.Mean, parent.StandardDeviation);
        (double lower, double upper) = parent.Support;
        return (key, parent.Name) switch
        {
            ("mean" or "value", _) => mean,
            ("median", _) => parent.FromStandardNormal(0),
            ("sd", _) => sd,
            ("cov", _) => sd / Math.Abs(mean),
            ("lower", _) => lower,
            ("upper", _) => upper,
            ("mode", _) => Math.Clamp(3 * mean - lower - upper, lower, upper),
            ("log_mean", _) => Math.Log(parent.FromStandardNormal(0)),
            ("log_sd", _) => Math.Log(parent.FromStandardNormal(1) / parent.FromStandardNormal(0)),
            ("shape[1]" or "shape[2]", _) => ((mean - lower) / sd * ((upper - mean) / sd) - 1)
                * (key == "shape[1]" ? mean - lower : upper - mean) / (upper - lower),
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

    private string Standard(string key)
    {
        string stem = KeyLists.Stem(key), standard = DistributionSpelling.Key(family, stem) ?? stem;
        return standard == "location" && ShiftsByLocation(family, keys.Keys) ? "shift" : standard + key[stem.Length..];
    }

    /// <summary>For <c>of[2].mean</c>, the component's place and its key. A number is named <c>of[2]</c>.</summary>
    private (int Place, string Key)? ComponentOf(string key)
    {
        (string head, string? rest) = Components.Length > 0 ? SplitKey(key) : ("", null);
        int place = Enumerable.Range(0, Components.Length).FirstOrDefault(k => KeyLists.Entry("of", k) == head, -1);
        return place < 0 ? null : (place, rest ?? "value");
    }

    /// <summary>Of the forms that have a key, the one that shares most with the keys that were given.</summary>
    private string[]? FormWith(string key) => DistributionCatalog.FormsOf(family)
        .Where(form => form[0] != "characteristic" || KeptFractile is not null || keys.ContainsKey("fractile"))
        .Select(form => family == "beta" && form[0] == "shape" ? ["shape[1]", "shape[2]", .. form[1..]] : form)
        .Where(form => form.Contains(key) && !DistributionCatalog.IsList(family, key))
        .MaxBy(form => form.Count(keys.ContainsKey));

    private ArgumentException NoSuchKey(string key)
    {
        string stem = Standard(KeyLists.Stem(key));
        int length = stem == "of" ? Components.Length
            : (family, stem) is ("beta", "shape") ? 2 : keys.List(stem).Length;
        string[] known = DistributionCatalog.KeysOf(family);
        return new(
            length > 0 ? $"{stem} is a list; name one entry, from {stem}[1] to {stem}[{length}]"
            : !known.Contains(stem) ? DistributionSpelling.Refusal(family, key, known)
            : stem is "characteristic" or "fractile" ? "the model gives this variable no characteristic and fractile"
            : $"this variable has no {Spelling.Quote(key)}");
    }
}
