using HpcReliability.Modeling.Distributions;
using HpcReliability.Modeling.Distributions.Families;
using HpcReliability.Text;

namespace HpcReliability.Modeling;

/// <summary>Notices keys that are valid, but probably do not say what their author meant.</summary>
internal static class VariableSlips
{
    // A skewed positive variable may well have a cov of 2. For any other, 1.5 is far beyond practice.
    private const double LargeSkewedCov = 3, LargeCov = 1.5;

    // Weights that are typed to three digits sum to 1 within this. A rarer lack of events changes no result.
    private const double RoundedWeights = 0.005, RareLackOfEvents = 1e-6;

    /// <summary>Adds one warning of each kind for a family of variables.</summary>
    public static void Warn(ModelScope scope, Marginal[] marginals, List<Warning> warnings)
    {
        HashSet<(string, string)> seen = [];
        for (int i = 0; i < marginals.Length; i++)
        {
            VariableEntry entry = scope.VariableEntries[i];
            Warn(entry.Declaration.Name, entry, marginals[i]);
        }

        void Warn(string name, VariableEntry entry, Marginal marginal)
        {
            Add(WarningCodes.SdAsPercent, SdAsPercent(name, entry, marginal));
            Add(WarningCodes.CovAsPercent, CovAsPercent(name, entry, marginal));
            Add(WarningCodes.WeightsNormalised, WeightsNormalised(name, marginal));
            Add(WarningCodes.NoEventValue, NoEventValue(name, marginal));
            for (int k = 0; k < Math.Min(entry.Components.Count, marginal.Components.Length); k++)
            {
                Warn($"{name}.{KeyLists.Entry("of", k)}", entry.Components[k], marginal.Components[k]);
            }

            void Add(string code, string? message)
            {
                if (message is not null && seen.Add((name, code)))
                {
                    warnings.Add(new Warning(code, message));
                }
            }
        }
    }

    /// <summary>The text of a key that is written as a percentage, and has not been overridden since.</summary>
    private static string? Percentage(VariableEntry entry, Marginal marginal, string key) =>
        entry.Keys.Find(given => given.Key == key) is { Value: Formulas.Literal literal } written
        && Typography.Plain(written.Text).Contains('%')
        && marginal.Keys.TryGetValue(key, out double value) && value == literal.Value
            ? Typography.Plain(written.Text).Trim()
            : null;

    // Beside a mean of 0 or 1, or one that is a percentage itself, a percentage has only one reading.
    private static string? SdAsPercent(string name, VariableEntry entry, Marginal marginal)
    {
        if (Percentage(entry, marginal, "sd") is not { } text || entry.Unit == "%" || marginal.Keys["sd"] == 0
            || Array.Find(DistributionCatalog.Centres, marginal.Keys.ContainsKey) is not { } centre
            || Math.Abs(marginal.Keys[centre]) is 0 or 1
            || entry.Keys.Exists(key => key.Key == centre && key.Text.Contains('%')))
        {
            return null;
        }

        string sd = NumberText.Show(marginal.Keys["sd"]);
        return $"For {name}, sd = \"{text}\" is read as {sd}, not as a share of the {centre}. "
            + $"Write cov = \"{text}\" for that, or sd = {sd} if this is what you mean.";
    }

    private static string? CovAsPercent(string name, VariableEntry entry, Marginal marginal)
    {
        double large = DistributionCatalog.CanShift(marginal.Family) ? LargeSkewedCov : LargeCov;
        if (!marginal.Keys.TryGetValue("cov", out double cov) || !(cov >= large)
            || Percentage(entry, marginal, "cov") is not null)
        {
            return null;
        }

        string given = NumberText.Show(cov);
        return $"For {name}, cov = {given} makes the standard deviation {given} times the mean. "
            + $"For {given}%, write cov = \"{given}%\"; \"{NumberText.Show(100 * cov)}%\" confirms this value.";
    }

    // Whole numbers are counts or percentages, which nobody expects to sum to 1.
    private static string? WeightsNormalised(string name, Marginal marginal) =>
        marginal.Keys.ContainsKey("weights[1]") && marginal.Keys.List("weights") is var weights
        && Math.Abs(weights.Sum() - 1) > RoundedWeights && !Array.TrueForAll(weights, double.IsInteger)
            ? $"The weights of {name} sum to {NumberText.Show(weights.Sum())}, so each was divided by that. "
                + "If they are probabilities, check that none is missing."
            : null;

    private static string? NoEventValue(string name, Marginal marginal)
    {
        if (!marginal.Keys.TryGetValue(ExtremeDistribution.Poisson, out double count)
            || Math.Exp(-count) <= RareLackOfEvents)
        {
            return null;
        }

        if (marginal.IsDependent)
        {
            bool isOpen = marginal.Family is "normal" or "gumbel" or "gumbel_min" or "student" or "table";
            return isOpen && !marginal.IsTruncated
                ? $"There may be no event, and {name} has no lower bound to take then, so it is 0, or its value at "
                    + "u = -8 if that is less."
                : null;
        }

        return marginal.Distribution is ExtremeDistribution extreme && double.IsInfinity(extreme.Parent.Support.Lower)
            && extreme.Support.Lower < 0
            ? FormattableString.Invariant($"With a probability of {Math.Exp(-count):G2} there is no event, and {name} ")
                + FormattableString.Invariant($"has no lower bound to take then, so it is {extreme.Support.Lower:G4}. ")
                + "With truncate = [0, inf] it would be 0."
            : null;
    }
}
