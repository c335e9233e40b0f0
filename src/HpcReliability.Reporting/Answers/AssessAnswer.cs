using System.Text.Json;
using HpcReliability.LimitStates;
using HpcReliability.Reporting.Formats;
using HpcReliability.Reporting.Summaries;

namespace HpcReliability.Reporting.Answers;

/// <summary>The outcome of <c>assess</c> in each format.</summary>
/// <param name="Stress">The mean primary stress in MPa.</param>
/// <param name="Rky">The toughness over the yield strength, in sqrt(inch).</param>
/// <param name="Rc">The Rky up to which API 579 takes fracture to govern; null with the user's own factors.</param>
/// <param name="Factors">The factors that were applied.</param>
/// <param name="Check">The factored point.</param>
internal sealed record AssessAnswer(double Stress, double Rky, double? Rc, PartialFactors Factors, Acceptance Check)
{
    /// <summary>Whether the verdict can be relied on, whichever way it goes.</summary>
    public Status Status => Check.Warnings.Count == 0 ? Status.Ok : Status.Doubtful;

    private (string Key, string Label, double? Value)[] Values =>
    [
        ("stress", "Mean stress, MPa", Stress),
        ("rky", "Rky, sqrt(inch)", Rky),
        ("rc", "Rc, up to which fracture governs", Rc),
        ("stress_factor", "Factor on stress", Factors.Stress),
        ("toughness_factor", "Factor on toughness", Factors.Toughness),
        ("crack_factor", "Factor on crack size", Factors.CrackSize),
        ("yield_factor", "Factor on yield strength", Factors.YieldStrength),
        ("kr", "Kr, factored", Check.Point.Kr.Value),
        ("lr", "Lr, factored", Check.Point.Lr.Value),
        ("reserve", "Reserve factor on stress", Check.Point.ReserveFactor.Value),
    ];

    public void Write(TextPage text)
    {
        string verdict = Check.IsAcceptable
            ? "ACCEPTABLE: the factored point lies under the assessment curve."
            : "NOT ACCEPTABLE: the factored point does not lie under the assessment curve.";
        text.Line(Status == Status.Ok ? verdict : $"DOUBTFUL. By extrapolation, {verdict}");
        foreach (string warning in Check.Warnings)
        {
            text.Paragraph($"Warning: {warning}", "  ");
        }

        var table = new TextTable();
        foreach ((_, string label, double? value) in Values.Where(row => row.Value is not null))
        {
            table.Row(label, Figures.Number(value!.Value, 4));
        }

        text.Blank().Table(table).Blank().Paragraph(Rc is null ? null
            : $"These are API 579's factors for {(Rky <= Rc ? "fracture" : "collapse")}, as Obuki (2011) quotes " +
            "them. They do not guarantee the target beta for your scatter; 'hpcrel verify' gives the real one.");
    }

    public void Write(Utf8JsonWriter json)
    {
        json.WriteString("status", Names.Of(Status));
        json.WriteBoolean("acceptable", Check.IsAcceptable);
        Array.ForEach(Values, row => json.Number(row.Key, row.Value));
        json.Warnings(Check.Warnings.Select(warning => new Warning(WarningCodes.OutsideValidityRange, warning)));
    }

    public void Write(CsvTable csv) => csv
        .Header(["status", "acceptable", .. Values.Select(row => row.Key), "warnings"])
        .Row([
            Names.Of(Status), Check.IsAcceptable, .. Values.Select(row => (object?)row.Value),
            string.Join(' ', Check.Warnings),
        ]);
}
