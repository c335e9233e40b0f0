using System.Collections;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace HpcReliability.Reporting.Charts;

/// <summary>Curves and points over two axes, with the legend below. Points an axis cannot show are left out.</summary>
internal sealed class Chart(string title, Axis x, Axis y) : IEnumerable<Series>
{
    /// <summary>In pixels, without the legend.</summary>
    public const int UsualHeight = 290, RowOfLegend = 20;

    private const int SymbolLength = 26, ItemSpacing = 14, Margins = 90, MostLargeMarkers = 40;
    private const double MarkerSize = 5;

    // One for black and one for each colour, so that markers differ in print too.
    private static readonly ScreenPoint[][] Shapes =
    [
        Polygon(3, 90, 1.3), Polygon(16, 0, 1), Polygon(4, 45, 1.25), Polygon(4, 0, 1.3), Polygon(3, -90, 1.3),
        Polygon(3, 0, 1.3), Polygon(3, 180, 1.3), Polygon(5, -90, 1.15),
    ];

    private readonly List<Series> series = [];

    /// <summary>Gives a unit the same length on both axes, so that circles stay round.</summary>
    public bool EqualScales { get; init; }

    public void Add(Series item) => series.Add(item);

    public IEnumerator<Series> GetEnumerator() => series.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    public string ToSvg(int height = UsualHeight)
    {
        PlotModel plot = Drawing.NewPlot(title);
        plot.PlotType = EqualScales ? PlotType.Cartesian : PlotType.XY;
        plot.Axes.Add(x.ToPlot(AxisPosition.Bottom, Drawing.Width - Margins));
        plot.Axes.Add(y.ToPlot(AxisPosition.Left, height - 50));
        plot.Legends.Add(new Legend
        {
            LegendPlacement = LegendPlacement.Outside,
            LegendPosition = LegendPosition.BottomCenter,
            LegendOrientation = LegendOrientation.Horizontal,
            LegendSymbolLength = SymbolLength,
            LegendItemSpacing = ItemSpacing,
            LegendLineSpacing = 5,
            LegendMargin = 4,
        });
        for (int i = 0; i < series.Count; i++)
        {
            Draw(plot, series[i], series[i].Colour ?? i);
        }

        return Drawing.ToSvg(plot, height + RowOfLegend * (LegendRows(plot) + (x.Names is null ? 0 : 3)));
    }

    private static ScreenPoint[] Polygon(int corners, double firstDegrees, double radius) =>
    [
        .. from k in Enumerable.Range(0, corners)
        let angle = double.DegreesToRadians(firstDegrees + 360.0 * k / corners)
        select new ScreenPoint(radius * Math.Cos(angle), radius * Math.Sin(angle)),
    ];

    private static ScreenPoint[] ShapeOf(int style) => Shapes[style < 0 ? 0 : 1 + style % (Shapes.Length - 1)];

    // The chart grows by them, so that a long legend does not squeeze the plot.
    private static int LegendRows(PlotModel plot)
    {
        int rows = 0;
        double used = double.PositiveInfinity;
        foreach (string name in plot.Series.Select(each => each.Title).OfType<string>())
        {
            double width = TextMeasurer.Width(name, Drawing.FontSize) + SymbolLength + ItemSpacing;
            (rows, used) = used + width > Drawing.Width - Margins ? (rows + 1, width) : (rows, used + width);
        }

        return rows;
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
            SeriesKind.Remark => Line(item, OxyColors.Transparent),
            SeriesKind.Band => Band(spans, colour),
            SeriesKind.Scatter => Dots(shown, colour),
            _ => Markers(shown, colour, item.Crossed ? null : ShapeOf(style)),
        };
        if (item.Large && drawn is ScatterSeries markers)
        {
            (markers.MarkerSize, markers.MarkerFill, markers.MarkerStroke) = (6, colour, OxyColors.White);
        }

        // It fits inside a hollow marker, so both show where they coincide.
        if (item.Solid && drawn is ScatterSeries solid)
        {
            (solid.MarkerSize, solid.MarkerFill, solid.MarkerStrokeThickness) = (3.2, colour, 0);
        }

        if (item.KeyHasMarker && item.Name is not "")
        {
            LineSeries key = Line(item with { Points = [] }, colour);
            (key.MarkerType, key.MarkerOutline, key.MarkerSize) = (MarkerType.Custom, ShapeOf(style), MarkerSize);
            (key.MarkerFill, key.MarkerStroke, key.MarkerStrokeThickness) = (OxyColors.White, colour, 1.4);
            plot.Series.Add(drawn);
            drawn = key;
        }

        drawn.Title = item.Name.Length == 0 ? null : Drawing.Literal(item.Name, Drawing.Width - Margins - SymbolLength);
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
        ScatterSeries dots = Markers(points, colour, null);
        dots.MarkerType = MarkerType.Circle;
        (dots.MarkerSize, dots.MarkerStrokeThickness, dots.MarkerFill) = (1.8, 0, OxyColor.FromAColor(130, colour));
        return dots;
    }

    private static ScatterSeries Markers(ChartPoint[] points, OxyColor colour, ScreenPoint[]? shape)
    {
        var markers = new ScatterSeries
        {
            MarkerType = shape is null ? MarkerType.Cross : shape == Shapes[1] ? MarkerType.Circle : MarkerType.Custom,
            MarkerOutline = shape,
            MarkerSize = points.Length > MostLargeMarkers ? MarkerSize / 2 : MarkerSize,
            MarkerFill = OxyColors.Transparent,
            MarkerStroke = colour,
            MarkerStrokeThickness = 1.4,
        };
        markers.Points.AddRange(points.Select(p => new ScatterPoint(p.X, p.Y)));
        return markers;
    }
}
