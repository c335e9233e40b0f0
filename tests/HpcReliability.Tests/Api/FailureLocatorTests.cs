using HpcReliability.Cli.Arguments;
using HpcReliability.Cli.Commands;
using HpcReliability.Cli.Dispatch;
using HpcReliability.Cli.Shell;
using HpcReliability.Execution;
using HpcReliability.Reporting.Summaries;
using HpcReliability.Sampling;
using static HpcReliability.Tests.Support.StandardModels;

namespace HpcReliability.Tests.Api;

public class FailureLocatorTests
{
    [Theory]
    [InlineData(3.0, 100_001)]
    [InlineData(3.9, 1_000_003)]
    [InlineData(4.6, 3_000_001)]
    public void CountingFindsTheFailuresThatDrawingEverySampleDoes(double beta, int samples)
    {
        Model model = new ModelBuilder().Variable("a", Distribution.Normal(beta, 1)).LimitState("g", "a").Build();
        MethodResult result = Reliability.Run(model, Method.Crude, new() { Samples = samples });
        using var context = new RunContext();
        DrawnSamples all = new SampleDrawer(context, result.Job!).Draw(0, samples);
        long[] expected = [.. Enumerable.Range(0, samples).Where(all.Fails).Select(index => (long)index)];

        Assert.Equal(result.Estimate!.Failures, expected.Length);
        Assert.Equal(expected, Reliability.FailureSamples(result, 1000).Select(failure => failure.Index));
        Assert.Equal(expected[..2], Reliability.FailureSamples(result, 2).Select(failure => failure.Index));
    }

    [Fact]
    public void AnExportThatTheTimeLimitCutsSaysSo()
    {
        using var scratch = new Scratch();
        string path = scratch.PathOf("failures.csv");
        Model model = Standard(["5.2 - a"]);

        // A run of 1e13 samples would have seen a million failures, and no export can draw those in a second.
        MethodResult brief = Reliability.Run(model, Method.Crude, new() { Samples = 1 });
        MethodResult result = brief with
        {
            Pf = 1e-7,
            Estimate = brief.Estimate! with { Samples = 10_000_000_000_000, Failures = 1_000_000, Pf = 1e-7 },
        };
        using StringWriter error = new();
        var terminal = new Terminal(() => Stream.Null, TextWriter.Null, error);
        var given = new ParsedArguments("-", new Dictionary<string, string[]>
        {
            ["--export-failures"] = [path],
            ["--time-limit"] = ["0.1"],
            ["--threads"] = ["1"],
        });

        FailureExport.Write(new Invocation(new RunCommand(), given, terminal), model, PfSummary.Of(result));

        Assert.Contains("time limit", error.ToString());
        Assert.InRange(File.ReadLines(path).Count(), 1, 5000);
    }
}
