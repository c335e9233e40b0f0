using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace HpcReliability.Reporting.Charts;

/// <summary>Horizontal bars from zero, the first on top, and negative ones in a second colour.</summary>
internal sealed class BarChart(string title, string axisTitle, IReadOnlyList<(string Label, double Value)> bars)
{
    public string ToSvg()
    {
        var labels = new CategoryAxis { Position = AxisPosition.Left, StartPosition = 1, EndPosition = 0 };
        var series = new BarSeries { FillColor = Drawing.Colour(0), NegativeFillColor = Drawing.Colour(1) };
        foreach ((string label, double value) in bars)
        {
            labels.Labels.Add(Drawing.Literal(label, Drawing.WidestLabel));
            series.Items.Add(new BarItem(double.IsFinite(value) ? value : 0));
        }

        PlotModel plot = Drawing.NewPlot(title);
        plot.Axes.Add(labels);
        plot.Axes.Add(new Axis(axisTitle).ToPlot(AxisPosition.Bottom, Drawing.Width - Drawing.WidestLabel));
        plot.Series.Add(series);
        return Drawing.ToSvg(plot, 95 + 22 * Math.Max(bars.Count, 1));
    }
}
