using OxyPlot;

namespace HpcReliability.Reporting.Charts;

internal enum SeriesKind
{
    Line,
    Markers,
    Scatter,
    Band,
    Remark,
}

/// <summary>A point of a series, with the ends of its error bar or band where it has them.</summary>
internal readonly record struct ChartPoint(double X, double Y, double Lower = double.NaN, double Upper = double.NaN);

/// <summary>One curve or set of points. A series with an empty name stays out of the legend.</summary>
internal sealed record Series(SeriesKind Kind, string Name, IReadOnlyList<ChartPoint> Points)
{
    /// <summary>The <see cref="Colour"/> of a reference curve.</summary>
    public const int Black = -1;

    /// <summary>Blue, vermilion, green, purple, orange, sky, grey from 0; by default the place in the chart.</summary>
    public int? Colour { get; init; }

    public bool Dashed { get; init; }

    /// <summary>Draws markers as crosses, for values that cannot be vouched for.</summary>
    public bool Crossed { get; init; }

    /// <summary>Draws markers large and solid, to stand out from a cloud of samples.</summary>
    public bool Large { get; init; }

    /// <summary>Draws markers small and solid, to be told from hollow ones.</summary>
    public bool Solid { get; init; }

    /// <summary>Shows in the legend, on this curve, the marker that unnamed series of its colour have.</summary>
    public bool KeyHasMarker { get; init; }

    /// <summary>A curve, which breaks at a point that is not finite.</summary>
    public static Series Line(string name, IEnumerable<(double X, double Y)> points) =>
        Of(SeriesKind.Line, name, points);

    public static Series Markers(string name, IEnumerable<(double X, double Y)> points) =>
        Of(SeriesKind.Markers, name, points);

    /// <summary>Words in the legend, with no symbol.</summary>
    public static Series Remark(string text) => new(SeriesKind.Remark, text, []);

    /// <summary>Small translucent dots, for clouds of samples.</summary>
    public static Series Scatter(string name, IEnumerable<(double X, double Y)> points) =>
        Of(SeriesKind.Scatter, name, points);

    /// <summary>Markers with vertical error bars.</summary>
    public static Series Intervals(string name, IEnumerable<(double X, double Y, double Lower, double Upper)> points) =>
        new(SeriesKind.Markers, name, [.. points.Select(p => new ChartPoint(p.X, p.Y, p.Lower, p.Upper))]);

    /// <summary>The shaded area between two curves.</summary>
    public static Series Band(string name, IEnumerable<(double X, double Lower, double Upper)> points) =>
        new(SeriesKind.Band, name, [.. points.Select(p => new ChartPoint(p.X, p.Upper, p.Lower, p.Upper))]);

    /// <summary>The curve on which values[i, j], given at (xs[i], ys[j]), equals the level.</summary>
    public static Series Contour(string name, double[] xs, double[] ys, double[,] values, double level = 0)
    {
        var points = new List<(double, double)>();
        Conrec.Contour(values, xs, ys, [level], (x1, y1, x2, y2, _) =>
            points.AddRange([(x1, y1), (x2, y2), (double.NaN, double.NaN)]));
        return Line(name, points);
    }

    private static Series Of(SeriesKind kind, string name, IEnumerable<(double X, double Y)> points) =>
        new(kind, name, [.. points.Select(p => new ChartPoint(p.X, p.Y))]);
}
