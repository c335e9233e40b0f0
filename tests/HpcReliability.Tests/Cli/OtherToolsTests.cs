using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace HpcReliability.Tests.Cli;

/// <summary>What scripts and spreadsheets rely on: JSON, CSV, standard input and exported samples.</summary>
public sealed class OtherToolsTests : IDisposable
{
    private const string Linear = """
        title = "=1+1"
        [variables]
        R = { dist = "normal", mean = 200, sd = 20 }
        S = { dist = "normal", mean = 125, sd = 15 }
        [limit_states]
        g = "R - S"
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("mean-value")]
    [InlineData("form")]
    [InlineData("sorm")]
    [InlineData("crude")]
    [InlineData("importance")]
    [InlineData("cross-entropy")]
    [InlineData("line")]
    [InlineData("subset")]
    public void EveryMethodGivesConformingJsonAndTheSameCsvColumns(string method)
    {
        string[] args = ["run", "-", "--method", method, "--cov", "0.05", "--format"];
        ToolOutput json = Hpcrel.Pipe(Linear, [.. args, "json"]);
        ResultSchema.AssertConforms(json);
        double cov = json["cov"].ValueKind == JsonValueKind.Null ? 0 : json.Number("cov");
        Assert.Equal(1, json.Number("pf") / 1.349898032e-3, 4 * cov + 1e-6);

        string[] lines = Hpcrel.Pipe(Linear, [.. args, "csv"]).Out.TrimEnd('\n').Split('\n');
        Assert.Equal(
            "title,status,method,pf,beta,cov,ci95_lower,ci95_upper,samples,failures,undefined,form_beta,form_pf," +
            "form_pf_all_points,design_points,sorm_breitung,sorm_hohenbichler,sorm_tvedt,calls,warnings",
            lines[0]);
        Assert.Equal(["'=1+1", "ok", method, json["pf"].GetRawText()], Assert.Single(lines[1..]).Split(',')[..4]);
    }

    [Theory]
    [InlineData("status", "\"fine\"")]
    [InlineData("pf", "\"small\"")]
    [InlineData("ci95", "[1]")]
    [InlineData("form", "{}")]
    [InlineData("run", "{}")]
    public void TheSchemaRejectsAWrongValue(string key, string value)
    {
        JsonNode result = JsonNode.Parse(Hpcrel.Pipe(Linear, "run", "-", "--method=form", "--format=json").Out)!;
        result[key] = JsonNode.Parse(value);
        Assert.NotEmpty(ResultSchema.Violations(JsonElement.Parse(result.ToJsonString())));
    }

    [Fact]
    public void AFileAsAnotherEditorSavesItGivesTheSameResult()
    {
        string path = scratch.PathOf("saved.toml");
        File.WriteAllText(path, "# a comment\r\n" + Linear.ReplaceLineEndings("\r\n"), Encoding.Unicode);
        Assert.Equal(
            Hpcrel.Pipe(Linear, "verify", "-", "--format=json").OutsideRun,
            Hpcrel.Run("verify", path, "--format=json").OutsideRun);
    }

    [Fact]
    public void OneRunSavesEveryFormat()
    {
        string[] files = [scratch.PathOf("r.json"), scratch.PathOf("r.csv"), scratch.PathOf("r.TXT")];
        ToolOutput output = Hpcrel.Pipe(Linear, ["verify", "-", .. files.Select(file => $"--save={file}")]);

        Assert.Equal(0, Hpcrel.Run("repeat", files[0]).Exit);
        Assert.Equal(Hpcrel.Pipe(Linear, "verify", "-", "--format=csv").Out, File.ReadAllText(files[1]));
        Assert.Equal(output.Out, File.ReadAllText(files[2]));
        Assert.Equal(2, Hpcrel.Pipe(Linear, "verify", "-", "--save", scratch.PathOf("r.xlsx")).Exit);
        Assert.Equal(2, Hpcrel.Pipe(Linear, "verify", "-", "--save", files[0], "--save", files[0]).Exit);
    }

    [Fact]
    public void ExportedFailuresFailAndCarryTheirLikelihoodRatio()
    {
        string path = scratch.PathOf("failures.csv");
        ToolOutput output = Hpcrel.Pipe(
            Linear, "run", "-", "--method=importance", "--samples=6001", "--export-failures", path, "--format=json");
        double[][] rows = ReadFailures(path);

        Assert.Equal(output.Number("failures"), rows.Length);
        Assert.Equal(1, rows.Sum(row => row[1]) / output.Number("pf"), 1e-12);
        Assert.All(rows, row =>
        {
            Assert.InRange(row[2], double.MinValue, 0);
            Assert.Equal(row[3] - row[4], row[2], 1e-9);
            Assert.Equal(200 + 20 * row[5], row[3], 1e-9);
        });

        // Given failure, the mean distance along alpha is phi(3) / Phi(-3), with a standard deviation of 0.27.
        double pf = output.Number("pf"), mean = rows.Sum(row => row[1] / pf * (0.6 * row[6] - 0.8 * row[5]));
        Assert.Equal(3.283099, mean, 4 * 0.27 * Math.Sqrt(rows.Sum(row => row[1] / pf * row[1] / pf)));
    }

    [Fact]
    public void AnExportThatIsCutShortSaysSoAndStillSumsToPf()
    {
        string path = scratch.PathOf("failures.csv");
        ToolOutput output =
            Hpcrel.Pipe(Linear, "verify", "-", "--export-failures", path, "--export-count=50", "--format=json");
        double[][] rows = ReadFailures(path);
        Assert.Equal(50, rows.Length);
        Assert.Equal(1, rows.Sum(row => row[1]) / output.Number("pf"), 1e-12);
        Assert.Contains("the first 50 of ", output.Error);

        IReadOnlyList<FailureSample> fromLibrary =
            Reliability.FailureSamples(Reliability.Verify(Model.Parse(Linear)), 50);
        Assert.Equal(
            rows.Select(row => (row[1], row[3])), fromLibrary.Select(failure => (failure.Weight, failure.X[0])));
    }

    [Fact]
    public void AMethodWithoutWeightedSamplesRefusesToExport()
    {
        ToolOutput output =
            Hpcrel.Pipe(Linear, "run", "-", "--method=form", "--export-failures", scratch.PathOf("f.csv"));
        Assert.Equal(2, output.Exit);
        Assert.Empty(Directory.GetFiles(scratch.Folder));
        Assert.Throws<ArgumentException>(
            () => Reliability.FailureSamples(Reliability.Run(Model.Parse(Linear), Method.Form), 5));
    }

    [Fact]
    public void ThePythonExampleRunsInAGermanLocale()
    {
        string path = Environment.GetEnvironmentVariable("PATH") ?? "";
        Assert.SkipUnless(
            path.Split(Path.PathSeparator).Any(folder => File.Exists(Path.Combine(folder, "python3"))),
            "Python 3 is not installed: apt-get install python3.");
        string script = Repository.PathOf("examples/from_python.py");
        var start = new ProcessStartInfo("python3", [script]) { RedirectStandardOutput = true };
        start.Environment["PATH"] = AppContext.BaseDirectory + Path.PathSeparator + path;
        start.Environment["LANG"] = "de_DE.UTF-8";
        using Process python = Process.Start(start)!;
        string[] words = python.StandardOutput.ReadToEnd().Split(' ');

        Assert.Equal("ok", words[0]);
        double[] numbers = [.. words[1..].Select(word => double.Parse(word, CultureInfo.InvariantCulture))];
        Assert.Equal(1, numbers[0] / 3.167124183e-5, 4 * numbers[1]);
        Assert.Equal(4, numbers[2], 1e-8);
        Assert.Contains(File.ReadAllText(script), File.ReadAllText(Repository.PathOf("docs/results.md")));
    }

    private static double[][] ReadFailures(string path)
    {
        string[] lines = File.ReadAllLines(path);
        Assert.Equal("sample,weight,g,x.R,x.S,u.R,u.S", lines[0]);
        return [.. lines[1..].Select(
            line => Array.ConvertAll(line.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture)))];
    }
}
