using System.Globalization;
using System.Text;
using HpcReliability.Compilation;
using HpcReliability.Modeling.Distributions;
using HpcReliability.Modeling.Distributions.Families;
using HpcReliability.Modeling.Formulas;

namespace HpcReliability.Modeling;

/// <summary>A variable's distribution as a family and keys, so that one key can change and the others stay.</summary>
internal sealed partial class Marginal(string family, Dictionary<string, double> keys, double lower, double upper)
{
    private Distribution? distribution;

    public string Family => family;

    /// <summary>As they were given. Those that are among the <see cref="Formulas"/> are NaN.</summary>
    public IReadOnlyDictionary<string, double> Keys => keys;

    /// <summary>Of a mixture.</summary>
    public Marginal[] Components { get; init; } = [];

    /// <summary>The keys that depend on other variables.</summary>
    public Dictionary<string, KeyFormula> Formulas { get; init; } = [];

    public bool IsDependent => Formulas.Count > 0;

    public bool HasScatter => IsDependent || Distribution.Support.Lower < Distribution.Support.Upper;

    public bool IsTruncated => lower > double.NegativeInfinity || upper < double.PositiveInfinity;

    /// <summary>The key that makes it the largest or smallest of several, if any.</summary>
    public string? Extreme => Array.Find(DistributionCatalog.Extremes, keys.ContainsKey);

    /// <summary>Only if it is not <see cref="IsDependent"/>.</summary>
    /// <exception cref="ArgumentException">The keys describe no distribution.</exception>
    public Distribution Distribution =>
        distribution ??= Extreme is { } kind ? ExtremeDistribution.Of(Truncated, kind, keys[kind]) : Truncated;

    /// <summary>One of the several that it is the largest or smallest of; without those, the variable itself.</summary>
    public Distribution Truncated => Parent.Truncate(lower, upper);

    /// <summary>The distribution before truncation and any maximum, which is the one that the keys describe.</summary>
    public Distribution Parent
    {
        get => field ??= DistributionCatalog.Create(family, keys, Array.ConvertAll(Components, of => of.Distribution));
        private init;
    }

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

            var text = new StringBuilder(IsOpaque ? $"{Distribution}" : family)
                .Append(CultureInfo.InvariantCulture, $" {lower} {upper} {KeptFractile}");
            foreach ((string key, double value) in keys)
            {
                text.Append(CultureInfo.InvariantCulture, $" {key} {value}");
            }

            Array.ForEach(Components, component => text.Append(" (").Append(component.Identity).Append(')'));
            return field = text.ToString();
        }
    }

    /// <summary>Whether C# has combined distributions in a way that no keys describe.</summary>
    private bool IsOpaque { get; init; }

    /// <summary>
    /// A distribution from C#. Like its factory, it is taken to be given by mean and sd where it can be.
    /// </summary>
    public static Marginal Of(Distribution given)
    {
        Distribution one = given is ExtremeDistribution extreme ? extreme.Parent : given;
        Distribution parent = one is TruncatedDistribution truncated ? truncated.Parent : one;
        (double lower, double upper) = parent == one
            ? (double.NegativeInfinity, double.PositiveInfinity)
            : (one.Support.Lower, one.Support.Upper);
        Dictionary<string, double> keys = new(parent.OwnKeys ?? []);
        var marginal = new Marginal(parent.Name, keys, lower, upper)
        {
            Parent = parent,
            distribution = given,
            Components = parent is MixtureDistribution mixture ? [.. mixture.Components.Select(Of)] : [],
            IsOpaque = parent is ExtremeDistribution or TruncatedDistribution or SampledDistribution,
        };
        if (keys.Count == 0 && !marginal.IsOpaque)
        {
            string[][] forms = DistributionCatalog.FormsOf(parent.Name);
            string[] form = double.IsFinite(parent.StandardDeviation)
                ? forms[0]
                : Array.Find(forms, other => other[0] != "mean")!;
            foreach (string key in parent is ShiftedDistribution ? [.. form, "shift"] : form)
            {
                keys[key] = KeyOf(parent, key);
            }
        }

        if (given is ExtremeDistribution { Kind: var kind, Count: var count })
        {
            keys[kind] = count;
        }

        return marginal;
    }

    /// <summary>The <see cref="Digest"/> of the family, the truncation and the keys, with cov turned to sd.</summary>
    public UInt128 Meaning() => IsOpaque ? Digest.Of(Identity) : Digest.Of(
        family,
        [
            Digest.OfValue(lower), Digest.OfValue(upper),
            Digest.InAnyOrder("keys", keys.Select(key =>
                key.Key == "cov" && !IsDependent && keys.TryGetValue("mean", out double mean)
                    ? Digest.Of("sd", Digest.OfValue(key.Value * Math.Abs(mean)))
                    : Digest.Of(key.Key == "value" ? "mean" : key.Key, Digest.OfValue(key.Value)))),
            .. Components.Select(component => component.Meaning()),
        ]);

    /// <summary>The family and its keys as they were written.</summary>
    public string Describe() => $"{family}({string.Join(", ", keys.Keys.Select(key => $"{key} = {TextOf(key)}"))})";

    private string TextOf(string key) =>
        Formulas.GetValueOrDefault(key)?.Text ?? keys[key].ToString(CultureInfo.InvariantCulture);
}

/// <summary>A key that is a formula of other variables.</summary>
internal sealed record KeyFormula(BoundFormula Formula, string Text);
