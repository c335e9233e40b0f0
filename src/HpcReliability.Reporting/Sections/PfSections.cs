using HpcReliability.Reporting.Charts;
using HpcReliability.Reporting.Formats;
using HpcReliability.Reporting.Summaries;

namespace HpcReliability.Reporting.Sections;

/// <summary>The sections of a report on one model's failure probability.</summary>
internal static class PfSections
{
    private const int Bars = 12, TableRows = 20, DesignPointsListed = 12;

    public static void Write(HtmlPage page, Model model, PfSummary summary)
    {
        if (summary.Comparison() is { Rows.Count: > 0 } comparison)
        {
            page.Heading("Failure probability").Table(comparison);
        }

        page.Notes(summary.Diagnosis, summary.SamplingNote(), summary.ProofNote());
        if (summary.Estimate is { Pf: not null } sampled)
        {
            AddComparison(page, summary, sampled);
            AddConvergence(page, summary, sampled);
        }

        if (summary.ModeShares.Count > 0)
        {
            AddModeShares(page, summary);
        }

        if (summary.Importance.Count > 0)
        {
            AddImportance(page, model, summary);
        }

        if (summary.Form is { Converged: true } || summary.Job is not null)
        {
            page.Heading("Limit state");
            AddDesignPoints(page, model, summary);
            if (model.Compiled.IsBlackBox)
            {
                page.Paragraph("It is not drawn, since that would take tens of thousands of calls of g.");
            }
            else if (model.Evidence is not null)
            {
                page.Paragraph(
                    "It is not drawn, since given the evidence, distances in standard normal space mislead.");
            }
            else
            {
                LimitStatePlots.Add(page, model, summary);
            }
        }
    }

    private static void AddImportance(HtmlPage page, Model model, PfSummary summary)
    {
        var bars = summary.Importance.Take(Math.Min(Bars, summary.VisibleShares()))
            .Select(item => (item.Name, 100 * item.Share));
        page.Heading("Which variables matter").Beside(() => page
            .Table(summary.Variables(model, TableRows))
            .Figure(
                new BarChart("Importance of the variables", "share of the scatter, %", [.. bars]).ToSvg(),
                summary.Form is { Converged: true } ? "Alpha squared, weighted over the design points by Pf." : ""))
            .Notes(summary.ImportanceNote());
    }

    private static void AddModeShares(HtmlPage page, PfSummary summary)
    {
        List<ModeText.ShareRow> rows = summary.ShareRows(TableRows);
        var bars = rows.Take(Bars).Select(row => (row.Mode.Name, 100 * row.Mode.Share));
        page.Heading("Which modes matter").Beside(() => page
            .Table(
                ModeText.ShareTable(rows.Take(TableRows)),
                rows.Count > TableRows ? $"The largest {TableRows} of {Figures.Count(rows.Count)}" : null)
            .Figure(
                new BarChart("Shares of the modes", "share of Pf, %", [.. bars]).ToSvg(),
                "The probability that a mode fails, given that the system does. Modes can fail together."));
    }

    // Ratios keep the axis readable at any Pf, down to 1e-300.
    private static void AddComparison(HtmlPage page, PfSummary summary, Estimate sampled)
    {
        double pf = sampled.Pf!.Value;
        var shown = summary.Approximations().Where(item => item.Pf > 0).Select(item => (item.Name, item.Pf!.Value / pf))
            .ToList();
        if (shown.Count > 0)
        {
            page.Figure(
                new DotChart("FORM and SORM against sampling", "approximate Pf / sampled Pf", shown)
                    .ToSvg((sampled.Ci95.Lower / pf, sampled.Ci95.Upper / pf), "95% interval of sampling"),
                "Left of the band, an approximation is on the unsafe side.");
        }
    }

    private static void AddConvergence(HtmlPage page, PfSummary summary, Estimate sampled)
    {
        var history = sampled.History.Where(step => step.Pf > 0 && step.Samples < sampled.Samples).ToList();
        if (history.Count == 0 || sampled.Cov is not { } cov)
        {
            return;
        }

        history.Add((sampled.Samples, sampled.Pf!.Value, cov));
        int exponent = (int)Math.Floor(Math.Log10(sampled.Pf.Value));
        double unit = Math.Pow(10, exponent);
        var chart = new Chart("Convergence", new Axis("samples", Log: true), new Axis($"Pf, in units of 1e{exponent}"))
        {
            Series.Band("95% interval", history.Select(step => (
                (double)step.Samples,
                Math.Max(0, step.Pf / unit * (1 - SampledValue.Quantile95 * step.Cov)),
                step.Pf / unit * (1 + SampledValue.Quantile95 * step.Cov)))) with { Colour = 0 },
            Series.Line("running estimate", history.Select(step => ((double)step.Samples, step.Pf / unit)))
                with { Colour = 0 },
        };
        page.Figure(chart.ToSvg(), $"{PfText.TitleOf(summary.Method)}. The interval should narrow without jumps.");
    }

    private static void AddDesignPoints(HtmlPage page, Model model, PfSummary summary)
    {
        if (summary.Form?.DesignPoints is not { Count: > 1 } points)
        {
            page.Notes(summary.DesignPointNote(model));
            return;
        }

        var table = new TextTable("Design point", ">beta", ">First-order Pf", "Variables farthest from their medians");
        foreach (DesignPoint point in points.Take(DesignPointsListed))
        {
            IEnumerable<string> farthest = Enumerable.Range(0, point.U.Count)
                .Where(i => Math.Abs(point.Alpha[i]) > 0.05).OrderByDescending(i => Math.Abs(point.U[i])).Take(3)
                .Select(i => $"{model.Variables[i].Name} = {Figures.Number(point.X[i])} {model.Variables[i].Unit}");
            table.Row(
                ModeText.NameOf(point, points, model) + (point.IsCorner ? " (corner)" : ""), Figures.Beta(point.Beta),
                Figures.Probability(Reliability.PfOf(point.Beta)), string.Join(", ", farthest.Select(x => x.Trim())));
        }

        int count = summary.Form.PointCount;
        page.Table(
            table, count > table.Rows.Count ? $"The nearest {table.Rows.Count} of {Figures.Count(count)}" : null);
    }
}
