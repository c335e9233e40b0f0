using System.Text.Json;
using HpcReliability.Analyses.Methods;
using HpcReliability.Reporting.Formats;
using HpcReliability.Reporting.Sections;
using HpcReliability.Reporting.Summaries;

namespace HpcReliability.Reporting.Answers;

/// <summary>The points of a sweep or the situations of a calibration, as rows in every format.</summary>
internal sealed class PointTable(Model model, IReadOnlyList<SweepAxis> axes, IReadOnlyList<SweepPoint> points)
{
    private const int CausesShown = 6;

    /// <summary>A sentence on how many points meet the target, after a space; nothing without one.</summary>
    public string TargetNote => !HasTarget ? ""
        : $" The target of {TargetText.Name(points[0].Target!)} is " + string.Join(", ", points
            .CountBy(point => TargetText.Word(point.Target!.Met)).Select(pair => $"{pair.Key} at {pair.Value}")) + ".";

    private bool HasEvidence => model.Evidence is not null;

    private bool HasTarget => points is [{ Target: not null }, ..];

    /// <summary>Writes the axes, and the points under a key.</summary>
    public void WriteJson(Utf8JsonWriter json, string key)
    {
        json.Objects("axes", axes, axis =>
        {
            json.WriteString("name", axis.Name);
            json.Numbers("values", axis.Values);
        });
        json.Objects(key, points, point =>
        {
            json.WriteStartObject("values");
            for (int i = 0; i < axes.Count; i++)
            {
                json.Number(axes[i].Name, point.Values[i]);
            }

            json.WriteEndObject();
            json.WriteString("status", Names.Of(point.Status));
            json.AnswerKeys(point.WasAnalysed ? point.Analysis.Method : null, point.Pf, point.Beta, point.Estimate);
            json.Form(point.VariableNames, point.Form);
            json.Sorm(point.Sorm);
            json.Proof(point.Proof);
            json.WriteString("diagnosis", point.Diagnosis);
            if (HasEvidence)
            {
                json.Prior(point.VariableNames, point.Prior);
            }

            json.Target(point.Target);
            json.Count("calls", point.Analysis.Calls);
            json.Warnings(point.Warnings);
        });
    }

    /// <param name="csv">The table.</param>
    /// <param name="further">Columns that are the same in every row.</param>
    public void WriteCsv(CsvTable csv, params (string Name, object? Cell)[] further)
    {
        string[] columns =
        [
            .. PfSummary.CsvColumns, .. HasEvidence ? EvidenceText.CsvColumns : [],
            .. HasTarget ? TargetText.CsvColumns : [],
        ];
        further = [.. further.ExceptBy(columns, column => column.Name)];
        columns = [.. columns, .. further.Select(column => column.Name)];

        // A parameter may well be called beta or cov. Readers look columns up by name, so no two may share one.
        csv.Header([.. axes.Select(axis => columns.Contains(axis.Name) ? $"vary.{axis.Name}" : axis.Name), .. columns]);
        foreach (SweepPoint point in points)
        {
            object?[] cells = [.. PfSummary.Of(point.Analysis).CsvCells];
            cells[1] = point.WasAnalysed ? cells[1] : null;
            csv.Row([
                .. point.Values.Cast<object>(), .. cells, .. HasEvidence ? EvidenceText.CsvCells(point.Prior) : [],
                .. HasTarget ? TargetText.CsvCells(point.Target!) : [], .. further.Select(column => column.Cell)]);
        }
    }

    public TextTable Table(Method? method, int mostRows)
    {
        List<(string Header, Func<SweepPoint, string> Cell)> columns =
            [.. axes.Select((axis, i) =>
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

        if (points.Any(point => point.Form?.PfAllPoints is not null))
        {
            columns.Add(
                (">Points", point => point.Form is null ? Figures.None : Figures.Count(point.Form.PointCount)));
        }

        if (method is not (Method.MeanValue or Method.Form) && !HasEvidence)
        {
            columns.Add((">SORM Pf", point => Approximate(SweepCharts.SormPf(point))));
        }

        if (method is null || MethodTable.Of(method.Value).Samples)
        {
            columns.Add((">Sampled Pf", point => point.Estimate is { Pf: null, Ci95.Upper: < 1 } bound
                ? PfText.PfOrBound(bound)
                : Figures.Probability(point.Pf, point.Estimate)));
            columns.Add((">95% interval", point =>
                point.Pf is null ? Figures.None : Figures.Range(point.Estimate!.Ci95, point.Estimate)));
            columns.Add((">beta", point => Figures.Beta(point.Beta, point.Estimate)));
        }

        if (HasEvidence)
        {
            columns.Add((">Prior beta", point => Figures.Beta(point.Prior?.Beta)));
        }

        if (HasTarget)
        {
            columns.Add(("Target", point => TargetText.Word(point.Target!.Met)));
        }

        // An "ok" beside a value would read as a design that passes.
        columns.Add(("Status", point => point.Status == Status.Ok ? "computed" : Names.Of(point.Status)));
        var table = new TextTable([.. columns.Select(column => column.Header)]);
        foreach (SweepPoint point in points.Take(mostRows))
        {
            table.Row([.. columns.Select(column => column.Cell(point))]);
        }

        return table;

        static string Approximate(double? pf) => pf is 0 ? "< 1e-308" : Figures.Probability(pf);
    }

    // One line for each kind of warning, in the words of the first point that has it.
    public IEnumerable<string> Causes() => points
        .SelectMany(point => point.Warnings.Select(warning => (Point: point, Warning: warning)))
        .GroupBy(pair => pair.Warning.Code)
        .OrderBy(same => same.All(pair => pair.Point.Status == Status.Ok))
        .Take(CausesShown)
        .Select(same => $"At {SweepCharts.Label(axes, same.First().Point, -1)}" +
            (same.Count() > 1 ? $" (and {Figures.Count(same.Count() - 1, "more point")})" : "") +
            $": {same.First().Warning.Message}");
}
