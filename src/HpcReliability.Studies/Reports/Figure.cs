using HpcReliability.Reporting.Charts;
using HpcReliability.Reporting.Formats;

namespace HpcReliability.Studies.Reports;

/// <summary>A figure, whose name is that of its two files: the picture, and the points in it.</summary>
internal sealed class Figure(string name, string title, Axis xAxis, Axis yAxis, string caption)
{
    private readonly List<Curve> curves = [];
    private readonly List<Mark> marks = [];

    public string Name => name;

    public string Caption => $"{caption} ({name}.svg, .csv)";

    public void Add(Curve curve) => curves.Add(curve);

    public void Add(Mark mark) => marks.Add(mark);

    /// <param name="method">What the lines were computed by, for the legend: the file must be clear by itself.</param>
    public string ToSvg(string method)
    {
        var chart = new Chart(title, xAxis, yAxis);
        int colours = 0;
        Dictionary<string, int> colourOf =
            curves.ToDictionary(c => c.Name, c => c.IsReference ? Series.Black : colours++);
        foreach (Curve curve in curves)
        {
            bool dashed = curve.IsReference || curve.Dashed;
            chart.Add(Series.Line(curve.Name, curve.Line) with
            {
                Colour = colourOf[curve.Name],
                Dashed = dashed,
                KeyHasMarker = curve.Sampled.Count > 0,
            });
        }

        foreach (Mark mark in marks)
        {
            int colour = mark.Of is null ? colours++ : colourOf[mark.Of];
            Series points = Series.Markers(mark.Name, mark.Points);
            chart.Add(points with { Colour = colour, Large = mark.Of is null, Solid = mark.Of is not null });
        }

        foreach (bool doubtful in (bool[])[false, true])
        {
            Series[] markers =
                [.. curves.Select(curve => Markers(curve, doubtful) with { Colour = colourOf[curve.Name] })];
            Array.ForEach(markers, chart.Add);
            if (markers.Any(series => series.Points.Any(point => double.IsFinite(point.Y))))
            {
                chart.Add(doubtful
                    ? Series.Markers("sampled, doubtful", []) with { Colour = Series.Black, Crossed = true }
                    : Series.Remark($"lines: {method}; hollow markers: sampled"));
            }
        }

        return chart.ToSvg();
    }

    public string ToCsv()
    {
        using var writer = new StringWriter();
        string[] header = ["curve", "source", xAxis.Title, yAxis.Title, "lower", "upper", "status"];
        Csv.Write(writer, header.Select(Table.Key),
        [
            .. curves.SelectMany(curve => Plain(curve.Name, "method", curve.Line)),
            .. curves.SelectMany(curve => curve.Sampled.Select(point =>
                (object?[])[curve.Name, "sampled", point.X, .. Table.Fields(point.Y)])),
            .. marks.SelectMany(mark => Plain(mark.Name, "mark", mark.Points)),
        ]);
        return writer.ToString();

        // A point without an x only breaks the line.
        static IEnumerable<object?[]> Plain(string curve, string source, IEnumerable<(double X, double Y)> points) =>
            from point in points
            where !double.IsNaN(point.X)
            select (object?[])[curve, source, point.X, .. Table.Fields(point.Y)];
    }

    private static Series Markers(Curve curve, bool doubtful)
    {
        IEnumerable<(double, double, double, double)> points = curve.Sampled.Where(p => p.Y.Doubtful == doubtful)
            .Select(p => (p.X, p.Y.Value, p.Y.Lower, p.Y.Upper));
        return Series.Intervals("", points) with { Crossed = doubtful };
    }
}
