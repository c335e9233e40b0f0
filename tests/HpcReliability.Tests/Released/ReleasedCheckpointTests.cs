using System.Globalization;
using HpcReliability.Execution;
using HpcReliability.Execution.Checkpoints;
using HpcReliability.Jobs;
using static HpcReliability.Tests.Support.LongModels;

namespace HpcReliability.Tests.Released;

/// <summary>Users' checkpoints continue, whatever has become of the searches that planned their samples.</summary>
public sealed class ReleasedCheckpointTests : IDisposable
{
    private const string Live = "live = \"A * B\"\n", Load = "load = \"live + W\"\n";
    private const string Efficiency = "efficiency = \"size * K\"\n";
    private const string Capacity = "\"capacity[i = 1..n]\" = \"efficiency * R[i]\"\n";

    private static readonly Dictionary<string, Entry> Manifest = File.ReadLines(Stored("manifest.csv")).Skip(1)
        .Select(line => line.Split(','))
        .ToDictionary(c => c[0], c => new Entry(c[1], c[2], c[4], Number(c[5]), c[6], Number(c[7])));

    private static readonly string Links = File.ReadAllText(Stored("links.toml")).ReplaceLineEndings("\n");

    private readonly Scratch scratch = new();

    public static TheoryData<string> Names => [.. Manifest.Keys];

    private string Copy => scratch.PathOf("run.ckpt");

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Names))]
    public void EachContinuesToTheRightAnswer(string name)
    {
        Entry entry = Manifest[name];
        string model = File.ReadAllText(Stored(entry.Model));
        File.Copy(Stored(name), Copy);
        AssertContinues(name, model);
        if (entry.ExtendedTo != "")
        {
            ToolOutput extended = Continue(name, model, $"--samples {entry.ExtendedTo}");
            AssertRight(entry, extended);

            // Subset simulation draws whole runs.
            Closeness.AssertClose(Number(entry.ExtendedTo), extended.Number("samples"), 0.003);
        }
    }

    [Theory]
    [InlineData("verify.ckpt", Efficiency + Live + Capacity + Load)]
    [InlineData("system.ckpt", Load + Capacity + Efficiency + Live)]
    [InlineData("sweep.ckpt", Capacity + Live + Load + Efficiency)]
    public void TheDefinitionsMayHaveBeenReordered(string name, string definitions)
    {
        string reordered = Changed(Live + Efficiency + Capacity + Load, definitions);
        File.Copy(Stored(name), Copy);
        AssertContinues(name, reordered);
    }

    [Theory]
    [InlineData("live + W", "live + if(abs(W - 2.4) < 1e-9, 0, W)")]
    [InlineData("rho = 0.4", "rho = 0.41")]
    [InlineData("2.5]", "2.6]")]
    public void AnotherModelIsStillRefused(string part, string replacement)
    {
        File.Copy(Stored("crude.ckpt"), Copy);
        ToolOutput refused = Continue("crude.ckpt", Changed(part, replacement));
        Assert.Equal(2, refused.Exit);
        Assert.Contains("belongs to another model", refused.Error);
        Assert.Equal(File.ReadAllBytes(Stored("crude.ckpt")), File.ReadAllBytes(Copy));
    }

    [Fact]
    public void OnceSavedAgainItKnowsItsModelByMeaning()
    {
        File.Copy(Stored("crude.ckpt"), Copy);
        AssertContinues("crude.ckpt", Links);
        Assert.Equal($"hpcrel checkpoint {CheckpointFormat.Version}", File.ReadLines(Copy).First());
        AssertContinues("crude.ckpt", Changed(Load, "load = \"W + live\"\nspare = \"2 * K\"\n"));
    }

    [Fact]
    public void StagesThatARunDoesNotReachAreKeptForALaterOne()
    {
        File.Copy(Stored("sweep.ckpt"), Copy);
        Hpcrel.Pipe(Links, Arguments("sweep --vary size=1:0.9:2 --cov 0.05", "-", "--checkpoint", Copy));
        Assert.Equal($"hpcrel checkpoint {CheckpointFormat.Version}", File.ReadLines(Copy).First());
        AssertContinues("sweep.ckpt", Changed(Live + Efficiency, Efficiency + Live));
    }

    [Fact]
    public void CostlySumsAreKeptAgainstAnotherPlan()
    {
        Model model = Model.Parse(Links);
        File.Copy(Stored("verify.ckpt"), Copy);
        using RunContext context = RunContext.For("verify", null, model, new() { Checkpoint = Copy }, default);
        var job = new SamplingJob(model.Compiled, Mixture.Standard, context.Options.Seed, Streams.Estimate);
        Assert.True(Keeps(job));
        Assert.False(Keeps(job with { Stream = Streams.CrudePilot }));
        Assert.False(Keeps(job with { Stream = Streams.Estimate + 1 }));
        Assert.False(Keeps(job with { Model = model.Compiled with { System = model.Compiled.Modes[0] } }));

        SamplingRun run = Sampler.Run(context, job, new StopRule(null, 60_100_000));
        Assert.False(run.Job.Density.IsStandard);
        Assert.InRange(context.Checkpoint!.Resumed, 59_000_000, 60_000_000);
        Closeness.AssertCovers(Manifest["verify.ckpt"].Pf, Estimates.Of(run, Method.Importance));

        bool Keeps(SamplingJob asked) => context.Checkpoint!.Keeps(new WeightedStage(asked));
    }

    /// <summary>Saved after 65,536 samples, with the two definitions the other way round.</summary>
    [Theory]
    [InlineData("struct.ckpt")]
    [InlineData("delegate.ckpt")]
    public void ThoseOfLimitStatesInCSharpContinue(string name)
    {
        ModelBuilder builder = new ModelBuilder()
            .Variable("R", Distribution.Normal(5, 1)).Variable("S", Distribution.Normal(2, 0.5))
            .Define("demand", "2 * S").Define("supply", "2 * R");
        builder = name == "struct.ckpt"
            ? builder.LimitState("g", new Difference(), "supply", "demand")
            : builder.LimitState("g", x => x[0] - x[1], "supply", "demand");
        File.Copy(Stored(name), Copy);

        MethodResult result =
            Reliability.Run(builder.Build(), Method.Crude, new() { Samples = 80_000, Checkpoint = Copy });
        Assert.Equal(65_536, result.Run.ResumedSamples);
        Closeness.AssertCovers(MarginPf, result.Estimate!);
    }

    private static string Stored(string name) => Repository.PathOf($"tests/data/released/checkpoints/{name}");

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static string Changed(string part, string replacement)
    {
        Assert.Contains(part, Links);
        return Links.Replace(part, replacement);
    }

    private ToolOutput Continue(string name, string model, string limit = "--cov 0.05") =>
        Hpcrel.Pipe(model, Arguments($"{Manifest[name].Command} {limit}", "-", "--checkpoint", Copy));

    /// <summary>A fresh run would meet the loose target early, so its count shows that the sums were kept.</summary>
    private void AssertContinues(string name, string model) => AssertRight(Manifest[name], Continue(name, model));

    private static void AssertRight(Entry entry, ToolOutput output)
    {
        Assert.InRange(output.Number("run.resumed_samples"), entry.FewestSaved, double.MaxValue);
        Assert.InRange(output.Number(entry.Result + "samples"), entry.FewestSaved, double.MaxValue);
        Assert.Equal(entry.Pf, output.Number(entry.Result + "pf"), 4 * output.Number(entry.Result + "cov") * entry.Pf);
        Assert.Equal(0, output.Exit);
    }

    private sealed record Entry(
        string Model, string Command, string ExtendedTo, double FewestSaved, string Result, double Pf);

    private readonly struct Difference : ILimitState
    {
        public T Evaluate<T>(Sample<T> x) where T : struct, IReal<T> => x[0] - x[1];
    }
}
