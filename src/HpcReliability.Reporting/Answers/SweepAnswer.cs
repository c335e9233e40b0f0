using System.Text.Json;
using HpcReliability.Analyses.Methods;
using HpcReliability.Reporting.Formats;
using HpcReliability.Reporting.Sections;
using HpcReliability.Reporting.Summaries;

namespace HpcReliability.Reporting.Answers;

/// <summary>The answer of <c>sweep</c>.</summary>
/// <param name="method">The method; null if the points were verified.</param>
/// <param name="result">The result.</param>
internal sealed class SweepAnswer(Method? method, SweepResult result) : Answer
{
    private const int RowsInReport = 1000, CausesShown = 6;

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
                  (Samples ? "" : " This is an approximation: without --method, each point is checked by sampling.");
        }
    }

    private bool Samples => method is null || MethodTable.Of(method.Value).Samples;

    public override void WriteText(TextPage text)
    {
        text.Table(Table(int.MaxValue)).Blank();
        foreach (string cause in Causes())
        {
            text.Paragraph(cause, "  ");
        }

        text.Paragraph(result.ProofNote());
    }

    public override void WriteJson(Utf8JsonWriter json)
    {
        json.WriteString("method", method is null ? "verify" : Names.Of(method.Value));
        json.Objects("axes", result.Axes, axis =>
        {
            json.WriteString("name", axis.Name);
            json.Numbers("values", axis.Values);
        });
        json.Objects("points", result.Points, point =>
        {
            json.WriteStartObject("values");
            for (int i = 0; i < result.Axes.Count; i++)
            {
                json.Number(result.Axes[i].Name, point.Values[i]);
            }

            json.WriteEndObject();
            json.WriteString("status", Names.Of(point.Status));
            json.AnswerKeys(point.WasAnalysed ? point.Analysis.Method : null, point.Pf, point.Beta, point.Estimate);
            json.Form(point.VariableNames, point.Form);
            json.Sorm(point.Sorm);
            json.Proof(point.Proof);
            json.WriteString("diagnosis", point.Diagnosis);
            json.Count("calls", point.Analysis.Calls);
            json.Warnings(point.Warnings);
        });
    }

    public override void WriteCsv(CsvTable csv)
    {
        // A parameter may well be called beta or cov. Readers look columns up by name, so no two may share one.
        IEnumerable<string> names =
            result.Axes.Select(axis => PfSummary.CsvColumns.Contains(axis.Name) ? $"vary.{axis.Name}" : axis.Name);
        csv.Header([.. names, .. PfSummary.CsvColumns]);
        foreach (SweepPoint point in result.Points)
        {
            object?[] cells = [.. PfSummary.Of(point.Analysis).CsvCells];
            cells[1] = point.WasAnalysed ? cells[1] : null;
            csv.Row([.. point.Values.Cast<object>(), .. cells]);
        }
    }

    public override void WriteReport(HtmlPage page)
    {
        page.Heading("Sweep");
        SweepCharts.Add(page, result, method);
        page.Table(Table(RowsInReport),
            result.Points.Count > RowsInReport ? $"The first {Figures.Count(RowsInReport)} points." : null);
        page.List(Causes()).Notes(result.ProofNote());
    }

    private TextTable Table(int mostRows)
    {
        List<(string Header, Func<SweepPoint, string> Cell)> columns =
            [.. result.Axes.Select((axis, i) =>
                ($">{axis.Name}", (Func<SweepPoint, string>)(point => Figures.Number(point.Values[i], 6))))];
        if (method is Method.MeanValue)
        {
            columns.Add((">beta", point => Figures.Beta(point.Beta)));
            columns.Add((">Pf", point => Figures.Probability(point.Pf)));
        }
        else
        {
            columns.Add((">FORM beta", point => Figures.Beta(point.Form?.Beta)));
            columns.Add((">FORM Pf", point => Approximate(point.Form?.Pf)));
        }

        if (result.Points.Any(point => point.Form?.PfAllPoints is not null))
        {
            columns.Add(
                (">Points", point => point.Form is null ? Figures.None : Figures.Count(point.Form.PointCount)));
        }

        if (method is not (Method.MeanValue or Method.Form))
        {
            columns.Add((">SORM Pf", point => Approximate(SweepCharts.SormPf(point))));
        }

        if (Samples)
        {
            columns.Add((">Sampled Pf", point => point.Estimate is { Pf: null, Ci95.Upper: < 1 } bound
                ? PfText.PfOrBound(bound)
                : Figures.Probability(point.Pf, point.Estimate)));
            columns.Add((">95% interval", point =>
                point.Pf is null ? Figures.None : Figures.Range(point.Estimate!.Ci95, point.Estimate)));
            columns.Add((">beta", point => Figures.Beta(point.Beta, point.Estimate)));
        }

        // An "ok" beside a value would read as a design that passes.
        columns.Add(("Status", point => point.Status == Status.Ok ? "computed" : Names.Of(point.Status)));
        var table = new TextTable([.. columns.Select(column => column.Header)]);
        foreach (SweepPoint point in result.Points.Take(mostRows))
        {
            table.Row([.. columns.Select(column => column.Cell(point))]);
        }

        return table;

        static string Approximate(double? pf) => pf is 0 ? "< 1e-308" : Figures.Probability(pf);
    }

    // One line for each kind of warning, in the words of the first point that has it.
    private IEnumerable<string> Causes() => result.Points
        .SelectMany(point => point.Warnings.Select(warning => (Point: point, Warning: warning)))
        .GroupBy(pair => pair.Warning.Code)
        .OrderBy(same => same.All(pair => pair.Point.Status == Status.Ok))
        .Take(CausesShown)
        .Select(same => $"At {SweepCharts.Label(result.Axes, same.First().Point, -1)}" +
            (same.Count() > 1 ? $" (and {Figures.Count(same.Count() - 1, "more point")})" : "") +
            $": {same.First().Warning.Message}");
}
