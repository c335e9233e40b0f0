using CsCheck;
using HpcReliability.Analyses.Sweeps;
using HpcReliability.Execution.Clusters;
using HpcReliability.Tests.Execution.Clusters;

namespace HpcReliability.Tests.Analyses.Sweeps;

public sealed class SharedSweepTests
{
    // The number of variables changes along n, and the model is not valid where spread is negative.
    private static readonly Model Members = Model.Parse("""
        [parameters]
        n = 2
        spread = 0.2
        strength = 1
        [variables]
        "load[1..n]" = { dist = "gumbel", mean = 1, cov = "spread" }
        [limit_states]
        total = "strength * n - sum(load)"
        first = "1.2 * strength - load[1]"
        """).With("strength", 1.9);

    private static readonly SweepAxis[] Axes = [new("n", 2, 3), SweepAxis.Linear("spread", -0.05, 0.35, 12)];

    [Fact]
    public void BlocksCoverTheGridAndNeedNothingButAnEarlierBlocksFirstPoint() => Gen.Int[1, 40].Array[1, 3].Sample(
        lengths =>
        {
            var grid = new SweepGrid([.. lengths.Select(length => new SweepAxis("x", new double[length]))]);
            (int First, int End)[] blocks = [.. grid.Blocks()];
            HashSet<int> starts = [-1];
            Assert.Equal([.. blocks.Select(each => each.First), grid.Count], [0, .. blocks.Select(each => each.End)]);
            foreach ((int first, int end) in blocks)
            {
                Assert.InRange(end - first, 1, Math.Max(Math.Sqrt(grid.Count) / 2, 1));
                Assert.True(starts.Contains(grid.NeighbourOf(first)) && starts.Add(first));
                Assert.DoesNotContain(
                    Enumerable.Range(first + 1, end - first - 1),
                    index => grid.NeighbourOf(index) < first || grid.NeighbourOf(index) >= index);
            }
        },
        seed: "0000000000001",
        threads: 1);

    [Theory]
    [InlineData(null, 2)]
    [InlineData(Method.Form, 5)]
    [InlineData(Method.MeanValue, 3)]
    [InlineData(Method.Importance, 3)]
    [InlineData(Method.Line, 14)]
    public void EveryBitOfEveryPointIsTheSameOnAnyNumberOfRanks(Method? method, int size)
    {
        using var ranks = new LocalRanks(size);
        var options = new AnalysisOptions { TargetCov = 0.05, MaxSamples = 50_000, Seed = 5, Threads = 1 };

        SweepResult shared = Reliability.Sweep(Members, Axes, method, options with { Cluster = ranks.Cluster });

        AssertSame(Reliability.Sweep(Members, Axes, method, options), shared);
        Assert.InRange(ranks.Cluster.Traffic.Points, 1, shared.Points.Count - 1);
        Assert.InRange(shared.Points.Count(point => point.Pf > 0), 10, 20);
    }

    [Fact]
    public void APointWithALongStageIsSampledByAllRanks()
    {
        using var ranks = new LocalRanks(3);
        SweepAxis[] axes = [new("spread", 0.2, 0.3)];
        var options = new AnalysisOptions { Samples = 60_000_000, Threads = 1 };

        SweepResult shared =
            Reliability.Sweep(Members, axes, Method.Importance, options with { Cluster = ranks.Cluster });

        AssertSame(Reliability.Sweep(Members, axes, Method.Importance, options with { Threads = 2 }), shared);
        Assert.True(ranks.Cluster.Traffic is { Points: 0, Chunks: > 0 });
    }

    [Fact]
    public void WithACheckpointRankZeroKeepsTheSampledPoints()
    {
        using var scratch = new Scratch();
        using var ranks = new LocalRanks(2);
        var options = new AnalysisOptions { Samples = 4096, Checkpoint = scratch.PathOf("sweep.ckpt") };

        Reliability.Sweep(Members, Axes, Method.Crude, options with { Cluster = ranks.Cluster });

        Assert.Equal(20 * 4096, Reliability.Sweep(Members, Axes, Method.Crude, options).Run.ResumedSamples);
    }

    [Fact]
    public void ACancelledSweepKeepsWholePointsAndFreesItsRanks()
    {
        using var cancellation = new CancellationTokenSource();
        using var ranks = new LocalRanks(3);
        ranks.Tamper = message =>
        {
            if (message[0] == (byte)Message.Answer)
            {
                cancellation.CancelAfter(50);
            }

            return message;
        };
        SweepAxis[] axes = [SweepAxis.Linear("spread", 0.1, 0.3, 20_000)];
        var options = new AnalysisOptions { Cluster = ranks.Cluster };

        SweepResult sweep = Reliability.Sweep(Members, axes, Method.Form, options, cancellation.Token);

        Assert.Equal((Status.Interrupted, 20_000), (sweep.Status, sweep.Points.Count));
        Assert.Equal("not-run", sweep.Points[^1].Warnings.Single().Code);
        Assert.All(sweep.Points.Where(point => point.Status == Status.Ok), point => Assert.NotNull(point.Beta));
        Assert.Equal(Status.Ok, Reliability.Sweep(Members, [new("n", 2, 3, 4)], Method.Form, options).Status);
    }

    private static void AssertSame(SweepResult alone, SweepResult shared)
    {
        Assert.Equal((alone.Status, alone.Calls), (shared.Status, shared.Calls));
        Assert.Equal(alone.Points.Sum(point => point.Analysis.Calls), alone.Calls);
        Assert.Equal(alone.Points.Select(RecordCodec.BytesOf), shared.Points.Select(RecordCodec.BytesOf));
    }
}
