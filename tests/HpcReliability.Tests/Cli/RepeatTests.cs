using System.Text.Json;
using System.Text.Json.Nodes;
using HpcReliability.Cli;
using HpcReliability.Cli.Commands;

namespace HpcReliability.Tests.Cli;

public class RepeatTests
{
    private static readonly string TieRod = Repository.PathOf("examples/tie-rod.toml");

    private static readonly Dictionary<string, string[]> OwnOptions = new()
    {
        ["run"] = ["--method", "importance"],
        ["design"] = ["--solve", "diameter", "--beta", "3"],
        ["sweep"] = ["--vary", "diameter=19:21:2", "--vary", "load.cov=0.2:0.25:2"],
    };

    public static TheoryData<string> ModelCommands =>
        [.. Tool.Commands.OfType<ModelCommand>().Select(command => command.Name)];

    [Theory]
    [MemberData(nameof(ModelCommands))]
    public void EveryModelCommandRepeatsItself(string command)
    {
        ToolOutput saved = Hpcrel.Run(
        [
            command, TieRod, .. OwnOptions.GetValueOrDefault(command, []), "--cov=0.03", "--seed=5", "--threads=2",
            "--set=strength.sd=20", "--set=strength.cov=0.12", "--format=json",
        ]);
        ResultSchema.AssertConforms(saved);

        ToolOutput repeated = Hpcrel.Pipe(saved.Out, "repeat", "-", "--threads=1", "--format=json");
        ResultSchema.AssertConforms(repeated);
        Assert.True(repeated["identical"].GetBoolean(), repeated.Out);
        Assert.Equal(0, repeated.Exit);
    }

    [Fact]
    public void AStoredResultOfSchema1StillConformsAndRepeats()
    {
        string path = Repository.PathOf("tests/data/results/schema-1.json");
        Assert.Empty(ResultSchema.Violations(JsonElement.Parse(File.ReadAllText(path))));
        ToolOutput output = Hpcrel.Run("repeat", path);
        Assert.StartsWith("SAME", output.Out + output.Error);
    }

    [Fact]
    public void AnotherAnswerIsShownKeyByKey()
    {
        ToolOutput output = RepeatEdited(result => result["run"]!["seed"] = 2);
        Assert.Equal(1, output.Exit);
        Assert.StartsWith("DIFFERENT", output.Out);
        Assert.Contains("\npf ", output.Out);
    }

    [Theory]
    [InlineData(1e-13, 0, "up to rounding")]
    [InlineData(1e-7, 1, "DIFFERENT in 1 of")]
    public void OnlyRoundingIsExcused(double change, int exit, string verdict)
    {
        ToolOutput output = RepeatEdited(result => result["pf"] = (double)result["pf"]! * (1 + change));
        Assert.Equal(exit, output.Exit);
        Assert.Contains(verdict, output.Out);
    }

    [Fact]
    public void ProseMayBeRewordedButNoWarningMayGo()
    {
        string saved = Hpcrel.Pipe(
            """
            variables.message = { dist = "normal", mean = 3, sd = 1 }
            variables.idle = { dist = "normal", mean = 0, sd = 1 }
            limit_states.g = "message + 1"
            """,
            "run", "-", "--method=form", "--format=json").Out;
        Assert.StartsWith("SAME", Edited(result => result["warnings"]![0]!["message"] = "Other words.").Out);
        Assert.StartsWith("SAME", Edited(result => result["diagnosis"] = "Other words.").Out);
        Assert.Matches(
            @"\nwarnings +none +unused-variable", Edited(result => result["warnings"] = new JsonArray()).Out);
        Assert.All<Action<JsonNode>>(
            [
                result => result["warnings"] = new JsonArray(),
                result => result["warnings"]![0]!["code"] = "heavy-tail",
                result => result.AsObject().Remove("warnings"),
                result => result.AsObject().Remove("diagnosis"),
                result => result["form"]!["design_points"]![0]!["x"]!["message"] = 0,
            ],
            edit => Assert.Equal(1, Edited(edit).Exit));

        ToolOutput Edited(Action<JsonNode> edit)
        {
            JsonNode result = JsonNode.Parse(saved)!;
            edit(result);
            return Hpcrel.Pipe(result.ToJsonString(), "repeat", "-");
        }
    }

    [Fact]
    public void AResultThatCannotBeRepeatedIsRefusedWithTheCause()
    {
        AssertRefused(RepeatEdited(result => result["schema"] = 2), "schema 2");
        AssertRefused(RepeatEdited(result => result["command"] = "example"), "not 'example'");
        AssertRefused(RepeatEdited(result => result["run"]!["model"] = "title = 'other'"), "model_sha256");
        AssertRefused(RepeatEdited(result => result["run"]!["options"]!["report"] = "page.html"), "run.options.report");
        AssertRefused(RepeatEdited(result => result["run"] = null), "not a whole result");
        AssertRefused(Hpcrel.Pipe("[]", "repeat", "-"), "not a whole result");
        AssertRefused(Hpcrel.Run("repeat", TieRod), "tie-rod.toml:1: this is not JSON");

        static void AssertRefused(ToolOutput output, string cause)
        {
            Assert.Contains(cause, output.Error);
            Assert.Equal((2, ""), (output.Exit, output.Out));
        }
    }

    private static ToolOutput RepeatEdited(Action<JsonNode> edit)
    {
        JsonNode result =
            JsonNode.Parse(Hpcrel.Run("run", TieRod, "--method=importance", "--samples=5000", "--format=json").Out)!;
        edit(result);
        return Hpcrel.Pipe(result.ToJsonString(), "repeat", "-");
    }
}
