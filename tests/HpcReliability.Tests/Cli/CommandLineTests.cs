using CsCheck;
using HpcReliability.Cli;
using HpcReliability.Cli.Dispatch;

namespace HpcReliability.Tests.Cli;

public class CommandLineTests
{
    private static readonly string TieRod = Repository.PathOf("examples/tie-rod.toml");

    [Fact]
    public void HelpListsEveryCommandAndEachShowsAnExample()
    {
        string overview = Hpcrel.Run("--help").Out;
        foreach (ToolCommand command in Tool.Commands)
        {
            ToolOutput help = Hpcrel.Run(command.Name, "--help");
            Assert.Equal(0, help.Exit);
            Assert.Contains($"\n  {command.Name} ", overview);
            Assert.Contains(
                $"hpcrel {command.Name}", help.Out[help.Out.IndexOf("\nExample", StringComparison.Ordinal)..]);
            Assert.All(
                command.Settings.Where(setting => setting.IsListed),
                setting => Assert.Contains(setting.Name, help.Out));
        }
    }

    [Theory]
    [InlineData("verfy MODEL", "Did you mean 'verify'?")]
    [InlineData("MODEL", "Did you mean 'hpcrel verify ")]
    [InlineData("verify", "needs MODEL")]
    [InlineData("verify MODEL MODEL", "one argument too many")]
    [InlineData("verify no-such.toml", "no file 'no-such.toml'")]
    [InlineData("verify .", "is a folder")]
    [InlineData("verify MODEL --sampels 10", "Did you mean '--samples'?")]
    [InlineData("verify --thread=2 MODEL", "Did you mean '--threads'?")]
    [InlineData("verify MODEL --seed", "--seed needs a value")]
    [InlineData("verify MODEL --seed --cov 0.1", "--seed needs a value")]
    [InlineData("verify -- --cov", "no file '--cov'")]
    [InlineData("bench --list=yes", "--list takes no value")]
    [InlineData("verify MODEL --seed 1 --seed 2", "more than once")]
    [InlineData("verify MODEL --seed -1", "--seed must be a whole number")]
    [InlineData("verify MODEL --samples 0", "--samples must be a whole number")]
    [InlineData("verify MODEL --samples 1.5", "--samples must be a whole number")]
    [InlineData("verify MODEL --samples 1e400", "--samples must be a whole number")]
    [InlineData("verify MODEL --cov 0", "between 0 and 1")]
    [InlineData("verify MODEL --cov NaN", "between 0 and 1")]
    [InlineData("verify MODEL --threads 1e9", "from 1 to 4096")]
    [InlineData("verify MODEL --time-limit 1e300", "--time-limit must be")]
    [InlineData("verify MODEL --backend opncl", "Did you mean 'opencl'?")]
    [InlineData("verify MODEL --format xml", "text, json, csv")]
    [InlineData("verify MODEL --set diameter", "NAME=VALUE")]
    [InlineData("verify MODEL --set diameter=big", "must be a number")]
    [InlineData("verify MODEL --set diamter=3", "'diameter'")]
    [InlineData("verify MODEL --export-count 5", "needs --export-failures")]
    [InlineData("run MODEL", "needs --method")]
    [InlineData("run MODEL --method crdue", "Did you mean 'crude'?")]
    [InlineData("example tierod", "Did you mean 'tie-rod'?")]
    public void BadArgumentsExit2WithTheCause(string line, string cause)
    {
        ToolOutput output = Hpcrel.Run([.. line.Split(' ').Select(word => word == "MODEL" ? TieRod : word)]);
        Assert.Equal((2, ""), (output.Exit, output.Out));
        Assert.Contains(cause, output.Error);
    }

    [Theory]
    [InlineData("1e4")]
    [InlineData("1.0E+4")]
    [InlineData("10_000")]
    public void CountsMayBeSpeltAsPeopleDo(string count) => Assert.Equal(
        10_000,
        Hpcrel.Run("run", TieRod, "--method", "crude", "--samples", count, "--format", "json").Number("samples"));

    [Fact]
    public void EveryBitOfASeedIsKept() => Assert.Equal(
        ulong.MaxValue,
        Hpcrel.Run("run", TieRod, "--method=form", "--seed=18446744073709551615",
            "--format=json")["run.seed"].GetUInt64());

    [Fact]
    public void SetChangesParametersAndKeys()
    {
        const string Model = """
            parameters = { limit = 3 }
            variables.load = { dist = "normal", mean = 1, sd = 1 }
            limit_states.g = "limit - load"
            """;
        ToolOutput output = Hpcrel.Pipe(
            Model, "run", "-", "--method", "form", "--set", "limit=2", "--set", "load.cov=25%", "--format", "json");
        Assert.Equal(4, output.Number("beta"), 1e-8);
    }

    [Fact]
    public void NoCommandLineEndsInAnInternalError()
    {
        Gen<string> word = Gen.OneOf(
            Gen.OneOf(
                "--cov", "--seed", "--set", "--format", "--threads", "--", "-", "=", "", " ", "1", "a=1", "@x", "json"),
            Gen.String[Gen.Char["-=.e19 \0\u001bσ\ud800"], 0, 6]);
        word.Array[0, 5].Sample(
            words => Hpcrel.Run(["run", TieRod, "--method=mean-value", .. words]).Exit is 0 or 2,
            seed: "0000000000001", iter: 300, threads: 1);
    }

    [Fact]
    public void ACancelledRunPrintsWhatItHasAndExits130()
    {
        ToolOutput output =
            Hpcrel.Run([], ["verify", TieRod, "--format", "json"], new CancellationToken(canceled: true));
        Assert.Equal((130, "interrupted"), (output.Exit, output["status"].GetString()));
        ResultSchema.AssertConforms(output);
    }

    [Fact]
    public void ExamplePrintsEachFileOfTheExamplesFolder()
    {
        string list = Hpcrel.Run("example").Out;
        Assert.All(Directory.GetFiles(Repository.PathOf("examples"), "*.toml"), path =>
        {
            Assert.Contains(Path.GetFileNameWithoutExtension(path), list);
            Assert.Equal(File.ReadAllText(path), Hpcrel.Run("example", Path.GetFileNameWithoutExtension(path)).Out);
        });
        ResultSchema.AssertConforms(Hpcrel.Run("example", "--format", "json"));
    }
}
