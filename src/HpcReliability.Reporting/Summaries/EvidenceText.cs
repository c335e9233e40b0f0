using System.Text.Json;
using HpcReliability.Modeling;
using HpcReliability.Reporting.Formats;

namespace HpcReliability.Reporting.Summaries;

/// <summary>What stands beside a conditional result: the evidence, the prior, and how the variables moved.</summary>
internal static class EvidenceText
{
    public static IReadOnlyList<string> CsvColumns { get; } =
        ["prior_status", "prior_pf", "prior_beta", "prior_ci95_lower", "prior_ci95_upper", "prior_form_beta"];

    public static object?[] CsvCells(PriorResult? prior) =>
    [
        prior is null ? null : Names.Of(prior.Status), prior?.Pf, prior?.Beta, prior?.Estimate?.Ci95.Lower,
        prior?.Estimate?.Ci95.Upper, prior?.Form.Beta,
    ];

    /// <summary>The evidence as the model gives it, in a sentence.</summary>
    public static string InWords(Model model, int mostObservations)
    {
        Observation[] observations = model.Evidence!.Observations;
        List<string> parts = model.Definition.Given is { } given ? [given.Text.Trim()] : [];
        parts.AddRange(observations.Take(mostObservations).Select(each =>
            $"{each.Text} measured as {Figures.Number(each.Value, 6)} with sd {Figures.Number(each.Sd, 6)}"));
        int rest = observations.Length - mostObservations;
        return $"Given: {string.Join("; ", parts)}{(rest > 0 ? $"; {Figures.Count(rest, "more observation")}" : "")}.";
    }

    /// <summary>A line for the verdict; null if there is nothing to say.</summary>
    public static string? Verdict(PriorResult? prior) => prior switch
    {
        null or { Pf: null, Estimate: null or { Ci95.Upper: >= 1 } } => null,
        _ => "This is given the evidence. Without it, Pf "
            + (prior.Pf is null ? $"is {PfText.PfOrBound(prior.Estimate!)}" : $"= {Figures.Probability(prior.Pf)}")
            + (prior.Beta is null ? "" : $", beta = {Figures.Beta(prior.Beta)}")
            + (prior.Status == Status.Ok ? "." : ", which is in doubt."),
    };

    /// <summary>The prior and the two parts of the ratio.</summary>
    public static TextTable Probabilities(Model model, PfSummary summary)
    {
        var table = new TextTable("Probability of", ">Sampled", "95% interval", ">First order");
        string evidence = model.Evidence!.Observations.Length > 0 ? "evidence (likelihood)" : "evidence";
        Row("Failure, given the evidence", summary.Estimate, summary.Form?.Pf);
        Row("Failure, without it (prior)", summary.Prior?.Estimate,
            summary.Prior?.Form is { } form ? form.PfAllPoints ?? form.Pf : null);
        Row($"Failure and {evidence}", summary.Evidence?.JointProbability, null);
        Row($"The {evidence}", summary.Evidence?.Probability, null);
        return table.WithoutEmptyColumns();

        void Row(string name, Estimate? sampled, double? firstOrder)
        {
            if (sampled is not null || firstOrder is not null)
            {
                table.Row(
                    name, sampled is null ? "" : PfText.PfOrBound(sampled),
                    sampled?.Pf is null ? "" : Figures.Range(sampled.Ci95),
                    firstOrder is null ? "" : Figures.Probability(firstOrder));
            }
        }
    }

    /// <summary>Why the prior is in doubt; null if it is not.</summary>
    public static string? PriorNote(PriorResult? prior) => prior is { Status: not Status.Ok, Warnings: [var first, ..] }
        ? $"Without the evidence: {first.Message}"
        : null;

    /// <summary>The variables that the evidence bears on, those that it has changed most first.</summary>
    public static List<(Variable Declared, UpdatedVariable Updated)> Moved(Model model, EvidenceResult evidence) =>
    [
        .. model.Variables.Zip(evidence.Variables).Where(pair => pair.Second.StandardError > 0)
            .OrderByDescending(pair => Math.Round(Change(pair.Second), 2)),
    ];

    public static TextTable Updates(List<(Variable Declared, UpdatedVariable Updated)> moved, int mostRows)
    {
        var table = new TextTable("Variable", ">Mean before", ">after", ">Sd before", ">after", "Unit");
        foreach ((Variable declared, UpdatedVariable x) in moved.Take(mostRows))
        {
            // A sharply measured variable needs more digits than its prior.
            int digits = (int)Math.Clamp(Math.Ceiling(Math.Log10(Math.Abs(x.Mean) / x.StandardError)), 1, 12);
            table.Row(
                x.Name, Figures.Number(x.PriorMean), Figures.Number(x.Mean, Math.Max(digits, 2)),
                Figures.Number(x.PriorStandardDeviation), Figures.Number(x.StandardDeviation, 3), declared.Unit);
        }

        return (moved.Count > mostRows ? table.Row($"{Figures.Count(moved.Count - mostRows)} more") : table)
            .WithoutEmptyColumns();
    }

    public static void Prior(this Utf8JsonWriter json, IReadOnlyList<string> names, PriorResult? result) =>
        json.Object("prior", result, prior =>
        {
            json.WriteString("status", Names.Of(prior.Status));
            json.AnswerKeys(prior.Estimate?.Method ?? Method.Form, prior.Pf, prior.Beta, prior.Estimate);
            json.Form(names, prior.Form);
            json.Warnings(prior.Warnings);
        });

    public static void Evidence(this Utf8JsonWriter json, EvidenceResult? result) =>
        json.Object("evidence", result, evidence =>
        {
            json.Object("probability", evidence.Alone, Part);
            json.Object("joint", evidence.Joint, Part);
            json.Objects("variables", evidence.Variables, variable =>
            {
                json.WriteString("name", variable.Name);
                json.Number("prior_mean", variable.PriorMean);
                json.Number("prior_sd", variable.PriorStandardDeviation);
                json.Number("mean", variable.Mean);
                json.Number("sd", variable.StandardDeviation);
                json.Number("standard_error", variable.StandardError);
            });

            void Part(Verification part)
            {
                json.EstimateKeys(part.Estimate);
                json.Object("check", part.Check, json.EstimateKeys);
                json.Proof(part.Proof);
            }
        });

    private static double Change(UpdatedVariable x) => double.IsNormal(x.PriorStandardDeviation)
        ? double.Hypot(x.Mean - x.PriorMean, x.StandardDeviation - x.PriorStandardDeviation) / x.PriorStandardDeviation
        : double.PositiveInfinity;
}
