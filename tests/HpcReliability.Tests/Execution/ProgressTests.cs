using HpcReliability.Cli;
using HpcReliability.Cli.LongRuns;

namespace HpcReliability.Tests.Execution;

public sealed class ProgressTests
{
    private static readonly SamplingProgress Midway = new()
    {
        Estimate = new() { Samples = 120_000_000_000, Pf = 1.025e-9, Ci95 = new(8.59e-10, 1.223e-9) },
        SamplesPerSecond = 3.1e8,
        TimeLeft = TimeSpan.FromMinutes(47),
        Elapsed = TimeSpan.FromSeconds(1),
    };

    [Fact]
    public void ANarrowScreenGetsNoLineThatWraps()
    {
        using var screen = new StringWriter();
        var display = new ProgressDisplay(
            new Terminal(() => Stream.Null, TextWriter.Null, screen) { IsScreen = () => true, Width = () => 40 });

        display.Report(Midway);
        display.Activity = () => "searching for design points, 1,234,567 calls of g";
        display.ShowActivity(TimeSpan.FromSeconds(12));
        display.Stop();

        Assert.Equal(
            ["1.20e11 samples, 3.1e8/s, Pf 1.025e-9 +", "[12 s] searching for design points, 1,2", new(' ', 39)],
            screen.ToString().Split('\r', StringSplitOptions.RemoveEmptyEntries));
    }

    [Fact]
    public void EachPhaseOfARunHasAName()
    {
        Func<string?> activity = () => null;
        HashSet<string?> phases = [];
        Model model = new ModelBuilder().Variable("a", Distribution.Normal(0, 1)).LimitState("g", x =>
        {
            phases.Add(activity()?.Split(',')[0]);
            return 4 - x[0];
        }, "a").Build();

        Reliability.Verify(model, new() { TargetCov = 0.1, Watch = function => activity = function });

        Assert.Superset(
            new HashSet<string?>(
                ["searching for design points", "searching for failures", "sampling", "checking the estimate"]),
            phases);
    }

    [Fact]
    public void TheLibraryReportsTheRunningEstimateAndStopsWhenCancelled()
    {
        const long Samples = 1_000_000_000_000;
        using var cancellation = new CancellationTokenSource();
        var watcher = new Watcher(cancellation);
        MethodResult result = Reliability.Run(
            Model.Parse(LongModels.Margin), Method.Crude,
            new() { Samples = Samples, Threads = 1, Backend = Backend.Simd, Progress = watcher }, cancellation.Token);

        SamplingProgress seen = Assert.Single(watcher.Seen);
        Assert.Equal((Status.Interrupted, seen.Estimate.Pf), (result.Status, result.Pf));
        double left = Samples - seen.Estimate.Samples;
        Assert.Equal(1, seen.TimeLeft!.Value.TotalSeconds * seen.SamplesPerSecond / left, 6);
    }

    [Fact]
    public void AScreenHasOneLineThatFitsAndIsErased()
    {
        using StringWriter output = new(), screen = new();
        var display = new ProgressDisplay(new Terminal(() => Stream.Null, output, screen) { IsScreen = () => true });
        display.Report(Midway);
        display.Report(Midway with { Step = "point 12/100" });
        display.Report(Midway with { Estimate = new() { Samples = 5000, Ci95 = new(0, 7.4e-4) }, TimeLeft = null });
        display.Stop();

        string[] lines = screen.ToString().Split('\r', StringSplitOptions.RemoveEmptyEntries);
        Assert.All(lines, line => Assert.Equal(79, line.Length));
        Assert.Equal(
            [
                "1.20e11 samples, 3.1e8/s, Pf 1.03e-9 (95%: 8.59e-10 to 1.22e-9), 47 min left",
                "point 12/100: 1.20e11 samples, 3.1e8/s, Pf 1.025e-9 +/-18%, 47 min left",
                "5.00e3 samples, 3.1e8/s, Pf < 7.4e-4",
                "",
            ],
            lines.Select(line => line.TrimEnd()));
        Assert.Equal("", output.ToString());
    }

    [Fact]
    public void ALogGetsFewAndPlainLines()
    {
        using var log = new StringWriter { NewLine = "\n" };
        var display = new ProgressDisplay(new Terminal(() => Stream.Null, TextWriter.Null, log));
        for (int second = 1; second <= 1000; second++)
        {
            display.Report(Midway with { Elapsed = TimeSpan.FromSeconds(second) });
        }

        display.Stop();
        Assert.DoesNotContain('\r', log.ToString());
        Assert.Equal(
            ["[5 s", "[10 s", "[20 s", "[40 s", "[80 s", "[3 min", "[5 min", "[10 min", "[15 min", ""],
            log.ToString().Split('\n').Select(line => line.Split(']')[0]));
    }

    private sealed class Watcher(CancellationTokenSource cancellation) : IProgress<SamplingProgress>
    {
        public List<SamplingProgress> Seen { get; } = [];

        public void Report(SamplingProgress value)
        {
            Seen.Add(value);
            cancellation.Cancel();
        }
    }
}
