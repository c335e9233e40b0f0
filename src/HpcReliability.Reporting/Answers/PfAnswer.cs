using System.Text.Json;
using HpcReliability.Reporting.Formats;
using HpcReliability.Reporting.Sections;
using HpcReliability.Reporting.Summaries;

namespace HpcReliability.Reporting.Answers;

/// <summary>The answer of <c>verify</c> and of <c>run</c>.</summary>
internal sealed class PfAnswer(Model model, PfSummary summary) : Answer
{
    private const int VariablesOnScreen = 7, ModesOnScreen = 5;

    public override string Verdict => summary.Verdict();

    public override PfSummary? Summary => summary;

    public override string? Alarm => summary.Alarm();

    public override void WriteText(TextPage text)
    {
        if (summary.Comparison() is { Rows.Count: > 0 } comparison)
        {
            text.Table(comparison).Blank().Paragraph(summary.Diagnosis);
            text.Paragraph(summary.DesignPointNote(model)).Paragraph(summary.ShareLine(ModesOnScreen)).Blank();
        }

        if (summary.Importance.Count > 0)
        {
            text.Table(summary.Variables(model, VariablesOnScreen)).Paragraph(summary.ImportanceNote());
        }

        text.Blank().Paragraph(summary.SamplingNote()).Paragraph(summary.ProofNote());
    }

    public override void WriteJson(Utf8JsonWriter json)
    {
        summary.WriteJson(json, model);
        json.Object("importance", summary.Importance.Count > 0 ? summary.Importance : null, ranked =>
        {
            foreach (VariableImportance variable in ranked)
            {
                json.Number(variable.Name, variable.Share);
            }
        });
        json.ModeShares(summary.ModeShares);
    }

    public override void WriteCsv(CsvTable csv) =>
        csv.Header(["title", .. PfSummary.CsvColumns]).Row([model.Title, .. summary.CsvCells]);

    public override void WriteReport(HtmlPage page) => PfSections.Write(page, model, summary);
}
