using System.Text.Json;
using HpcReliability.Jobs;
using HpcReliability.Reporting.Formats;

namespace HpcReliability.Reporting.Summaries;

/// <summary>What <c>verify</c> or one method found for one model, so that both are shown in the same way.</summary>
internal sealed record PfSummary(Result Result, Method Method, double? Pf, double? Beta)
{
    public static IReadOnlyList<string> CsvColumns { get; } =
    [
        "status", "method", "pf", "beta", "cov", "ci95_lower", "ci95_upper", "samples", "failures", "undefined",
        "form_beta", "form_pf", "form_pf_all_points", "design_points", "sorm_breitung", "sorm_hohenbichler",
        "sorm_tvedt", "calls", "warnings",
    ];

    public Estimate? Estimate { get; private init; }

    public FormResult? Form { get; init; }

    public SormResult? Sorm { get; private init; }

    public Estimate? Check { get; private init; }

    public Proof? Proof { get; private init; }

    public string? Diagnosis { get; private init; }

    public IReadOnlyList<VariableImportance> Importance { get; private init; } = [];

    public IReadOnlyList<ModeShare> ModeShares { get; private init; } = [];

    public PriorResult? Prior { get; private init; }

    public EvidenceResult? Evidence { get; private init; }

    public SamplingJob? Job { get; private init; }

    public IReadOnlyList<object?> CsvCells =>
    [
        Names.Of(Result.Status), Names.Of(Method), Pf, Beta, Estimate?.Cov, Estimate?.Ci95.Lower, Estimate?.Ci95.Upper,
        Estimate?.Samples, Estimate?.Failures, Estimate?.Undefined, Form?.Beta, Form?.Pf, Form?.PfAllPoints,
        Form?.PointCount, Sorm?.Breitung, Sorm?.Hohenbichler, Sorm?.Tvedt, Result.Calls,
        string.Join(' ', Result.Warnings.Select(warning => warning.Code)),
    ];

    public static PfSummary Of(Verification result) =>
        new(result, result.Estimate.Method, result.Estimate.Pf, result.Estimate.Beta)
        {
            Estimate = result.Estimate,
            Form = result.Form,
            Sorm = result.Evidence is null ? result.Sorm : null,
            Prior = result.Prior,
            Evidence = result.Evidence,
            Check = result.Check,
            Proof = result.Proof,
            Diagnosis = result.Diagnosis,
            Importance = result.Importance,
            ModeShares = result.ModeShares,
            Job = result.Job,
        };

    public static PfSummary Of(MethodResult result) => new(result, result.Method, result.Pf, result.Beta)
    {
        Estimate = result.Estimate,
        Form = result.Form,
        Sorm = result.Sorm,
        Prior = result.Prior,
        Proof = result.Proof,
        Importance = result.Importance,
        Job = result.Job,
    };

    /// <summary>Writes the keys from method to diagnosis into the open object.</summary>
    public void WriteJson(Utf8JsonWriter json, Model model)
    {
        json.AnswerKeys(Method, Pf, Beta, Estimate);
        json.Form([.. model.Variables.Select(variable => variable.Name)], Form);
        json.Sorm(Sorm);
        json.Object("check", Check, json.EstimateKeys);
        json.Proof(Proof);
        json.WriteString("diagnosis", Diagnosis);
    }
}
