using HpcReliability.Problems.Numerics;

namespace HpcReliability.Problems;

/// <summary>Writes the limit states of a system in one of many ways that all have the same failure region.</summary>
internal sealed class Forms(Draft draft, Part system)
{
    /// <summary>Other ways to write a single margin.</summary>
    public static readonly string[] OfMode = ["utilisation", "factor", "exp", "log", "tanh", "cube", "scales"];

    /// <summary>Ways to join margins.</summary>
    public static readonly string[] OfSystem =
        ["separate", "system", "minmax", "ifless", "iffails", "count", "survival", "abs", "penalty"];

    /// <summary>The tables <c>[limit_states]</c> and <c>[system]</c>.</summary>
    public string Write(string form) => form switch
    {
        "separate" => Separate(Margin, needsSystem: !IsSeries(system)),
        "system" => Separate(Margin, needsSystem: true),
        "minmax" => Single(Margin, MinMax),
        "ifless" => Single(Margin, Pairwise((any, a, b) => $"if({a} {(any ? '<' : '>')} {b}, {a}, {b})")),
        "iffails" => Single(Margin, Pairwise((any, a, b) => any ? $"if({a} <= 0, -1, {b})" : $"if({a} <= 0, {b}, 1)")),
        "abs" => Single(Margin, Pairwise((any, a, b) => $"({a} + {b} {(any ? '-' : '+')} abs({a} - {b})) / 2")),
        "count" => Single(Margin, (any, g) => $"{(any ? 1 : g.Length) - 0.5} - {Each("sum", g, "if(@ <= 0, 1, 0)")}"),
        "survival" => Single(Margin, (any, g) => any
            ? $"{Each("product", g, "if(@ > 0, 1, 0)")} - 0.5"
            : $"0.5 - {Each("product", g, "if(@ > 0, 0, 1)")}"),

        // g = 0 is failure, so no penalty must leave a little. It is under 1e-7 of the thinnest band.
        "penalty" => Single(Margin, (any, g) => $"1e-12 - {Each(any ? "sum" : "min", g, "max(0, -@)")}"),
        "utilisation" => Table($"1 - {Utilisation(system)}"),
        "scales" => EachMode(mode => $"1e{draft.Whole(-9, 9)} * ({Margin(mode)})"),
        "factor" => Factor(draft.Declare("M", Marginal.Lognormal(0, draft.Between(0.3, 1.5)))),
        "exp" => Monotone("exp(1 - @) - 1"),
        "log" => Monotone("-log(max(@, 0.001))"),
        "tanh" => Monotone($"tanh({draft.Whole(3, 30)} * (1 - @))"),
        "cube" => Monotone("(1 - @)^3"),
        _ => throw new ArgumentException($"There is no form '{form}'."),
    };

    private static string Margin(Mode mode) => $"{mode.Resistance} - ({mode.Load})";

    private static string MinMax(bool any, string[] margins) => Draft.Call(any ? "min" : "max", margins);

    private static string Each(string function, string[] margins, string pattern) =>
        Draft.Call(function, margins.Select(g => pattern.Replace("@", g)));

    private static bool IsSeries(Part part) => part is not Gate gate || (gate.IsSeries && gate.Parts.All(IsSeries));

    private static string Table(string g) => $"[limit_states]\ng = \"{g}\"\n";

    private static string Fold(Part part, Func<Mode, string> leaf, Func<bool, string[], string> join) =>
        part is Gate gate
            ? join(gate.IsSeries, [.. gate.Parts.Select(inner => Fold(inner, leaf, join))])
            : leaf((Mode)part);

    private static string Utilisation(Part part) =>
        Fold(part, mode => $"(({mode.Load}) / ({mode.Resistance}))", (any, ratios) => MinMax(!any, ratios));

    private string Factor(string factor) => draft.Chance(0.5)
        ? Table($"{factor} * ({Fold(system, Margin, MinMax)})")
        : EachMode(mode => $"{factor} * ({Margin(mode)})");

    /// <summary>A falling function of the utilisation, of the whole system or of each mode.</summary>
    private string Monotone(string pattern) => draft.Chance(0.5)
        ? Table(pattern.Replace("@", Utilisation(system)))
        : EachMode(mode => pattern.Replace("@", Utilisation(mode)));

    private string EachMode(Func<Mode, string> margin) =>
        draft.Chance(0.5) ? Single(margin, MinMax) : Separate(margin, !IsSeries(system));

    private Func<bool, string[], string> Pairwise(Func<bool, string, string, string> pair) => (any, margins) =>
        pair(any, margins[0], margins[1..].Reverse().Aggregate((rest, g) => draft.Define("g", pair(any, g, rest))));

    private string Single(Func<Mode, string> margin, Func<bool, string[], string> join) => Table(
        Fold(system, mode => draft.Define(mode.Kind, margin(mode)), (any, g) => draft.Define("g", join(any, g))));

    private string Separate(Func<Mode, string> margin, bool needsSystem)
    {
        string states = "[limit_states]\n";
        string fails = Fold(system, State, (any, names) => $"({string.Join(any ? " | " : " & ", names)})");
        return needsSystem ? $"{states}\n[system]\nfails = \"{fails}\"\n" : states;

        string State(Mode mode)
        {
            string name = draft.Name(mode.Kind);
            states += $"{name} = \"{margin(mode)}\"\n";
            return name;
        }
    }
}
