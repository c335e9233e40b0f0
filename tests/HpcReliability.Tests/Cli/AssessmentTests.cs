using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.VisualBasic.FileIO;

namespace HpcReliability.Tests.Cli;

/// <summary>Evidence, time, calibration and targets in every format of the tool.</summary>
public sealed class AssessmentTests : IDisposable
{
    private const string Inspected = """
        parameters = { limit = 5, reading = 0.5 }
        variables.a = { dist = "normal", mean = 0, sd = 1 }
        variables."b[1..3]" = { dist = "normal", mean = 0, sd = 1 }
        limit_states = { "year[t = 1..3]" = "limit - a * t / 2 - b[t]", proof = "1 - a" }
        system = { given = "!proof", over_time = "year" }
        observation = [{ of = "a", value = "reading", sd = 0.5 }]
        """;

    private const string Plane = """
        variables.a = { dist = "normal", mean = 0, sd = 1 }
        limit_states.g = "3 - a"
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("verify", "prior_pf")]
    [InlineData("run --method=form", "prior_form_beta")]
    [InlineData("system", "pf_annual")]
    [InlineData("sensitivity", "prior_pf")]
    [InlineData("design --solve=limit --beta=3.5", "target_met")]
    [InlineData("design --solve=limit --beta=3.5 --over=reading=0,1", "solved.limit")]
    [InlineData("sweep --vary=reading=0,1", "prior_pf")]
    public void EveryFormatHoldsTheResultAndItRepeats(string command, string column)
    {
        string report = scratch.PathOf("report.html"), checkpoint = scratch.PathOf("run.ckpt");
        string[] arguments = [.. command.Split(' '), "-", "--cov=0.1", "--target-beta=3.4"];

        ToolOutput saved = Hpcrel.Pipe(
            Inspected, [.. arguments, "--format=json", "--threads=2", "--report", report, "--checkpoint", checkpoint]);

        Assert.True(saved.Exit == 0, saved.Out + saved.Error);
        ResultSchema.AssertConforms(saved);
        Assert.Contains("Given: !proof; a measured as", ReportPage.Read(report).Value);
        ToolOutput repeated = Hpcrel.Pipe(saved.Out, "repeat", "-", "--threads=1", "--format=json");
        Assert.True(repeated["identical"].GetBoolean(), repeated.Out);

        ToolOutput resumed = Hpcrel.Pipe(Inspected, [.. arguments, "--format=csv", "--checkpoint", checkpoint]);
        using var csv = new TextFieldParser(new StringReader(resumed.Out)) { Delimiters = [","] };
        string[] header = csv.ReadFields();
        Assert.Distinct(header);
        Assert.Contains(column, header);
        Assert.Equal(header.Length, csv.ReadFields().Length);
    }

    [Fact]
    public void ACheckpointIsExtendedAndServesNoOtherEvidence()
    {
        string checkpoint = scratch.PathOf("run.ckpt");
        ToolOutput Run(string text, params string[] more) =>
            Hpcrel.Pipe(text, ["system", "-", "--format=json", .. more]);

        Run(Inspected, "--cov=0.1", "--checkpoint", checkpoint);
        ToolOutput extended = Run(Inspected, "--cov=0.05", "--checkpoint", checkpoint);

        Assert.Equal(Run(Inspected, "--cov=0.05").OutsideRun, extended.OutsideRun);
        Assert.True(extended.Number("run.resumed_samples") > 0);
        Assert.All(
            [Inspected.Replace("sd = 0.5", "sd = 0.6"), Inspected.Replace("!proof", "proof")],
            other => Assert.Contains("model", Run(other, "--checkpoint", checkpoint).Error));
    }

    [Fact]
    public void AnotherVersionMayDrawOtherSamplesButNotChangeAStep()
    {
        JsonNode saved = JsonNode.Parse(Hpcrel.Pipe(Inspected, "system", "-", "--cov=0.1", "--format=json").Out);
        (saved["run"]["version"], saved["run"]["seed"]) = ("0.1.9", 2);

        Assert.StartsWith("AGREES", Hpcrel.Pipe(saved.ToJsonString(), "repeat", "-").Out);
        saved["over_time"][0]["pf_annual"] = 0.01;
        Assert.Contains("over_time[0].pf_annual", Hpcrel.Pipe(saved.ToJsonString(), "repeat", "-").Out);
    }

    [Theory]
    [InlineData("--target-beta=2.9", JsonValueKind.True, "is met.")]
    [InlineData("--target-pf=1e-3", JsonValueKind.False, "is not met.")]
    [InlineData("--target-beta=3", JsonValueKind.Null, "is undecided at this precision")]
    public void ATargetIsMetMissedOrUndecided(string target, JsonValueKind met, string words)
    {
        string[] arguments = ["run", "-", "--method=crude", "--samples=400000", target];

        ToolOutput json = Hpcrel.Pipe(Plane, [.. arguments, "--format=json"]);

        Assert.Equal((0, met), (json.Exit, json["target.met"].ValueKind));
        Assert.Contains(words, Hpcrel.Pipe(Plane, arguments).Out);
    }

    [Fact]
    public void ABoundDecidesATargetAndAnApproximationDoesNot()
    {
        ToolOutput bound = Hpcrel.Pipe(
            Plane, "run", "-", "--method=crude", "--samples=1000", "--set=a.sd=0.5", "--target-pf=0.01",
                "--format=json");
        ToolOutput form = Hpcrel.Pipe(Plane, "run", "-", "--method=form", "--target-beta=3", "--format=json");

        Assert.Equal((1, JsonValueKind.True), (bound.Exit, bound["target.met"].ValueKind));
        Assert.Equal(JsonValueKind.Null, form["target.met"].ValueKind);
    }

    [Fact]
    public void ADesignTakesItsTargetAsAPf() => Assert.Equal(
        3 - 3.719016485,
        Hpcrel.Pipe(Plane, "design", "-", "--solve=a", "--target-pf=1e-4", "--format=json").Number("solved.value"),
        1e-5);

    [Theory]
    [InlineData("verify --target-beta=3 --target-pf=0.01", "not both")]
    [InlineData("verify --target-pf=2", "a probability")]
    [InlineData("design --solve=a", "needs a target")]
    [InlineData("design --solve=a --solve=a.sd --beta=3", "--over")]
    [InlineData("design --solve=a --beta=3 --over=a.sd", "needs a name")]
    public void BadOptionsAreRefused(string command, string cause)
    {
        ToolOutput output = Hpcrel.Pipe(Plane, [.. command.Split(' '), "-"]);

        Assert.Equal(2, output.Exit);
        Assert.Contains(cause, output.Error);
    }
}
