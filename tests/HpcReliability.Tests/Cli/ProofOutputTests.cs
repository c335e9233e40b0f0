using System.Text.Json;
using System.Text.Json.Nodes;

namespace HpcReliability.Tests.Cli;

/// <summary>The proof and the names of the modes, as each command shows and repeats them.</summary>
public class ProofOutputTests
{
    private const string TwoModes = """
        parameters.limit = 3
        variables.x = { dist = "normal", mean = 0, sd = 1 }
        variables.y = { dist = "normal", mean = 0, sd = 1 }
        limit_states.weld = "limit + 0.2 - x"
        limit_states.bolt = "limit - y"
        """;

    private const string NeverFails = """
        variables.r = { dist = "uniform", lower = 5, upper = 7 }
        variables.s = { dist = "uniform", lower = 1, upper = 4 }
        limit_states.g = "r - s"
        """;

    [Theory]
    [InlineData("verify", "")]
    [InlineData("system", "")]
    [InlineData("sensitivity", "")]
    [InlineData("design --solve limit --beta 3", "")]
    [InlineData("sweep --vary limit=3,4", "points.0.")]
    public void EveryCommandThatVerifiesSaysWhatItProved(string command, string owner)
    {
        using var scratch = new Scratch();
        string report = scratch.PathOf("report.html");
        Assert.Contains("\nProved: ", Run(TwoModes, command, "--report", report).Out);
        Assert.Contains("<p>Proved: ", File.ReadAllText(report));

        ToolOutput json = Run(TwoModes, command, "--format=json");
        double limit = json.Json.TryGetProperty("solved", out _) ? json.Number("solved.value") : 3;
        ResultSchema.AssertConforms(json);
        Assert.InRange(
            PfAt(limit), json.Number($"{owner}proof.pf_bounds.0"), json.Number($"{owner}proof.pf_bounds.1"));
        Assert.InRange(json.Number($"{owner}proof.beta_lower"), limit - 0.1, limit);
        Assert.True(json[$"{owner}proof.covered"].GetBoolean());
        Assert.Equal("bolt", json[$"{owner}form.design_points.0.limit_states.0"].GetString());
    }

    [Fact]
    public void ProveNarrowsTheBoundsAndIsRepeated()
    {
        string model = TwoModes.Replace("limit - y", "limit - 0.6 * x - 0.8 * y");
        ToolOutput usual = Run(model, "verify", "--format=json"), more = Run(model, "verify --prove", "--format=json");
        ResultSchema.AssertConforms(more);
        Assert.True(Width(more) < Width(usual) / 2);
        Assert.True(more["run.options.prove"].GetBoolean());
        Assert.False(usual["run.options"].TryGetProperty("prove", out _));
        Assert.StartsWith("SAME", Hpcrel.Pipe(more.Out, "repeat", "-").Out);

        static double Width(ToolOutput output) =>
            output.Number("proof.pf_bounds.1") - output.Number("proof.pf_bounds.0");
    }

    [Theory]
    [InlineData("verify")]
    [InlineData("system")]
    [InlineData("sensitivity")]
    [InlineData("sweep --vary r.lower=4.5,5")]
    public void AModelThatCannotFailIsToldSoInTheHeadline(string command)
    {
        using var scratch = new Scratch();
        ToolOutput text = Run(NeverFails, command, "--report", scratch.PathOf("report.html"));
        Assert.Equal((1, ""), (text.Exit, text.Error));
        Assert.Matches("^DOUBTFUL: .*The model cannot fail", text.Out);
        Assert.DoesNotMatch("No sample was drawn|0 samples|< 0", text.Out);

        ToolOutput json = Run(NeverFails, command, "--format=json");
        ResultSchema.AssertConforms(json);
        Assert.StartsWith("SAME", Hpcrel.Pipe(json.Out, "repeat", "-").Out);
    }

    [Fact]
    public void APfThatIsTooRareToSampleGetsItsProvedBound()
    {
        const string Far = """
            variables.x = { dist = "normal", mean = 0, sd = 1 }
            limit_states.g = "abs(x - 12)"
            """;
        ToolOutput json = Run(Far, "verify", "--format=json");
        Assert.Equal((1, 0), (json.Exit, json["samples"].GetInt32()));
        Assert.StartsWith("DOUBTFUL: Pf is proved to be below ", Run(Far, "verify").Out);
    }

    [Fact]
    public void BenchRecordsProve() => Assert.True(
        Hpcrel.Run("bench", "--problem=rp14", "--method=form", "--seeds=1", "--prove", "--format=json")
            ["run.options.prove"].GetBoolean());

    [Fact]
    public void TheModesAreNamedInTheTextAndTheReport()
    {
        using var scratch = new Scratch();
        string report = scratch.PathOf("report.html"), text = Run(TwoModes, "verify", "--report", report).Out;
        Assert.Contains("bolt at beta = 3.000; weld at beta = 3.200.", text);
        Assert.Matches(@"Shares of Pf \(standard error up to \d\.\d%\): bolt 6\d\.\d%, weld 3\d\.\d%\.\n", text);
        Assert.Matches("<td>weld</td><td class=\"right number\">3.200</td>", File.ReadAllText(report));
        Assert.Contains("Shares of the modes", File.ReadAllText(report));

        ToolOutput json = Run(TwoModes, "verify", "--format=json");
        Assert.Equal("bolt", json["mode_shares.0.name"].GetString());
        Assert.Equal(
            Reliability.PfOf(3) / PfAt(3), json.Number("mode_shares.0.share"),
            4 * json.Number("mode_shares.0.standard_error"));
    }

    [Theory]
    [InlineData(1, "crude Monte Carlo")]
    [InlineData(5, "sampling all that is not proved safe")]
    public void TheCheckIsNamedByWhatItSampled(int limit, string name) =>
        Assert.Contains(
            $"The check by {name} passed:", Run(TwoModes, $"verify --set limit={limit}").Out.Replace('\n', ' '));

    [Fact]
    public void ASingleLimitStateIsNotNamed()
    {
        string model = TwoModes[..TwoModes.IndexOf("limit_states.bolt", StringComparison.Ordinal)];
        Assert.DoesNotContain("weld", Run(model, "verify").Out);
        Assert.Equal(JsonValueKind.Null, Run(model, "verify", "--format=json")["mode_shares"].ValueKind);
    }

    [Fact]
    public void WithinAVersionAnyChangeOfTheProofOrTheSharesIsADifference()
    {
        string saved = Run(TwoModes, "verify", "--format=json").Out;
        Assert.All<Action<JsonNode>>(
            [
                result => result.AsObject().Remove("proof"),
                result => result.AsObject().Remove("mode_shares"),
                result => result["proof"]!["covered"] = false,
                result => result["proof"]!["pf_bounds"]![1] = 0.5,
                result => result["form"]!["design_points"]![0]!["limit_states"]![0] = "weld",
            ],
            edit => Assert.StartsWith("DIFFERENT", Repeat(saved, edit, version: null)));
    }

    [Fact]
    public void AnotherVersionMayProveLessButNothingElse()
    {
        string saved = Run(TwoModes, "verify", "--format=json").Out;
        Assert.All<Action<JsonNode>>(
            [
                result => result["proof"]!["pf_bounds"] = null,
                result => result["proof"]!["pf_bounds"]![1] = 0.5,
                result => result["proof"]!["beta_lower"] = 1.5,
                result => result["mode_shares"] =
                    new JsonArray([.. result["mode_shares"]!.AsArray().Reverse().Select(mode => mode!.DeepClone())]),
            ],
            edit => Assert.StartsWith("AGREES", Repeat(saved, edit, "9.0.0")));
        Assert.All<Action<JsonNode>>(
            [
                result => result["proof"]!["pf_bounds"] = new JsonArray(0, 1e-3),
                result => result["proof"]!["pf_bounds"] = new JsonArray(3e-3, 1),
                result => result["proof"]!["beta_lower"] = 3.1,
                result => result["mode_shares"]![0]!["share"] = 0.4,
            ],
            edit => Assert.StartsWith("DIFFERENT", Repeat(saved, edit, "9.0.0")));
    }

    private static double PfAt(double limit) => 1 - (1 - Reliability.PfOf(limit)) * (1 - Reliability.PfOf(limit + 0.2));

    private static ToolOutput Run(string model, string command, params string[] options) =>
        Hpcrel.Pipe(model, [.. command.Split(' '), "-", "--cov=0.02", .. options]);

    private static string Repeat(string saved, Action<JsonNode> edit, string? version)
    {
        JsonNode result = JsonNode.Parse(saved)!;
        edit(result);
        result["run"]!["version"] = version ?? (string)result["run"]!["version"]!;
        return Hpcrel.Pipe(result.ToJsonString(), "repeat", "-").Out;
    }
}
