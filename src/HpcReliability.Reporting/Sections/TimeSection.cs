using System.Text.Json;
using HpcReliability.Reporting.Charts;
using HpcReliability.Reporting.Formats;
using HpcReliability.Reporting.Summaries;

namespace HpcReliability.Reporting.Sections;

/// <summary>A system's steps in time, in every format.</summary>
/// <param name="family">The name of the steps.</param>
/// <param name="system">Has at least one step.</param>
internal sealed class TimeSection(string family, SystemAnalysis system)
{
    private const int RowsOnScreen = 14, RowsInReport = 200;

    private const string Legend = "Pf is that of failure up to the step; annual Pf is that of failure in the step, "
        + "given survival so far. +/- is the reach of the 95% interval.";

    private static readonly string[] Columns = ["pf", "beta", "ci95_lower", "ci95_upper", "pf_first_order"];

    private IReadOnlyList<TimeStep> Steps => system.OverTime;

    private bool HasPrior => Steps[0].Prior is not null;

    /// <summary>Which step first misses the target; null without one.</summary>
    public string? Verdict => system.Target is not { } target || Steps.All(step => step.Cumulative.Pf is null) ? null
        : $"{Miss("The cumulative Pf", target.FirstMiss, step => step.Cumulative)} "
            + Miss("The annual Pf", target.FirstAnnualMiss, step => step.Annual);

    public void WriteText(TextPage text) => text.Table(Table(RowsOnScreen)).Blank().Paragraph(
        Legend + (Steps.Count > RowsOnScreen ? $" --format csv lists all {Figures.Count(Steps.Count)} steps." : ""));

    public void WriteJson(Utf8JsonWriter json) => json.Objects("over_time", Steps, step =>
    {
        json.WriteNumber("index", step.Index);
        Write(step.Cumulative, "");
        Write(step.Annual, "_annual");
        if (step.Prior is { } prior)
        {
            json.Object("prior", prior, _ => WriteSampled(prior, ""));
        }

        void Write(StepProbability value, string suffix)
        {
            WriteSampled(value, suffix);
            json.Number($"pf{suffix}_first_order", value.FirstOrderPf);
            if (system.Target is not null)
            {
                json.Flag($"met{suffix}", value.MeetsTarget);
            }
        }

        void WriteSampled(StepProbability value, string suffix)
        {
            json.Number($"pf{suffix}", value.Pf);
            json.Number($"beta{suffix}", value.Beta);
            json.Pair($"ci95{suffix}", value.Ci95);
        }
    });

    /// <summary>One row for each step.</summary>
    public void WriteCsv(CsvTable csv)
    {
        bool hasTarget = system.Target is not null;
        csv.Header([
            "index", .. Columns, "pf_annual", "beta_annual", "ci95_annual_lower", "ci95_annual_upper",
            "pf_annual_first_order", .. HasPrior ? ["step_prior_pf"] : Array.Empty<string>(),
            .. hasTarget ? ["met", "met_annual"] : Array.Empty<string>(), "status"]);
        foreach (TimeStep step in Steps)
        {
            object?[] met = [TargetText.Cell(step.Cumulative.MeetsTarget), TargetText.Cell(step.Annual.MeetsTarget)];
            csv.Row([
                step.Index, .. Cells(step.Cumulative), .. Cells(step.Annual),
                .. HasPrior ? [step.Prior?.Pf] : Array.Empty<object?>(), .. hasTarget ? met : [],
                Names.Of(system.Status)]);
        }

        static object?[] Cells(StepProbability x) => [x.Pf, x.Beta, x.Ci95.Lower, x.Ci95.Upper, x.FirstOrderPf];
    }

    public void WriteReport(HtmlPage page)
    {
        Chart cumulative = ChartOf("Reliability up to each step", step => step.Cumulative);
        if (HasPrior)
        {
            cumulative.Add(Line("Without the evidence", step => step.Prior?.Pf) with { Colour = 6 });
        }

        page.Heading("Over time")
            .Figure(cumulative.ToSvg(), "From the probability of failure up to and including the step.")
            .Figure(
                ChartOf("Annual reliability", step => step.Annual).ToSvg(),
                "From the probability of failure in the step, given survival so far.")
            .Table(
                Table(RowsInReport),
                Steps.Count > RowsInReport ? $"Some of {Figures.Count(Steps.Count)} steps" : null);
    }

    private static double BetaOf(double? pf) => pf is > 0 and < 1 ? Reliability.BetaOf(pf.Value) : double.NaN;

    private string Miss(string what, int? first, Func<TimeStep, StepProbability> of)
    {
        int? earliest = Steps.FirstOrDefault(step => of(step).MeetsTarget != true)?.Index;
        int? latest = Steps.FirstOrDefault(step => of(step).MeetsTarget == false)?.Index;
        if (first is null)
        {
            return earliest is null ? $"{what} meets it at every step."
                : $"{what} is not seen to miss it, but {NameOf(earliest)} is undecided.";
        }

        string doubt = earliest == latest ? ""
            : latest is null ? $" (undecided from {NameOf(earliest)})"
            : $" ({earliest} to {latest} at this precision)";
        return $"{what} first misses it at {NameOf(first)}{doubt}.";
    }

    private string NameOf(int? index) => FormattableString.Invariant($"{family}[{index}]");

    private Series Line(string name, Func<TimeStep, double?> pf) =>
        Series.Line(name, Steps.Select(step => ((double)step.Index, BetaOf(pf(step)))));

    private Chart ChartOf(string title, Func<TimeStep, StepProbability> of)
    {
        TimeStep[] known = [.. Steps.Where(step => of(step) is { Beta: not null, Ci95: { Lower: > 0, Upper: < 1 } })];
        var chart = new Chart(title, new Axis(family), new Axis("beta"))
        {
            Series.Intervals("Sampled, with the 95% interval", known.Select(step => ((double)step.Index,
                of(step).Beta!.Value, BetaOf(of(step).Ci95.Upper), BetaOf(of(step).Ci95.Lower))))
                with { Colour = 0, Solid = true },
            Line("First order", step => of(step).FirstOrderPf) with { Colour = 1 },
        };
        if (system.Target is { Beta: var beta })
        {
            Series aim = Series.Line("Target", [(Steps[0].Index, beta), (Steps[^1].Index, beta)]);
            chart.Add(aim with { Colour = Series.Black, Dashed = true });
        }

        return chart;
    }

    /// <summary>
    /// The first and last steps, those at round intervals, and those where the target is first missed.
    /// </summary>
    private TextTable Table(int mostRows)
    {
        int every = ((int[])[1, 2, 5, 10, 20, 50, 100, 200]).First(gap => gap == 200 || Steps.Count <= gap * mostRows);
        var table = new TextTable(
            $">{family.TrimStart('>')}", ">Pf", ">+/-", ">beta", ">First order",
            ">Annual Pf", ">+/-", ">beta", ">First order",
            ">Prior Pf");
        foreach (TimeStep step in Steps.Where((step, t) => t == 0 || t == Steps.Count - 1 || step.Index % every == 0
            || step.Index == system.Target?.FirstMiss || step.Index == system.Target?.FirstAnnualMiss))
        {
            table.Row([
                Figures.Number(step.Index, 9), .. Cells(step.Cumulative), .. Cells(step.Annual),
                step.Prior is { } prior ? Cells(prior)[0] : ""]);
        }

        return table.WithoutEmptyColumns();

        static string[] Cells(StepProbability x) =>
        [
            x is { Pf: null, Ci95.Upper: < 1 } ? $"< {Figures.Number(x.Ci95.Upper, 2)}" : Figures.Probability(x.Pf),
            x.Pf > 0 ? Figures.Percent(x.Ci95.Upper / x.Pf - 1) : "",
            Figures.Beta(x.Beta),
            Figures.Probability(x.FirstOrderPf),
        ];
    }
}
