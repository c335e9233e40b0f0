using System.Text.Json;
using HpcReliability.Reporting.Formats;
using HpcReliability.Reporting.Sections;
using HpcReliability.Reporting.Summaries;
using HpcReliability.Text;

namespace HpcReliability.Reporting.Answers;

/// <summary>The answer of <c>system</c>.</summary>
internal sealed class SystemAnswer(Model model, SystemAnalysis system) : Answer
{
    private const int ModesOnScreen = 12, ModesInReport = 200;
    private const int MatrixOnScreen = 6, MatrixInReport = 16, MatrixInJson = 1000;

    private readonly PfSummary summary = PfSummary.Of(system.Verification);

    private readonly TimeSection? time = system.OverTime.Count > 0 ? new(model.Timeline!.Name, system) : null;

    public override string Verdict =>
        (time is null ? $"{system.Kind} system of {Figures.Count(system.Modes.Count, "mode")}. "
            : $"A life of {Figures.Count(system.OverTime.Count, "step")}. ") + summary.InWords();

    public override PfSummary? Summary => summary;

    public override string? Alarm => summary.Alarm();

    private Estimate Sampled => system.Verification.Estimate;

    private bool IsSeries => system.Kind == SystemKind.Series;

    private string OrderingNote => system.Ordering switch
    {
        _ when model.Evidence is not null => "Each value is given the evidence.",
        _ when system.Modes.Count == 1 => "The model has only one mode, about which 'hpcrel verify' says more.",
        null => $"The ordering method does not apply: {system.WhyNoOrdering}. The bounds treat the modes as planes.",
        { Load: [] } => $"The modes are independent, and {SumOfA}.",
        var ordering => $"The modes share one load ({Spelling.Listed(ordering.Load)}), and {SumOfA}.",
    } + (IsSeries ? " The share a is that of a mode's failures in which all earlier modes survive." : "");

    private string SumOfA => $"the sum of a is {Figures.Number(system.Ordering?.SumA)}";

    public override string? TargetNote(TargetCheck target) => $"{base.TargetNote(target)} {time?.Verdict}".TrimEnd();

    public override void WriteText(TextPage text)
    {
        if (summary.Evidence is { Joint: null })
        {
            return;
        }

        text.Table(Comparison()).Blank();
        if (time is not null)
        {
            time.WriteText(text);
            text.Paragraph(summary.SamplingNote()).Paragraph(summary.ProofNote());
            return;
        }

        text.Table(Modes(ModesOnScreen));
        if (system.Modes.Count > ModesOnScreen)
        {
            text.Line($"These are {ModesOnScreen} of the likeliest modes; " +
                $"--format csv lists all {Figures.Count(system.Modes.Count)}.");
        }

        text.Blank();
        if (system.Correlations.Count is > 2 and <= MatrixOnScreen)
        {
            text.Table(CorrelationMatrix()).Blank();
        }
        else
        {
            text.Paragraph(CorrelationRange());
        }

        text.Paragraph(OrderingNote).Paragraph(summary.SamplingNote()).Paragraph(summary.ProofNote());
    }

    public override void WriteJson(Utf8JsonWriter json)
    {
        summary.WriteJson(json, model);
        json.WriteString("kind", NameOf(system.Kind));
        json.Objects("modes", system.Modes, mode =>
        {
            json.WriteString("name", mode.Name);
            json.Number("pf", mode.Pf);
            json.WriteString("pf_source", mode.Pf is null ? null : NameOf(mode.Source));
            json.Number("beta", mode.FormBeta);
            json.Number("pf_form", mode.FormPf);
            json.Number("m", mode.M);
            json.Number("a", mode.A);
            WriteSampled("pf", mode.SampledPf);
            WriteSampled("m", mode.SampledM);
            WriteSampled("a", mode.SampledA);
        });
        json.Matrix(
            "correlations", system.Modes.Count <= MatrixInJson && model.Evidence is null ? system.Correlations : null);
        json.Object("bounds", system, _ =>
        {
            json.Pair("simple", system.SimpleBounds);
            json.Pair("ditlevsen", system.DitlevsenBounds);
        });
        json.Number("pf_first_order", system.FirstOrderPf);
        json.Object("ordering", system, _ =>
        {
            json.WriteBoolean("applies", system.Ordering is not null);
            json.Number("pf", system.Ordering?.Pf);
            json.Number("sum_a", system.Ordering?.SumA);
            json.Texts("load", system.Ordering?.Load ?? []);
            json.WriteString("reason", system.WhyNoOrdering);
        });
        time?.WriteJson(json);

        void WriteSampled(string name, SampledValue? value)
        {
            json.Number($"{name}_sampled", value?.Value);
            json.Pair($"{name}_ci95", value?.Ci95);
        }
    }

    /// <summary>
    /// One row for each mode, with the system's values repeated in each; or one for each step in time.
    /// </summary>
    public override void WriteCsv(CsvTable csv)
    {
        if (time is not null)
        {
            time.WriteCsv(csv);
            return;
        }

        csv.Header([
            "name", "pf", "pf_source", "beta", "pf_form", "m", "a", .. SampledColumns("pf"), .. SampledColumns("m"),
            .. SampledColumns("a"), "status", "system_pf", "system_ci95_lower", "system_ci95_upper", "simple_lower",
            "simple_upper", "ditlevsen_lower", "ditlevsen_upper", "pf_first_order", "ordering_pf", "ordering_sum_a"]);
        foreach (FailureMode mode in system.Modes)
        {
            csv.Row([
                mode.Name, mode.Pf, mode.Pf is null ? null : NameOf(mode.Source), mode.FormBeta, mode.FormPf, mode.M,
                mode.A, .. Cells(mode.SampledPf), .. Cells(mode.SampledM), .. Cells(mode.SampledA),
                Names.Of(system.Status), Sampled.Pf, Sampled.Ci95.Lower, Sampled.Ci95.Upper, system.SimpleBounds?.Lower,
                system.SimpleBounds?.Upper, system.DitlevsenBounds?.Lower, system.DitlevsenBounds?.Upper,
                system.FirstOrderPf, system.Ordering?.Pf, system.Ordering?.SumA]);
        }

        static string[] SampledColumns(string name) => [$"{name}_sampled", $"{name}_ci95_lower", $"{name}_ci95_upper"];

        static object?[] Cells(SampledValue? value) => [value?.Value, value?.Ci95.Lower, value?.Ci95.Upper];
    }

    public override void WriteReport(HtmlPage page)
    {
        page.Heading("The system").Table(Comparison()).Notes(summary.SamplingNote(), summary.ProofNote());
        time?.WriteReport(page);
        if (system.OverTime.Count == system.Modes.Count)
        {
            return;
        }

        page.Heading("Modes").Paragraph(OrderingNote);
        SystemCharts.AddTo(page, system);
        page.Table(Modes(ModesInReport), system.Modes.Count > ModesInReport
            ? $"The {ModesInReport} likeliest of {Figures.Count(system.Modes.Count)} modes"
            : null);
        page.Paragraph(CorrelationRange() ?? "");
        if (system.Correlations.Count is > 2 and <= MatrixInReport)
        {
            page.Table(CorrelationMatrix());
        }
    }

    private static string NameOf(Enum value) => value.ToString().ToLowerInvariant();

    private TextTable Comparison()
    {
        var table = new TextTable("Method", ">Pf", ">beta", "Against sampling");
        table.Row(summary.EstimateRow());
        AddValue("Ordering method", system.Ordering?.Pf);
        AddValue("First-order multinormal", system.FirstOrderPf);
        AddBounds("Ditlevsen bounds", system.DitlevsenBounds);
        AddBounds("Simple bounds", system.SimpleBounds);
        return table;

        void AddValue(string name, double? value)
        {
            if (value is { } pf)
            {
                table.Row(name, Figures.Probability(pf, Sampled), Figures.Beta(Reliability.BetaOf(pf), Sampled),
                    Figures.Deviation(pf, Sampled));
            }
        }

        void AddBounds(string name, Interval? range)
        {
            if (range is { } bounds)
            {
                double? nearest = Sampled.Ci95.Upper < bounds.Lower ? bounds.Lower
                    : Sampled.Ci95.Lower > bounds.Upper ? bounds.Upper
                    : null;
                table.Row(name, Figures.Range(bounds, Sampled), "",
                    nearest is null && Sampled.Pf is not null ? "consistent" : Figures.Deviation(nearest, Sampled));
            }
        }
    }

    /// <summary>The likeliest modes, in the model's order.</summary>
    private TextTable Modes(int mostRows)
    {
        string[] headers =
        [
            "Mode", ">FORM beta", ">Pf", "By", .. system.Ordering is null ? [] : new[] { ">a" },
            ">Sampled Pf", .. IsSeries ? new[] { ">Sampled a", "95% interval of a" } : ["95% interval"],
        ];
        var table = new TextTable(headers);
        foreach (var (_, mode) in system.Modes.Index().OrderByDescending(pair => (float?)Math.Log(pair.Item.Pf ?? 0))
            .Take(mostRows).OrderBy(pair => pair.Index))
        {
            table.Row([
                mode.Name, Figures.Beta(mode.FormBeta), Figures.Probability(mode.Pf),
                mode.Pf is null ? "" : mode.Source == ModeSource.Form ? "FORM" : NameOf(mode.Source),
                .. system.Ordering is null ? [] : new[] { Figures.Fixed(mode.A, 4) },
                Figures.Probability(mode.SampledPf?.Value),
                .. IsSeries
                    ? new[] { Figures.Fixed(mode.SampledA?.Value, 4), Figures.IntervalOf(mode.SampledA, 4) }
                    : [mode.SampledPf is { } sampled ? Figures.Range(sampled.Ci95) : Figures.None],
            ]);
        }

        return table;
    }

    private TextTable CorrelationMatrix()
    {
        var table = new TextTable(["Correlation", .. system.Modes.SkipLast(1).Select(mode => $">{mode.Name}")]);
        for (int i = 1; i < system.Modes.Count; i++)
        {
            table.Row([system.Modes[i].Name, .. system.Correlations[i].Take(i).Select(rho => Figures.Fixed(rho, 3))]);
        }

        return table;
    }

    private string? CorrelationRange()
    {
        double lowest = double.PositiveInfinity, highest = double.NegativeInfinity;
        foreach ((int i, IReadOnlyList<double> row) in system.Correlations.Index())
        {
            for (int j = 0; j < i; j++)
            {
                (lowest, highest) = (double.MinNumber(lowest, row[j]), double.MaxNumber(highest, row[j]));
            }
        }

        if (lowest > highest)
        {
            return null;
        }

        string least = Figures.Fixed(lowest, 3), most = Figures.Fixed(highest, 3);
        return $"The correlation between modes is {(least == most ? least : $"{least} to {most}")}.";
    }
}
