using System.Xml.Linq;

namespace HpcReliability.Tests.Studies;

/// <summary>Runs each study from end to end, with coarse sampling.</summary>
public sealed class StudyCommandTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    // A letter for each finding by the paper's method: confirmed, partly confirmed or not confirmed.
    [Theory]
    [InlineData("fad", 47, "cnncncnnncccnpnccccpp")]
    [InlineData("omission", 5, "ppccc")]
    [InlineData("ordering", 2, "cpnpc")]
    [InlineData("offshore-joint", 2, "nccc")]
    public void StudyWritesEveryFigureAndJudgesEveryClaim(string name, int figures, string verdicts) =>
        AssertComplete(Run(name), figures, verdicts);

    [Fact]
    public void ChangedInputChangesTheVerdict()
    {
        Assert.Equal('n', Verdicts(Run("ordering", "--set", "load=1500"), "method")[0]);
        Assert.Contains("load = 1500", Read("index.html"), StringComparison.Ordinal);
    }

    [Fact]
    public void TankStudyCanDrawThePrintedForm()
    {
        ToolOutput result = Run("tank-plate", "--set", "printed=1");
        AssertComplete(result, 9, "cccpccnc");
        Assert.Equal("-cccccc-", Verdicts(result, "printed"));

        // The printed form gives beta = 1.8169 at 3e4 fillings, where the consistent one gives 8.12.
        string[] nearest = File.ReadLines(scratch.PathOf("fig-5.csv")).Select(line => line.Split(','))
            .Where(cells => cells is ["V_H = 0.1", "method", ..])
            .MinBy(cells => Math.Abs(StudyValue.Number(cells[2]) - 3e4))!;
        Assert.Equal(1.8169, StudyValue.Number(nearest[3]), 0.03);
    }

    [Theory]
    [InlineData("tank", "There is no study 'tank'")]
    [InlineData("fad --set C=1", "no input 'C'. It has A, B, ")]
    [InlineData("fad --set low.stress=-0.1", "low.stress must be from 0 to 1")]
    [InlineData("fad --set printed=2", "0 or 1")]
    [InlineData("ordering --set modes=2.5", "a whole number")]
    [InlineData("omission --set a0.mean=1", "less than ac.mean")]
    [InlineData("offshore-joint --set a0.mean=20", "less than final_depth")]
    [InlineData("tank-plate --set level=4000", "takes no damage")]
    public void BadInputIsRefusedAndLeavesNoFolder(string arguments, string message)
    {
        ToolOutput result = Hpcrel.Run(["study", .. arguments.Split(' '), "--output", scratch.PathOf("new")]);
        Assert.Equal((2, ""), (result.Exit, result.Out));
        Assert.Contains(message, result.Error, StringComparison.Ordinal);
        Assert.False(Directory.Exists(scratch.PathOf("new")));
    }

    [Fact]
    public void InterruptedStudyKeepsTheEarlierPage()
    {
        scratch.Write("index.html", "earlier");
        ToolOutput result =
            Hpcrel.Run([], ["study", "omission", "--output", scratch.Folder], new CancellationToken(true));
        Assert.Equal(130, result.Exit);
        Assert.Equal("earlier", Read("index.html"));
    }

    private void AssertComplete(ToolOutput result, int figures, string verdicts)
    {
        ResultSchema.AssertConforms(result);
        Assert.Equal(verdicts, Verdicts(result, "method"));
        Assert.Equal(0, result.Number("doubtful"));
        Assert.NotEmpty(result.Error);

        string[] files = [.. result["files"].EnumerateArray().Select(file => file.GetString()!)];
        Assert.Equal(files.Order(), Directory.GetFiles(scratch.Folder).Select(Path.GetFileName).Order());
        Assert.Equal(figures, Read("index.html").Split("<svg ").Length - 1);
        Assert.DoesNotContain("none found", Read("index.html"), StringComparison.Ordinal);
        foreach (string figure in files.Where(file => file.EndsWith(".svg", StringComparison.Ordinal)))
        {
            Assert.Contains(XDocument.Parse(Read(figure)).Descendants(), part => part.Name.LocalName == "polyline");
            Assert.Contains(",method,", Read(Path.ChangeExtension(figure, "csv")), StringComparison.Ordinal);
        }
    }

    private static string Verdicts(ToolOutput result, string column) => string.Concat(
        result["findings"].EnumerateArray().Select(finding => finding.GetProperty(column).GetString()?[0] ?? '-'));

    private ToolOutput Run(string name, params string[] more) =>
        Hpcrel.Run(["study", name, "--output", scratch.Folder, "--cov=0.05", "--threads=1", "--format=json", .. more]);

    private string Read(string file) => File.ReadAllText(scratch.PathOf(file));
}
