using System.Text.Json;
using HpcReliability.Pages;

namespace HpcReliability.Cli.Output;

/// <summary>The answer of <c>verify</c> and of <c>run</c>.</summary>
internal sealed class FindingAnswer(Model model, Finding finding) : Answer(finding.Result)
{
    private const int VariablesOnScreen = 7;

    public override string Verdict => finding.Verdict();

    public override void WriteText(TextPage text)
    {
        if (finding.Comparison() is { Rows.Count: > 0 } comparison)
        {
            text.Table(comparison).Blank().Paragraph(finding.Diagnosis).Blank();
        }

        if (Influence.Of(finding.Form) is [_, ..] ranked)
        {
            text.Table(finding.Variables(model, ranked, VariablesOnScreen)).Paragraph(FindingText.ImportanceNote(model));
        }

        text.Blank().Paragraph(finding.SamplingNote());
    }

    public override void WriteJson(Utf8JsonWriter json) => finding.WriteJson(json, model);

    public override void WriteCsv(CsvTable csv) =>
        csv.Header(["title", .. Finding.CsvColumns]).Row([model.Title, .. finding.CsvCells]);

    public override void WriteReport(HtmlPage page) => Reports.Report.Table(page, finding.Comparison());
}
