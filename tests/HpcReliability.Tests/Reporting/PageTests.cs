using System.Xml.Linq;
using CsCheck;
using HpcReliability.Reporting.Charts;
using HpcReliability.Reporting.Formats;

namespace HpcReliability.Tests.Reporting;

public class PageTests
{
    private const string Hostile = "<script>a_{1} & \"b\"";

    private static Chart Sample(string text) => new(text, new Axis(text), new Axis("Pf", Log: true))
    {
        Series.Band("band", [(1, 0, 2e-3), (2, 1e-6, 1e-4)]),
        Series.Line(text, [(1, 1e-3), (1.5, double.NaN), (2, 1e-5), (3, 0), (4, double.PositiveInfinity)]),
        Series.Intervals("sampled", [(1, 1e-3, 0, 2e-3), (2, double.NaN, 0, 1)]),
        Series.Scatter("particles", [(1.2, 1e-4)]),
        Series.Markers("nothing", []) with { Crossed = true },
    };

    private static IEnumerable<string> Texts(string svg) => XElement.Parse(svg).Descendants()
        .Where(element => element.Name.LocalName == "text")
        .Select(element => element.Value.Replace("\u2060", "", StringComparison.Ordinal));

    [Fact]
    public void TextStaysTextInCharts()
    {
        Assert.Equal(3, Texts(Sample(Hostile).ToSvg()).Count(text => text == Hostile));
        Assert.Equal(3, Texts(new BarChart(Hostile, Hostile, [(Hostile, -1), ("b", 2)]).ToSvg()).Count(Hostile.Equals));
    }

    [Fact]
    public void AnyTitleGivesWellFormedSvgWithFiniteCoordinates() => Gen.Char.Array[0, 20].Sample(
        title =>
        {
            string svg = Sample(new string(title)).ToSvg();
            Assert.Contains("sampled", Texts(svg));
            Assert.DoesNotContain("NaN", svg, StringComparison.Ordinal);
        },
        seed: "0000000000001", iter: 20, threads: 1);

    [Fact]
    public void ChartWithoutPointsStillHasItsAxes() =>
        Assert.Contains("Pf", Texts(new Chart("", new Axis("x"), new Axis("Pf", Log: true)).ToSvg()));

    // The widths are those of DejaVu Sans 2.37, in ems.
    [Theory]
    [InlineData("beta = 3", 4.365)]
    [InlineData("SORM, Hohenbichler", 10.262)]
    [InlineData("load.cov = 0.15", 7.909)]
    [InlineData("95% interval", 6.353)]
    public void TextIsMeasuredForTheWidestUsualFont(string text, double width) =>
        Assert.InRange(TextMeasurer.Width(text, 1), width, 1.15 * width);

    [Fact]
    public void ALongNameLosesItsMiddleAndNotTheChart()
    {
        string name = $"wall_{new string('x', 300)}[17]";
        string[] texts = [.. Texts(new BarChart("", "share", [(name, 1), ("b", 2)]).ToSvg())];

        string shown = Assert.Single(texts, text => text.StartsWith("wall_", StringComparison.Ordinal));
        Assert.Matches("x\u2026x+\\[17]$", shown);
        Assert.InRange(TextMeasurer.Width(shown, Drawing.FontSize), 0, 0.4 * Drawing.Width);
    }

    [Fact]
    public void ALongTitleOfAnAxisTakesTwoLines() => Assert.Superset(
        new HashSet<string> { "Allowable stress", "range Sm, kgf/mm2" },
        Texts(new Chart("", new Axis("x"), new Axis("Allowable stress range Sm, kgf/mm2")).ToSvg()).ToHashSet());

    [Fact]
    public void MarkersDifferInShapeAsWellAsInColour()
    {
        HashSet<string> shapes = [];
        for (int colour = 0; colour < 7; colour++)
        {
            Series marker = Series.Markers("", [(1, 1)]) with { Colour = colour };
            XElement svg = XElement.Parse(new Chart("", new Axis("x"), new Axis("y")) { marker }.ToSvg());
            shapes.Add(string.Concat(svg.Descendants().Attributes("points").Select(points => points.Value)));
        }

        Assert.Equal(7, shapes.Count);
    }

    [Fact]
    public void ANumberIsNeverBrokenAtItsExponent() => Assert.Contains(
        "from <span>1.7e-10</span> to", new HtmlPage("").Paragraph("from 1.7e-10 to").ToString());

    [Fact]
    public void ContourFollowsTheLevel()
    {
        double[,] plane = { { -1, 0.5 }, { 1, 2.5 } };
        ChartPoint[] points = [.. Series.Contour("", [0, 1], [0, 1], plane).Points.Where(p => !double.IsNaN(p.X))];
        Assert.NotEmpty(points);
        Assert.All(points, p => Assert.Equal(1, 2 * p.X + 1.5 * p.Y, 1e-12));
    }

    [Fact]
    public void PageEscapesTextAndKeepsIdsApart()
    {
        string svg = Sample("a").ToSvg();
        string html = new HtmlPage(Hostile).Heading(Hostile).Paragraph(Hostile).Notice(Hostile, Tone.Bad)
            .List([Hostile]).Table([Hostile], [[Hostile]], Hostile).Figure(svg, Hostile).Figure(svg).ToString();
        Assert.DoesNotContain("<script", html, StringComparison.Ordinal);
        string[] ids = [.. html.Split(" id=\"").Skip(1).Select(rest => rest.Split('"')[0])];
        Assert.NotEmpty(ids);
        Assert.Distinct(ids);
        Assert.All(ids, id => Assert.Contains($"url(#{id})", html, StringComparison.Ordinal));
    }

    [Fact]
    public void CsvKeepsNumbersAndDisarmsFormulas() => Assert.Equal(
        "-0.1,1E-300,,,7,'=1+1,\"a,\"\"b\"\"\"\n", Csv.Row([-0.1, 1e-300, null, double.NaN, 7L, "=1+1", "a,\"b\""]));

    [Fact]
    public void FailedWriteKeepsTheOldFile()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory();
        string path = Path.Combine(folder.FullName, "page.html");
        AtomicFile.Write(path, "old");
        Assert.Throws<IOException>(() => AtomicFile.Write(path, _ => throw new IOException("The disk is full.")));
        Assert.Throws<IOException>(() => AtomicFile.CheckWritable(Path.Combine(folder.FullName, "missing", "a.html")));
        Assert.Equal("old", File.ReadAllText(Assert.Single(folder.GetFiles()).FullName));
        folder.Delete(recursive: true);
    }
}
