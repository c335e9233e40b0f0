using HpcReliability.Pages;

namespace HpcReliability.Studies.Reports;

/// <summary>A quantity against x: a line by the paper's method, and markers where it was sampled.</summary>
internal sealed record Curve(string Name, IReadOnlyList<(double X, double Y)> Line)
{
    public IReadOnlyList<(double X, Measured Y)> Sampled { get; init; } = [];

    /// <summary>Draws it black and dashed, as what the other curves are compared with.</summary>
    public bool IsReference { get; init; }

    public bool Dashed { get; init; }

    public static Curve Of(string name, IEnumerable<double> xs, Func<double, double> y) =>
        new(name, [.. xs.Select(x => (x, y(x)))]);

    public Curve SampledAt(IEnumerable<double> xs, Func<double, Measured> y) =>
        this with { Sampled = [.. xs.Select(x => (x, y(x)))] };
}

/// <summary>A figure, whose name is that of its two files: the picture, and the points in it.</summary>
internal sealed class Figure(string name, string title, Axis xAxis, Axis yAxis, string caption)
{
    private readonly List<Curve> curves = [];
    private readonly List<(string Name, (double X, double Y)[] Points)> marks = [];

    public string Name => name;

    public string Caption => $"{caption} ({name}.svg, .csv)";

    public void Add(Curve curve) => curves.Add(curve);

    /// <summary>Adds single points that were not sampled, such as values that the paper prints.</summary>
    public void Mark(string label, params (double X, double Y)[] points) => marks.Add((label, points));

    public string ToSvg()
    {
        var chart = new Chart(title, xAxis, yAxis);
        int colours = 0;
        foreach (Curve curve in curves)
        {
            int colour = curve.IsReference ? Series.Black : colours++;
            chart.Add(Series.Line(curve.Name, curve.Line) with { Colour = colour, Dashed = curve.IsReference || curve.Dashed });
            chart.Add(Markers(curve, doubtful: false) with { Colour = colour });
            chart.Add(Markers(curve, doubtful: true) with { Colour = colour });
        }

        marks.ForEach(mark => chart.Add(Series.Markers(mark.Name, mark.Points) with { Colour = colours++ }));
        foreach (bool doubtful in curves.SelectMany(c => c.Sampled).Select(p => p.Y).Where(y => double.IsFinite(y.Value))
            .Select(y => y.Doubtful).Distinct().Order())
        {
            string key = doubtful ? "sampled, doubtful" : "markers: sampled";
            chart.Add(Series.Markers(key, []) with { Colour = Series.Black, Crossed = doubtful });
        }

        return chart.ToSvg();
    }

    public string ToCsv()
    {
        using var writer = new StringWriter();
        Csv.Write(writer, ["curve", "source", "x", "y", "lower", "upper", "status"],
        [
            .. curves.SelectMany(curve => curve.Line.Select(point => Plain(curve.Name, "method", point))),
            .. curves.SelectMany(curve => curve.Sampled.Select(point =>
                (object?[])[curve.Name, "sampled", point.X, .. Table.Fields(point.Y)])),
            .. marks.SelectMany(mark => mark.Points.Select(point => Plain(mark.Name, "mark", point))),
        ]);
        return writer.ToString();

        static object?[] Plain(string curve, string source, (double X, double Y) point) =>
            [curve, source, point.X, point.Y, null, null, null];
    }

    private static Series Markers(Curve curve, bool doubtful) => Series.Intervals(
        "", curve.Sampled.Where(p => p.Y.Doubtful == doubtful).Select(p => (p.X, p.Y.Value, p.Y.Lower, p.Y.Upper)))
        with { Crossed = doubtful };
}
