using System.Collections;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace HpcReliability.Reporting.Charts;

/// <summary>Curves and points over two axes, with the legend below. Points an axis cannot show are left out.</summary>
internal sealed class Chart(string title, Axis x, Axis y) : IEnumerable<Series>
{
    private static readonly MarkerType[] Shapes =
        [MarkerType.Circle, MarkerType.Square, MarkerType.Diamond, MarkerType.Triangle];

    private readonly List<Series> series = [];

    /// <summary>Gives a unit the same length on both axes, so that circles stay round.</summary>
    public bool EqualScales { get; init; }

    public void Add(Series item) => series.Add(item);

    public IEnumerator<Series> GetEnumerator() => series.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    public string ToSvg(int width = 640, int height = 440)
    {
        PlotModel plot = Drawing.NewPlot(title);
        plot.PlotType = EqualScales ? PlotType.Cartesian : PlotType.XY;
        plot.Axes.Add(x.ToPlot(AxisPosition.Bottom));
        plot.Axes.Add(y.ToPlot(AxisPosition.Left));
        plot.Legends.Add(new Legend
        {
            LegendPlacement = LegendPlacement.Outside,
            LegendPosition = LegendPosition.BottomCenter,
            LegendOrientation = LegendOrientation.Horizontal,
            LegendSymbolLength = 26,
            LegendItemSpacing = 18,
            LegendLineSpacing = 5,
            LegendMargin = 4,
        });
        for (int i = 0; i < series.Count; i++)
        {
            Draw(plot, series[i], series[i].Colour ?? i);
        }

        return Drawing.ToSvg(plot, width, height);
    }

    private void Draw(PlotModel plot, Series item, int style)
    {
        OxyColor colour = Drawing.Colour(style);
        ChartPoint[] shown = [.. item.Points.Where(CanShow)];
        ChartPoint[] spans = [.. shown.Where(p => !double.IsNaN(p.Lower) && !double.IsNaN(p.Upper))];
        if (item.Kind == SeriesKind.Markers && spans.Length > 0)
        {
            plot.Series.Add(ErrorBars(spans, colour));
        }

        XYAxisSeries drawn = item.Kind switch
        {
            SeriesKind.Line => Line(item, colour),
            SeriesKind.Band => Band(spans, colour),
            SeriesKind.Scatter => Dots(shown, colour),
            _ => Markers(shown, colour, item.Crossed ? MarkerType.Cross : Shapes[Math.Max(style, 0) % Shapes.Length]),
        };
        if (item.Large && drawn is ScatterSeries markers)
        {
            (markers.MarkerSize, markers.MarkerFill, markers.MarkerStroke) = (6, colour, OxyColors.White);
        }

        drawn.Title = item.Name.Length == 0 ? null : Drawing.Literal(item.Name);
        plot.Series.Add(drawn);
    }

    private bool CanShow(ChartPoint point) => x.CanShow(point.X) && y.CanShow(point.Y);

    // An end that the axis cannot show, such as a lower bound of zero on a log scale, falls back on the value.
    private DataPoint End(ChartPoint point, double end) => new(point.X, y.CanShow(end) ? end : point.Y);

    private LineSeries Line(Series item, OxyColor colour)
    {
        var line = new LineSeries
        {
            Color = colour,
            StrokeThickness = 1.8,
            Dashes = item.Dashed ? [7, 6] : null,
            MinimumSegmentLength = 0,
        };
        line.Points.AddRange(item.Points.Select(p => CanShow(p) ? new DataPoint(p.X, p.Y) : DataPoint.Undefined));
        return line;
    }

    private LineSeries ErrorBars(ChartPoint[] points, OxyColor colour)
    {
        var bars = new LineSeries { Color = colour, StrokeThickness = 1.4, MinimumSegmentLength = 0 };
        bars.Points.AddRange(points.SelectMany(p => new[] { End(p, p.Lower), End(p, p.Upper), DataPoint.Undefined }));
        return bars;
    }

    private AreaSeries Band(ChartPoint[] points, OxyColor colour)
    {
        var band = new AreaSeries { Color = colour, StrokeThickness = 0.5, Fill = OxyColor.FromAColor(50, colour) };
        band.Points.AddRange(points.Select(p => End(p, p.Upper)));
        band.Points2.AddRange(points.Select(p => End(p, p.Lower)));
        return band;
    }

    private static ScatterSeries Dots(ChartPoint[] points, OxyColor colour)
    {
        ScatterSeries dots = Markers(points, colour, MarkerType.Circle);
        (dots.MarkerSize, dots.MarkerStrokeThickness, dots.MarkerFill) = (1.8, 0, OxyColor.FromAColor(130, colour));
        return dots;
    }

    private static ScatterSeries Markers(ChartPoint[] points, OxyColor colour, MarkerType shape)
    {
        var markers = new ScatterSeries
        {
            MarkerType = shape,
            MarkerSize = shape == MarkerType.Cross ? 5 : 3.5,
            MarkerFill = OxyColor.FromAColor(90, colour),
            MarkerStroke = colour,
            MarkerStrokeThickness = 1.4,
        };
        markers.Points.AddRange(points.Select(p => new ScatterPoint(p.X, p.Y)));
        return markers;
    }
}
