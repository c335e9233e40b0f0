using System.Globalization;
using System.Text;
using System.Xml.Linq;
using HpcReliability.Reporting.Formats;
using static HpcReliability.Tests.Support.StandardModels;

namespace HpcReliability.Tests.Reporting;

/// <summary>What a checking engineer looks for in a report, and how large it may get.</summary>
public sealed class ReportContentTests : IDisposable
{
    // The margin has the mean 2 * 100 - 125 and the standard deviation 25, so both sides are 152 at beta = 3.
    private const string Bar = """
        parameters.area = 2
        [variables]
        strength = { dist = "normal", mean = 100, sd = 10, unit = "MPa", description = "At 20 <C>" }
        load = { dist = "normal", mean = 125, sd = 15, unit = "N" }
        [define]
        capacity = "area * strength"
        half = "area / 2"
        [limit_states]
        yielding = "capacity - load"
        """;

    private const int Limit = 3_000_000;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void ItHasUnitsDescriptionsAndTheDate()
    {
        DateTime before = DateTime.UtcNow.AddMinutes(-1);
        XElement page = Report(Bar, "run --method form");

        Assert.Contains(Rows(page), row => row is ["strength", "At 20 <C>", "MPa", _, "100", "10", "10%"]);
        Assert.Contains(Rows(page), row => row is ["load", "36.0%", "0.600", "125", "152", "N"]);
        Assert.Contains("strength, MPa", ChartTexts(page));
        string date = page.Elements("div").First().Value.Split(", ")[^1];
        Assert.InRange(
            DateTime.ParseExact(date, "yyyy-MM-dd HH:mm 'UTC'", CultureInfo.InvariantCulture), before, DateTime.UtcNow);
    }

    [Theory]
    [InlineData("run --method form")]
    [InlineData("verify --cov 0.1")]
    [InlineData("system --cov 0.1")]
    [InlineData("sensitivity --cov 0.1")]
    public void DefinitionsHaveTheirValuesAtTheMediansAndTheDesignPoint(string command)
    {
        string[][] rows = Rows(Report(Bar, command));

        Assert.Contains(["capacity", "200", "152"], rows);
        Assert.Contains(["half", "1", "1"], rows);
        Assert.Contains(["g: yielding", "75", "0"], rows);
    }

    [Fact]
    public void ADesignShowsItsSolution()
    {
        // (100 a - 125)^2 = 16 (100 a^2 + 225) has the larger root 2.3729002.
        string[][] rows = Rows(Report(Bar, "design --solve area --beta 4 --cov 0.1"));

        Assert.StartsWith("2.3729", Assert.Single(rows, row => row[0] == "area")[1]);
        Assert.Equal("237.29", Assert.Single(rows, row => row[0] == "capacity")[1]);
    }

    [Theory]
    [InlineData("3 - a|3.2 - b", "g1|g2")]
    [InlineData("min(3 - a, 3.2 + b)", "high a|low b")]
    [InlineData("min(3 - a, 3.1 + a)|3.2 - b", "g1: high a|g1: low a|g2")]
    public void DesignPointsHaveNames(string modes, string names)
    {
        XElement page = Report(StandardText(modes.Split('|')), "verify --cov 0.1");

        XElement table = page.Descendants("table").Single(each => Rows(each)[0][0] == "Design point");
        Assert.Equal(names.Split('|'), Rows(table).Skip(1).Select(row => row[0]));
        Assert.All(names.Split('|'), name => Assert.Contains(ChartTexts(page), text => text.StartsWith(name)));
    }

    [Fact]
    public void TheChartsOfASystemNameItsModes() => Assert.Superset(
        new HashSet<string> { "g1", "g2", "g3" },
        ChartTexts(Report(StandardText(["3 - a", "3.1 - b", "3.2 - c"]), "system --cov 0.1")).ToHashSet());

    [Fact]
    public void ASweepGivesSormOverAllDesignPoints()
    {
        // Two planes at a distance of 3 have Pf = 2 Phi(-3).
        string model = "parameters.k = 3\n" + StandardText(["k - abs(a)"]);
        string[][] rows = Rows(Report(model, "sweep --vary k=3,4 --cov 0.1"));

        Assert.Equal("2.700e-3", rows[1][Array.IndexOf(rows[0], "SORM Pf")]);
    }

    [Fact]
    public void ManyCorrelatedVariablesTakeAFewRows()
    {
        string[][] rows = Rows(Report(
            """
            variables."x[1..100]" = { dist = "normal", mean = 0, sd = 1 }
            limit_states.g = "200 - sum(x)"
            correlation = [{ between = ["x", "x"], rho = 0.3 }]
            """,
            "run --method form"));

        Assert.Contains(rows, row => row is ["x", "x", _, "4,950", "0.3", "0.3"]);
        Assert.Contains(rows, row => row[0] == "97 more");
        Assert.InRange(rows.Length, 10, 50);
    }

    [Fact]
    public void NoPageOutgrowsItsLimitAndEachSaysWhatItLeftOut()
    {
        string text = new('"', 5000), svg = $"<svg>{new string(' ', 700_000)}</svg>";
        var page = new HtmlPage(text).Preformatted(string.Concat(Enumerable.Repeat(text, 1000)));
        for (int i = 0; i < 6; i++)
        {
            page.Figure(svg).Table(["a"], Enumerable.Repeat<Cell[]>([text], 1000));
        }

        string html = page.ToString();
        Assert.InRange(Encoding.UTF8.GetByteCount(html), 0, Limit);
        Assert.All(["more rows would", "A figure would", "more characters"], words => Assert.Contains(words, html));
    }

    private static string[][] Rows(XElement part) =>
        [.. part.Descendants("tr").Select(row => row.Elements().Select(cell => cell.Value).ToArray())];

    private static IEnumerable<string> ChartTexts(XElement page) =>
        page.Descendants().Where(part => part.Name.LocalName == "text").Select(part => part.Value);

    private XElement Report(string model, string command)
    {
        string path = scratch.PathOf("report.html");
        Assert.Equal(0, Hpcrel.Pipe(model, [.. command.Split(' '), "-", "--report", path]).Exit);
        return ReportPage.Read(path);
    }
}
