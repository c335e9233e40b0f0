using HpcReliability.Reporting.Charts;
using HpcReliability.Reporting.Formats;

namespace HpcReliability.Reporting.Sections;

/// <summary>Each mode's Pf and its share a against its name, with the sampled values beside them.</summary>
internal static class SystemCharts
{
    private const int MostMarkers = 60, MostOnLine = 500;

    public static void AddTo(HtmlPage page, SystemAnalysis system)
    {
        int stride = 1 + (system.Modes.Count - 1) / MostMarkers;
        var order = new Axis("", Minimum: 0.4, Maximum: system.Modes.Count + 0.6)
        {
            Names = [.. system.Modes.Select(mode => mode.Name)],
        };
        bool isFamily = system.Modes.Count > 1 && system.Modes.DistinctBy(mode => mode.Name.Split('[')[0]).Count() == 1;
        var probabilities = new Chart("Failure probability of each mode", order, new Axis("Pf of the mode", Log: true));
        Add(probabilities,
            Exact("Quadrature", mode => mode.Source == ModeSource.Quadrature ? mode.Pf : null) with { Colour = 0 });
        Add(probabilities, Exact("FORM", mode => mode.FormPf) with { Colour = 2, Dashed = true });
        Add(probabilities, Sampled(mode => mode.SampledPf) with { Colour = 1 });
        var shares =
            new Chart("What each mode adds to the system", order, new Axis("a = M / Pf", Minimum: 0, Maximum: 1.05));
        Add(shares, Exact("Quadrature", mode => mode.A) with { Colour = 0 });
        Add(shares, Sampled(mode => mode.SampledA) with { Colour = 1 });

        if (probabilities.Any())
        {
            page.Figure(probabilities.ToSvg(), "Each mode on its own. Bars are 95% intervals.");
        }

        if (shares.Any())
        {
            page.Figure(
                shares.ToSvg(), "Near 1 a mode fails on its own; near 0 an earlier mode has nearly always failed too.");
        }

        Series Exact(string name, Func<FailureMode, double?> value)
        {
            (double, double)[] points =
                [.. system.Modes.Select((mode, i) => (i + 1.0, value(mode) is > 0 and var y ? y : double.NaN))];
            int step = 1 + points.Length / MostOnLine;
            return isFamily || points.Length > MostMarkers
                ? Series.Line(name, points.Where((_, i) => i % step == 0))
                : Series.Markers(name, points);
        }

        Series Sampled(Func<FailureMode, SampledValue?> value) => Series.Intervals("Sampled", system.Modes.Index()
            .Where(pair => pair.Index % stride == 0 && value(pair.Item) is not null)
            .Select(pair => (X: pair.Index + 1.0, Y: value(pair.Item)!.Value))
            .Select(mark => (mark.X, mark.Y.Value, mark.Y.Ci95.Lower, mark.Y.Ci95.Upper)));
    }

    private static void Add(Chart chart, Series series)
    {
        if (series.Points.Any(point => double.IsFinite(point.Y)))
        {
            chart.Add(series);
        }
    }
}
