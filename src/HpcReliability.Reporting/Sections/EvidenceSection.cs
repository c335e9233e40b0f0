using HpcReliability.Reporting.Charts;
using HpcReliability.Reporting.Formats;
using HpcReliability.Reporting.Summaries;

namespace HpcReliability.Reporting.Sections;

/// <summary>A model's evidence and what it has changed, for the terminal and the report.</summary>
internal static class EvidenceSection
{
    private const int RowsOnScreen = 6, RowsInReport = 40, ObservationsOnScreen = 3, MostCharted = 12;

    /// <param name="text">The page.</param>
    /// <param name="model">A model with evidence.</param>
    /// <param name="summary">Null for a result of many models, or of none.</param>
    public static void Write(TextPage text, Model model, PfSummary? summary)
    {
        text.Blank().Paragraph(EvidenceText.InWords(model, ObservationsOnScreen), "  ");
        if (summary is null)
        {
            return;
        }

        text.Blank().Table(EvidenceText.Probabilities(model, summary)).Paragraph(EvidenceText.PriorNote(summary.Prior));
        if (summary.Evidence is { } evidence && EvidenceText.Moved(model, evidence) is [_, ..] moved)
        {
            text.Blank().Table(EvidenceText.Updates(moved, RowsOnScreen));
        }
    }

    public static void Add(HtmlPage page, Model model, PfSummary? summary)
    {
        page.Heading("Evidence").Paragraph(EvidenceText.InWords(model, RowsInReport));
        if (summary is null)
        {
            return;
        }

        page.Table(EvidenceText.Probabilities(model, summary)).Notes(
            summary.Evidence is null ? null : "Pf given the evidence is the ratio of the last two rows.",
            EvidenceText.PriorNote(summary.Prior));
        if (summary.Evidence is { } evidence && EvidenceText.Moved(model, evidence) is [_, ..] moved)
        {
            page.Beside(() =>
            {
                page.Table(EvidenceText.Updates(moved, RowsInReport));
                AddChart(page, [.. moved.Select(pair => pair.Updated)]);
            });
        }
    }

    private static void AddChart(HtmlPage page, UpdatedVariable[] moved)
    {
        UpdatedVariable[] shown = [.. moved.Where(x => double.IsNormal(x.PriorStandardDeviation)).Take(MostCharted)];
        if (shown.Length == 0)
        {
            return;
        }

        var names = new Axis("", Minimum: 0.4, Maximum: shown.Length + 0.6) { Names = [.. shown.Select(x => x.Name)] };
        var chart = new Chart("How the variables moved", names, new Axis("prior standard deviations"))
        {
            Series.Intervals("Before", shown.Select((_, i) => (i + 0.88, 0.0, -1.0, 1.0))) with { Colour = 6 },
            Series.Intervals("After", shown.Select((x, i) =>
            {
                double shift = (x.Mean - x.PriorMean) / x.PriorStandardDeviation;
                double spread = x.StandardDeviation / x.PriorStandardDeviation;
                return (i + 1.12, shift, shift - spread, shift + spread);
            })) with { Colour = 0 },
        };
        page.Figure(chart.ToSvg(), "The mean, and one standard deviation to each side.");
    }
}
