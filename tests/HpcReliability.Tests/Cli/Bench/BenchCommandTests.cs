namespace HpcReliability.Tests.Cli.Bench;

public class BenchCommandTests
{
    [Fact]
    public void EveryProblemShipsWithItsReferenceAndSource()
    {
        var problems = Hpcrel.Run("bench", "--list", "--format", "json")["problems"].EnumerateArray().ToList();

        Assert.Equal(
            Directory.GetFiles(Repository.PathOf("benchmarks/problems"), "*.toml")
                .Select(Path.GetFileNameWithoutExtension).Order(),
            problems.Select(problem => problem.GetProperty("problem").GetString()).Order());
        Assert.All(problems, problem => Assert.NotEmpty(problem.GetProperty("source").GetString()));
        Assert.Equal(7.89794e-4, problems[0].GetProperty("pf_reference").GetDouble());
    }

    [Fact]
    public void AnExportedFolderIsAProblemSetOfItsOwn()
    {
        using var scratch = new Scratch();
        string folder = scratch.PathOf("new/problems");

        Assert.Equal(0, Hpcrel.Run("bench", "--export", folder, "--problem", "rp2*,noisy").Exit);

        Assert.Equal(
            ["noisy.toml", "reference.csv", "rp22.toml", "rp25.toml"],
            Directory.GetFiles(folder).Select(Path.GetFileName).Order());
        Assert.Equal(
            File.ReadAllText(Repository.PathOf("benchmarks/problems/rp22.toml")),
            File.ReadAllText(Path.Combine(folder, "rp22.toml")));
        Assert.Equal(
            Hpcrel.Run("bench", "--list", "--problem", "rp2*,noisy").Out,
            Hpcrel.Run("bench", "--list", "--from", folder).Out);
    }

    [Fact]
    public void FormIsScoredAgainstTheReference()
    {
        ToolOutput output = Hpcrel.Run("bench", "--method", "form", "--problem", "rp22", "--format", "json");

        // Its design point is at beta = 2.5, and Phi(-2.5) = 6.209665e-3.
        Assert.Equal(6.209665e-3 / 4.20731e-3 - 1, output.Number("scores.0.mean_error"), 1e-4);
        Assert.Equal(0, output.Number("scores.0.form_beta_error"), 1e-5);
    }

    [Fact]
    public void CrudeSamplingCoversAtItsNominalRate()
    {
        ToolOutput output = Hpcrel.Run(
            "bench --method crude --problem r_minus_s --seeds 400 --samples 10000 --format json".Split(' '));

        Assert.Equal(0.95, output.Number("scores.0.coverage"), 4 * Math.Sqrt(0.95 * 0.05 / 400));
        Assert.Equal(
            1, output.Number("scores.0.rms_error") / output.Number("scores.0.mean_cov"), 4 / Math.Sqrt(2 * 400));
    }

    [Fact]
    public void OurOwnRunsScoreTheSameWhenReadBack()
    {
        string[] bench =
            ["bench", "--method", "verify,crude", "--problem", "rp22", "--seeds", "3", "--seed", "7", "--cov", "0.05"];
        string runs = Hpcrel.Run([.. bench, "--runs", "--format", "csv"]).Out;

        ToolOutput direct = Hpcrel.Run([.. bench, "--format", "json"]), read = Hpcrel.Pipe(
            runs, "bench", "--score", "-", "--format", "json");

        Assert.Contains("\nverify,rp22,9,ok,", runs);
        foreach (string key in new[] { "0.mean_pf", "0.worst_z", "0.coverage", "0.mean_calls", "1.rms_error", "1.ok" })
        {
            Assert.Equal(direct.Number($"scores.{key}"), read.Number($"scores.{key}"), 1e-12);
        }
    }

    [Theory]
    [InlineData("--list")]
    [InlineData("--method all --problem r_minus_s --cov 0.1 --runs")]
    public void TheJsonConformsToTheSchema(string arguments) =>
        ResultSchema.AssertConforms(Hpcrel.Run(["bench", "--format", "json", .. arguments.Split(' ')]));

    [Fact]
    public void AnInterruptedBenchSaysSo()
    {
        ToolOutput output = Hpcrel.Run([], ["bench", "--format", "json"], new CancellationToken(canceled: true));

        Assert.Equal((130, "interrupted"), (output.Exit, output["status"].GetString()));
    }

    [Theory]
    [InlineData("--problem noisey", "Did you mean 'noisy'")]
    [InlineData("--method verfy", "Did you mean 'verify'")]
    [InlineData("--score a.csv --seeds 3", "--seeds does not go with --score")]
    [InlineData("--score missing.csv", "missing.csv")]
    [InlineData("--from missing", "reference.csv")]
    public void BadArgumentsAreRefused(string arguments, string message)
    {
        ToolOutput output = Hpcrel.Run(["bench", .. arguments.Split(' ')]);

        Assert.Equal(2, output.Exit);
        Assert.Contains(message, output.Error);
    }
}
