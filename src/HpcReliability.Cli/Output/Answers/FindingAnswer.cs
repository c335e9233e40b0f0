using System.Text.Json;
using HpcReliability.Cli.Reports;
using HpcReliability.Pages;

namespace HpcReliability.Cli.Output;

/// <summary>The answer of <c>verify</c> and of <c>run</c>.</summary>
internal sealed class FindingAnswer(Model model, Finding finding) : Answer(finding.Result)
{
    private const int VariablesOnScreen = 7;
    private readonly List<Influence> ranked = Influence.Of(finding);

    public override string Verdict => finding.Verdict();

    public override void WriteText(TextPage text)
    {
        if (finding.Comparison() is { Rows.Count: > 0 } comparison)
        {
            text.Table(comparison).Blank().Paragraph(finding.Diagnosis).Blank();
        }

        if (ranked.Count > 0)
        {
            text.Table(finding.Variables(model, ranked, VariablesOnScreen)).Paragraph(finding.ImportanceNote(model));
        }

        text.Blank().Paragraph(finding.SamplingNote());
    }

    public override void WriteJson(Utf8JsonWriter json)
    {
        finding.WriteJson(json, model);
        json.Object("importance", ranked.Count > 0 ? ranked : null, all =>
            all.ForEach(influence => json.Number(model.Variables[influence.Index].Name, influence.Share)));
    }

    public override void WriteCsv(CsvTable csv) =>
        csv.Header(["title", .. Finding.CsvColumns]).Row([model.Title, .. finding.CsvCells]);

    public override void WriteReport(HtmlPage page) => FindingReport.Write(page, model, finding, ranked);

    public override void WriteFiles(Invocation call) => FailureExport.Write(call, model, finding);
}
