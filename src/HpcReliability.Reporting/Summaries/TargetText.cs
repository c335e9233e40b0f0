using System.Text.Json;
using HpcReliability.Reporting.Formats;

namespace HpcReliability.Reporting.Summaries;

/// <summary>Whether a target is met, in every format.</summary>
internal static class TargetText
{
    public static IReadOnlyList<string> CsvColumns { get; } = ["target_beta", "target_met", "target_met_by_form"];

    public static object?[] CsvCells(TargetCheck target) => [target.Beta, Cell(target.Met), Cell(target.MetByForm)];

    public static string? Cell(bool? met) => met is null ? null : met.Value ? "true" : "false";

    public static string Word(bool? met) => met is null ? "undecided" : met.Value ? "met" : "missed";

    public static string Name(TargetCheck target) =>
        $"beta = {Figures.Number(target.Beta)} (Pf = {Figures.Number(target.Pf)})";

    /// <param name="target">The comparison.</param>
    /// <param name="sampled">What it was made with; null for an approximation.</param>
    public static string InWords(TargetCheck target, Estimate? sampled)
    {
        string form = target.MetByForm is not { } met || met == target.Met ? ""
            : $" By FORM alone it is {Word(met)}.";
        return $"The target of {Name(target)} is " + target.Met switch
        {
            true => "met.",
            false => "not met.",
            _ when sampled is null => "undecided, since nothing was sampled.",
            _ when target.SideOf(sampled.Ci95) is not null => "undecided, since the estimate is in doubt.",
            _ when sampled.Pf is null => "undecided, since there is no estimate.",
            _ => "undecided at this precision: it lies within the interval. A smaller --cov may decide it.",
        } + form;
    }

    /// <summary>Writes nothing without a target.</summary>
    public static void Target(this Utf8JsonWriter json, TargetCheck? target, bool hasSteps = false)
    {
        if (target is null)
        {
            return;
        }

        json.WriteStartObject("target");
        json.Number("beta", target.Beta);
        json.Number("pf", target.Pf);
        json.Flag("met", target.Met);
        json.Flag("met_by_form", target.MetByForm);
        if (hasSteps)
        {
            json.Count("first_miss", target.FirstMiss);
            json.Count("first_annual_miss", target.FirstAnnualMiss);
        }

        json.WriteEndObject();
    }
}
