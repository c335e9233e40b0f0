using HpcReliability.Reporting.Charts;
using HpcReliability.Reporting.Formats;

namespace HpcReliability.Reporting.Sections;

/// <summary>Plots beta at the values that a design tried, beside the target.</summary>
internal static class DesignChart
{
    // A search that fails goes out to 1e12 times its start, and to the other sign. That would leave nothing to see.
    private const double WidestFactor = 100;

    public static void Add(HtmlPage page, DesignGoal goal, DesignResult result)
    {
        double centre = result.Value ?? result.Start;
        (double Value, double Beta)[] shown = [.. result.Trials.Where(trial => goal.Range is not null || (centre == 0
            ? Math.Abs(trial.Value) < WidestFactor
            : trial.Value / centre is > 1 / WidestFactor and < WidestFactor))];
        if (shown is not [var first, _, _, .., var last])
        {
            return;
        }

        Series target = Series.Line("Target", [(first.Value, goal.Beta), (last.Value, goal.Beta)]);
        var x = new Axis(result.Name, first.Value > 0 && last.Value > 30 * first.Value);
        var chart = new Chart("The search", x, new Axis("beta"))
        {
            Series.Markers(goal.Basis == DesignBasis.Sampled ? "Sampled" : "FORM", shown),
            target with { Colour = Series.Black, Dashed = true },
        };
        string which = shown.Length < result.Trials.Count ? $"{shown.Length} of the {result.Trials.Count}" : "the";
        page.Heading("Search").Figure(chart.ToSvg(), $"Beta at {which} values that were tried.");
    }
}
