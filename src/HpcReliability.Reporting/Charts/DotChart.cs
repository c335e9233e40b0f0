using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace HpcReliability.Reporting.Charts;

/// <summary>One positive value to a row, the first on top, against a band. Values far apart get a log scale.</summary>
internal sealed class DotChart(string title, string axisTitle, IReadOnlyList<(string Label, double Value)> dots)
{
    private const int WidestLabel = 220;

    public string ToSvg((double Lower, double Upper) band, string bandName)
    {
        double[] all =
            [.. dots.Select(dot => dot.Value).Append(band.Lower).Append(band.Upper).Where(value => value > 0)];
        (double least, double most) = (all.Min(), all.Max());
        bool log = most / least > 10;
        double margin = 0.1 * (most - least) + 1e-6 * most;
        var values = log
            ? new Axis(axisTitle, true, least / 2, most * 2)
            : new Axis(axisTitle, false, least - margin, most + margin);
        var labels = new CategoryAxis
        {
            Position = AxisPosition.Left,
            StartPosition = 1,
            EndPosition = 0,
            IsTickCentered = true,
            MajorGridlineStyle = LineStyle.Dot,
            Minimum = -0.5,
            Maximum = dots.Count - 0.5,
        };
        var markers =
            new ScatterSeries { MarkerType = MarkerType.Circle, MarkerSize = 6, MarkerFill = Drawing.Colour(1) };
        foreach ((string label, double value) in dots)
        {
            markers.Points.Add(new ScatterPoint(value, labels.Labels.Count));
            labels.Labels.Add(Drawing.Literal(label, WidestLabel));
        }

        OxyColor colour = Drawing.Colour(0);
        var area = new AreaSeries
        {
            Title = Drawing.Literal(bandName, Drawing.Width),
            Color = colour,
            Fill = OxyColor.FromAColor(70, colour),
            StrokeThickness = 0.8,
        };
        double lower = Math.Max(band.Lower, values.Minimum);
        area.Points.AddRange([new DataPoint(lower, -0.5), new DataPoint(lower, dots.Count - 0.5)]);
        area.Points2.AddRange([new DataPoint(band.Upper, -0.5), new DataPoint(band.Upper, dots.Count - 0.5)]);

        PlotModel plot = Drawing.NewPlot(title);
        plot.Axes.Add(labels);
        plot.Axes.Add(values.ToPlot(AxisPosition.Bottom, Drawing.Width - WidestLabel));
        plot.Legends.Add(
            new Legend { LegendPlacement = LegendPlacement.Outside, LegendPosition = LegendPosition.BottomCenter });
        plot.Series.Add(area);
        plot.Series.Add(markers);
        return Drawing.ToSvg(plot, Chart.UsualHeight + Chart.RowOfLegend);
    }
}
