using System.Xml.Linq;

namespace HpcReliability.Tests.Cli;

public sealed class ReportTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void TheReportIsCompleteAndNeedsNoOtherFile()
    {
        string path = scratch.PathOf("pipe.html");
        ToolOutput output =
            Hpcrel.Run("verify", Repository.PathOf("examples/cracked-pipe.toml"), "--set=wall=17", "--report", path);
        XElement page = ReportPage.Read(path);

        Assert.StartsWith(output.Out[..40], page.Descendants("p").First().Value);
        Assert.Equal(6, page.Descendants("figure").Count());
        Assert.All(
            ["FORM and SORM against sampling", "Convergence", "Importance of the variables", "In standard normal space",
                "wall = 17", "folias = "],
            part => Assert.Contains(part, page.Value));
        Assert.DoesNotContain(
            page.Descendants().Attributes(), attribute => attribute.Name.LocalName is "src" or "href");
    }

    [Theory]
    [InlineData("verify", "beta-30")]
    [InlineData("verify", "mean-fails")]
    [InlineData("verify", "constant-and-unused")]
    [InlineData("verify", "undefined-fails")]
    [InlineData("verify", "strong-curvature")]
    [InlineData("verify --max-samples 1e5", "never-fails")]
    [InlineData("run --method crude --samples 1000", "no-failure-seen")]
    [InlineData("run --method mean-value", "large-units")]
    [InlineData("run --method sorm", "sorm-out-of-range")]
    [InlineData("run --method subset --cov 0.1", "false-minimum")]
    public void AHardCaseGetsAReportToo(string command, string name)
    {
        string path = scratch.PathOf("report.html");
        ToolOutput output =
            Hpcrel.Run([.. command.Split(' '), Repository.PathOf($"tests/data/cases/{name}.toml"), "--report", path]);
        Assert.Equal("", output.Error);
        Assert.StartsWith(output.Out[..20], ReportPage.Read(path).Descendants("p").First().Value);
    }

    [Fact]
    public void ATitleStaysText()
    {
        const string Title = "<script>alert(1)</script>";
        string path = scratch.PathOf("report.html");
        ToolOutput output = Hpcrel.Pipe(
            $$"""
            title = "{{Title}}\u001b[2J"
            variables."σ_y" = { dist = "normal", mean = 3, sd = 1 }
            limit_states.g = "σ_y"
            """,
            "verify", "-", "--report", path);
        XElement page = ReportPage.Read(path);
        Assert.StartsWith(Title, page.Descendants("h1").Single().Value);
        Assert.Empty(page.Descendants("script"));
        Assert.Contains(Title + @"\u001b[2J", output.Out);
    }

    [Fact]
    public void APathThatCannotBeWrittenIsFoundBeforeTheRun()
    {
        ToolOutput output = Hpcrel.Run(
            "verify", Repository.PathOf("examples/tie-rod.toml"), "--report", scratch.PathOf("no/such/folder.html"));
        Assert.Equal((3, ""), (output.Exit, output.Out));
        Assert.Contains("folder.html", output.Error);
    }

    [Fact]
    public void NeitherTheModelNorAnOldReportIsLost()
    {
        string model = scratch.Write("model.toml", "not a model"), report = scratch.Write("old.html", "old");
        Assert.Contains("would overwrite", Hpcrel.Run("verify", model, "--report", model).Error);
        Assert.Equal(2, Hpcrel.Run("verify", model, "--report", report).Exit);
        Assert.Equal(["not a model", "old"], Directory.GetFiles(scratch.Folder).Order().Select(File.ReadAllText));
    }

    [Fact]
    public void AModelOnStandardInputIsNotOverwritten()
    {
        string text = File.ReadAllText(Repository.PathOf("examples/tie-rod.toml"));
        string model = scratch.Write("model.toml", text);
        using var shell = new RunningTool(
            ["sh", "-c", "\"$@\" verify - --report \"$0\" < \"$0\"", model, .. RunningTool.Tool]);

        Assert.Contains("would overwrite", shell.Finish().Error);
        Assert.Equal(text, File.ReadAllText(model));
    }

    [Fact]
    public void ALinkToAReportStaysALink()
    {
        string report = scratch.Write("report.html", "old"), link = scratch.PathOf("latest.html");
        File.CreateSymbolicLink(link, "report.html");
        Hpcrel.Run("run", Repository.PathOf("examples/tie-rod.toml"), "--method=mean-value", "--report", link);
        Assert.Equal("report.html", new FileInfo(link).LinkTarget);
        Assert.StartsWith("<!DOCTYPE html>", File.ReadAllText(report));
    }
}
