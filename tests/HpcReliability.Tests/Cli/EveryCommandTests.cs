using HpcReliability.Cli;
using HpcReliability.Cli.Commands;
using Microsoft.VisualBasic.FileIO;

namespace HpcReliability.Tests.Cli;

/// <summary>What is promised of all commands alike. A new command fails here until it has a command line.</summary>
public sealed class EveryCommandTests : IDisposable
{
    private const string Hostile = """
        title = "=1+1 </title><script>alert(1)</script>\u001b[2J"
        parameters.limit = 3
        variables.x = { dist = "normal", mean = 0, sd = 1 }
        variables.y = { dist = "normal", mean = 0, sd = 0.5 }
        limit_states = { "<script>" = "limit - x - y", "=cmd()" = "limit + 1 + x" }
        """;

    private readonly Scratch scratch = new();

    public static TheoryData<string> Commands => [.. Tool.Commands.Select(command => command.Name)];

    public static TheoryData<string> ModelCommands =>
        [.. Tool.Commands.OfType<ModelCommand>().Select(command => command.Name)];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Commands))]
    public void JsonConformsAndCsvIsATableOfPlainText(string command)
    {
        ResultSchema.AssertConforms(Run(command, "--format=json"));

        using var csv = new TextFieldParser(new StringReader(Run(command, "--format=csv").Out)) { Delimiters = [","] };
        string[] header = csv.ReadFields();
        Assert.Distinct(header);
        Assert.False(csv.EndOfData);
        while (csv.ReadFields() is { } row)
        {
            Assert.Equal(header.Length, row.Length);
            Assert.DoesNotContain(row, cell => cell.StartsWith('=') || cell.Contains('\e'));
        }
    }

    [Theory]
    [MemberData(nameof(ModelCommands))]
    public void AUsersTextStaysTextOnScreenAndInTheReport(string command)
    {
        string path = scratch.PathOf("report.html");
        Assert.DoesNotContain('\e', Run(command, "--report", path).Out);

        string page = File.ReadAllText(path);
        Assert.Contains("&lt;script&gt;alert(1)", page);
        Assert.DoesNotContain("<script", page);
    }

    [Theory]
    [MemberData(nameof(ModelCommands))]
    public void ASavedResultRepeats(string command) => Assert.StartsWith(
        "SAME", Hpcrel.Pipe(Run(command, "--format=json").Out, "repeat", "-", "--threads=1").Out);

    private ToolOutput Run(string command, params string[] more)
    {
        string[] model = ["-", "--cov=0.05"];
        string[] arguments = command switch
        {
            "verify" or "system" or "sensitivity" => model,
            "run" => [.. model, "--method=importance"],
            "design" => [.. model, "--solve=limit", "--beta=3.5"],
            "sweep" => [.. model, "--vary=limit=2:3:3"],
            "study" => ["omission", "--cov=0.05", "--output", scratch.Folder],
            "assess" => ["shortcut", "--crack=2", "--stress=150", "--toughness=40", "--yield=300", "--factors=1:1:1"],
            "bench" => ["--problem=rp22", "--cov=0.05"],
            "repeat" => ["-"],
            "devices" or "example" => [],
            _ => throw new ArgumentException($"Give {command} a command line here.", nameof(command)),
        };
        string input = command == "repeat" ? Run("run", "--format=json").Out : Hostile;
        ToolOutput output = Hpcrel.Pipe(input, [command, .. arguments, .. more]);
        Assert.True(output.Exit == 0, output.Error + output.Out);
        return output;
    }
}
