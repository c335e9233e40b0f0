using System.Text.Json;
using HpcReliability.Analyses.Methods;
using HpcReliability.Reporting.Formats;
using HpcReliability.Reporting.Sections;
using HpcReliability.Reporting.Summaries;

namespace HpcReliability.Reporting.Answers;

/// <summary>The answer of <c>sweep</c>.</summary>
/// <param name="method">The method; null if the points were verified.</param>
/// <param name="result">The result.</param>
/// <param name="points">Its points.</param>
internal sealed class SweepAnswer(Method? method, SweepResult result, PointTable points) : Answer
{
    private const int RowsInReport = 1000;

    public override string Verdict
    {
        get
        {
            SweepPoint[] known = [.. result.Points.Where(point => point.Beta is not null)];
            int ok = result.Points.Count(point => point.Status == Status.Ok);
            string count = Figures.Count(result.Points.Count, "point") +
                (ok < result.Points.Count ? $", {Figures.Count(result.Points.Count - ok)} in doubt." : ".");
            int safe = result.Points.Count(point => ProofText.CannotFail(point.Proof));
            count += safe == 0 ? ""
                : $" The model cannot fail at {(safe == result.Points.Count ? "any" : Figures.Count(safe))} of them.";
            return safe == result.Points.Count ? count
                : known.Length == 0 ? $"{count} None has a beta."
                : $"{count} {(method is null ? "Sampling" : PfText.TitleOf(method.Value))} gives beta from " +
                  $"{Figures.Beta(known.Min(point => point.Beta))} to {Figures.Beta(known.Max(point => point.Beta))}." +
                  (Samples ? "" : " This is an approximation: without --method, each point is checked by sampling.") +
                  points.TargetNote;
        }
    }

    private bool Samples => method is null || MethodTable.Of(method.Value).Samples;

    public override void WriteText(TextPage text)
    {
        text.Table(points.Table(method, int.MaxValue)).Blank();
        foreach (string cause in points.Causes())
        {
            text.Paragraph(cause, "  ");
        }

        text.Paragraph(result.ProofNote());
    }

    public override void WriteJson(Utf8JsonWriter json)
    {
        json.WriteString("method", method is null ? "verify" : Names.Of(method.Value));
        points.WriteJson(json, "points");
    }

    public override void WriteCsv(CsvTable csv) => points.WriteCsv(csv);

    public override void WriteReport(HtmlPage page)
    {
        page.Heading("Sweep");
        SweepCharts.Add(page, result, method);
        page.Table(points.Table(method, RowsInReport),
            result.Points.Count > RowsInReport ? $"The first {Figures.Count(RowsInReport)} points." : null);
        page.List(points.Causes()).Notes(result.ProofNote());
    }
}
