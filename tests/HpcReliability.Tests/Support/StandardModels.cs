using HpcReliability.Tests.Modeling.Distributions;

namespace HpcReliability.Tests.Support;

/// <summary>Small models whose answers are known, and the sources of those answers.</summary>
internal static class StandardModels
{
    /// <summary>Independent standard normal variables a, b, c and d, and limit states g1, g2, ...</summary>
    public static string StandardText(string[] modes, string rest = "") => $$"""
        [variables]
        {{string.Concat("abcd".Select(name => $"{name} = {{ dist = 'normal', mean = 0, sd = 1 }}\n"))}}
        [limit_states]
        {{string.Concat(modes.Select((g, i) => $"g{i + 1} = '{g}'\n"))}}
        {{rest}}
        """;

    public static Model Standard(string[] modes, string rest = "") => Model.Parse(StandardText(modes, rest));

    public static Model Chain(int links, double loadSd, double strengthSd, string mean = "2500") => Model.Parse(
        FormattableString.Invariant($$"""
        [variables]
        load = { dist = "normal", mean = 1400, sd = {{loadSd}} }
        "strength[i = 1..{{links}}]" = { dist = "normal", mean = "{{mean}}", sd = {{strengthSd}} }
        [limit_states]
        "link[i = 1..{{links}}]" = "strength[i] - load"
        """));

    public static double Tail(double beta) => Reliability.PfOf(beta);

    /// <summary>The recomputed values of one case of a study, by quantity.</summary>
    public static Dictionary<string, (double Value, double Tolerance)> Reference(string study, string name) =>
        MapChecks.Table("study-values.csv")
            .Where(row => row[0] == study && row[1] == name && row[5] == "recomputed")
            .ToDictionary(
                row => row[2], row => (MapChecks.Number(row[3]), MapChecks.Number(row[4])));
}
