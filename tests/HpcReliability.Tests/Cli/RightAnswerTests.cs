using System.Globalization;
using System.Text.Json;
using Tomlyn;
using Tomlyn.Model;

namespace HpcReliability.Tests.Cli;

/// <summary>Every hard case and every study's model, through the command line, against its known answer.</summary>
public class RightAnswerTests
{
    private static readonly TomlTable Expected =
        TomlSerializer.Deserialize<TomlTable>(File.ReadAllText(Repository.PathOf("tests/data/cases/expected.toml")))!;

    public static TheoryData<string> Cases => ModelsIn("tests/data/cases");

    public static TheoryData<string> Studies => ModelsIn("tests/data/studies");

    public static TheoryData<string> Examples => ModelsIn("examples");

    [Theory]
    [MemberData(nameof(Cases))]
    public void AHardCaseGivesWhatIsExpected(string name)
    {
        var expected = new Dictionary<string, object>((TomlTable)Expected[name]);
        string[] command = ((string)expected.GetValueOrDefault("command", "verify")).Split(' ');
        string path = Repository.PathOf($"tests/data/cases/{name}.toml");
        ToolOutput output = Hpcrel.Run([command[0], path, .. command[1..], "--format", "json"]);

        Assert.True(
            (long)expected.GetValueOrDefault("exit", 0L) == output.Exit, $"{output.Exit}: {output.Error}{output.Out}");
        string messages = output.Exit == 2 ? output.Error : output["warnings"].ToString();
        Assert.All((TomlArray)expected.GetValueOrDefault("mentions", new TomlArray()),
            word => Assert.Contains((string)word!, messages));
        if (output.Exit == 2)
        {
            Assert.Matches($@"{name}\.toml:\d+: ", output.Error);
            return;
        }

        ResultSchema.AssertConforms(output);
        Assert.Equal(output.Exit == 0 ? "ok" : "doubtful", output["status"].GetString());
        if (expected.TryGetValue("pf", out object? pf))
        {
            AssertWithinFourStandardErrors((double)pf, 0, output);
        }

        if (expected.TryGetValue("form_beta", out object? beta))
        {
            Assert.Equal((double)beta, output.Number("form.beta"), 1e-5);
        }

        if (expected.TryGetValue("breitung", out object? breitung))
        {
            Assert.Equal(1, output.Number("sorm.breitung") / (double)breitung, 1e-5);
        }
    }

    [Theory]
    [MemberData(nameof(Studies))]
    public void AStudysModelGivesItsReference(string name)
    {
        double[] reference =
        [
            .. File.ReadLines(Repository.PathOf("tests/data/studies/reference.csv")).Select(line => line.Split(','))
                .Single(cells => cells[0] == name)[1..4].Select(
                    cell => double.Parse(cell, CultureInfo.InvariantCulture)),
        ];
        ToolOutput output =
            Hpcrel.Run("verify", Repository.PathOf($"tests/data/studies/{name}.toml"), "--format", "json");

        Assert.True(output.Exit == 0, output.Error + output.Out);
        ResultSchema.AssertConforms(output);
        Assert.Equal(reference[0], output.Number("form.beta"), 1e-5);
        AssertWithinFourStandardErrors(reference[1], reference[2], output);
    }

    [Theory]
    [MemberData(nameof(Examples))]
    public void AnExampleVerifiesOnOneScreen(string name)
    {
        ToolOutput output = Hpcrel.Run("verify", Repository.PathOf($"examples/{name}.toml"), "--cov", "0.02");
        Assert.StartsWith("RESULT: Pf = ", output.Out);

        // The tables on a model's evidence follow below.
        Assert.InRange(output.Out.Split("\nGiven: ")[0].Count('\n'), 10, TextOutputTests.ScreenLines);
    }

    [Theory]
    [InlineData("verify", "cases/strong-curvature")]
    [InlineData("verify", "studies/ordering-unequal")]
    [InlineData("run --method crude --samples 300001", "studies/fad-surface-plate")]
    [InlineData("run --method importance", "studies/tank-plate")]
    public void AnyNumberOfThreadsGivesTheSameJsonOutsideRun(string command, string model)
    {
        string On(string threads, string seed) => Hpcrel.Run(
            [.. command.Split(' '), Repository.PathOf($"tests/data/{model}.toml"), "--threads", threads, "--seed", seed,
                "--format=json"])
            .OutsideRun;

        string one = On("1", "7");
        Assert.Equal(one, On("2", "7"));
        Assert.Equal(one, On("5", "7"));
        Assert.NotEqual(one, On("1", "8"));
    }

    [Fact]
    public void NoFailureGivesABoundAndNeverZero()
    {
        string[] args =
            ["run", Repository.PathOf("tests/data/cases/no-failure-seen.toml"), "--method=crude", "--samples=1000"];
        ToolOutput json = Hpcrel.Run([.. args, "--format=json"]);
        Assert.Equal(JsonValueKind.Null, json["pf"].ValueKind);

        // The one-sided bound is 3.0 / n and the two-sided one 3.7 / n.
        Assert.InRange(json.Number("ci95.1"), 2.9e-3, 3.9e-3);
        string text = Hpcrel.Run(args).Out;
        Assert.StartsWith("DOUBTFUL: No failure was seen in 1,000 samples: Pf is below ", text);
        Assert.DoesNotContain("Pf = 0", text);
    }

    private static TheoryData<string> ModelsIn(string folder) =>
    [
        .. Directory.GetFiles(Repository.PathOf(folder), "*.toml")
            .Select(path => Path.GetFileNameWithoutExtension(path))
            .Where(name => name != "expected").Order(),
    ];

    private static void AssertWithinFourStandardErrors(double reference, double uncertainty, ToolOutput output)
    {
        Assert.InRange(output.Number("cov"), 0, 0.005);
        double error = double.Hypot(output.Number("cov") * output.Number("pf") / reference, uncertainty);
        Assert.Equal(1, output.Number("pf") / reference, 4 * error);
    }
}
