namespace HpcReliability.Cli.Repeating;

/// <summary>
/// The keys that every version has written since 0.1.0. A result without one of them has lost it, whereas one without
/// any other key may just be older. Never add to this list.
/// </summary>
internal static class ReleasedKeys
{
    private const string Estimate = "method pf beta cov ci95 samples failures undefined";
    private const string Frame = "schema command title status calls warnings";
    private const string Verified = $"{Frame} {Estimate} form sorm check diagnosis";
    private const string Factors = "partial_factors design_values characteristic_values characteristic_factors";
    private const string Linear = $"beta margin separation load_separation resistance_separation {Factors}";

    // The objects whose keys are the model's own names.
    private static readonly string[] ByName = $"u x alpha importance values {Factors}".Split(' ');

    private static readonly Dictionary<string, string[]> ByOwner = new (string Owner, string Keys)[]
    {
        ("verify", $"{Verified} importance"),
        ("run", $"{Verified} importance"),
        ("system", $"{Verified} kind modes correlations bounds pf_first_order ordering"),
        ("sensitivity", $"{Verified} variables parameters constants"),
        ("design", $"{Verified} {Factors} solved linear"),
        ("sweep", $"{Frame} method axes points"),
        ("warnings", "code message"),
        ("form", "converged beta pf pf_all_points design_points"),
        ("design_points", "beta u x alpha corner"),
        ("sorm", "breitung hohenbichler tvedt curvatures"),
        ("check", Estimate),
        ("modes", "name pf pf_source beta pf_form m a pf_sampled pf_ci95 m_sampled m_ci95 a_sampled a_ci95"),
        ("bounds", "simple ditlevsen"),
        ("ordering", "applies pf sum_a load reason"),
        ("variables", "name alpha importance omission dbeta_dmean dbeta_dsd"),
        ("omission", "from_alpha form sampled ci95 pf beta status"),
        ("parameters", "name value dbeta"),
        ("constants", "names pf beta factor ci95"),
        ("solved", "name value target_beta basis beta_range"),
        ("linear", "as_given at_solution"),
        ("as_given", Linear),
        ("at_solution", Linear),
        ("axes", "name values"),
        ("points", $"values status {Estimate} form sorm diagnosis calls warnings"),
    }.ToDictionary(row => row.Owner, row => row.Keys.Split(' '));

    /// <param name="owner">The key of the object, or of the array that holds it; at the top, the command.</param>
    /// <param name="key">A key in that object.</param>
    public static bool Contains(string owner, string key) =>
        ByName.Contains(owner) || (ByOwner.TryGetValue(owner, out string[]? keys) && keys.Contains(key));

    /// <summary>The keys of an object, unless they are the model's names.</summary>
    public static string[] Of(string owner) => ByOwner.GetValueOrDefault(owner, []);
}
