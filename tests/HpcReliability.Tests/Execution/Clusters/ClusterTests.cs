using CsCheck;
using HpcReliability.Execution;
using HpcReliability.Execution.Clusters;
using HpcReliability.Jobs;
using HpcReliability.Sampling.Lines;
using HpcReliability.Sampling.MarkovChains;
using HpcReliability.Sampling.Quasi;

namespace HpcReliability.Tests.Execution.Clusters;

public sealed class ClusterTests
{
    private static readonly Model Frame = Model.Parse(LongModels.Frame);

    private static readonly SamplingJob Crude = new(Frame.Compiled, Mixture.Standard, 7, 3);

    [Theory]
    [InlineData("weighted", 700_001)]
    [InlineData("lines", 17_000)]
    [InlineData("quasi", 40_000)]
    [InlineData("subset", 12)]
    public void EveryChunkComesBackOnceAndInOrder(string kind, long most)
    {
        Stage stage = kind switch
        {
            "weighted" => new WeightedStage(Crude with { Density = Uneven(), Events = Frame.Compiled.Modes }),
            "lines" => new LineStage(Crude, [[-0.6, 0.8, 0], [0, 0.6, 0.8]], [3.5, 4]),
            "quasi" => new QuasiStage(
                Crude with { Events = Frame.Compiled.Modes },
                QuasiSearch.WithLines(new(QuasiPlan.Stratified(Uneven().Components, -8), [0, 0.6, 0.8]), -8).Sized(64)),
            _ => new SubsetStage(Crude, [new(5, 0.6), new(3, 0.4), new(0, 0.3)], 64, -8),
        };
        using var context = new RunContext(new AnalysisOptions { Threads = 2 });
        Gen.Select(Gen.Int[2, 6], Gen.Long[most / 2, most]).Sample(
            (size, samples) =>
            {
                long limit = kind == "quasi" ? stage.Limit(new StopRule(null, samples)) : samples;
                using var ranks = new LocalRanks(size);

                // A stage that is given up with slices in hand must not leak into the next.
                var other = new WeightedStage(Crude);
                new SharedStage(ranks.Cluster, context, other, 0, 1 << 20, 1).Next(1 << 20, 1 << 20);

                List<Sums> shared = SumOn(ranks.Cluster, context, stage, limit);
                Sums[] alone = stage.Sum(context, stage.Batch(0, limit, 1, limit), limit);
                Assert.Equal(alone.Select(sums => sums.Samples), shared.Select(sums => sums.Samples));
                Assert.Equal(alone.SelectMany(sums => sums.Values), shared.SelectMany(sums => sums.Values));
                Assert.Contains(alone, sums => sums.Failures > 0);
                Assert.True(ranks.Cluster.Traffic.Chunks > 0);
            },
            seed: "0N0XIzNsQ0O2", iter: 3, threads: 1);
    }

    [Fact]
    public void ARunOfAFewChunksSendsNothing()
    {
        using var ranks = new LocalRanks(3);
        Reliability.Run(Frame, Method.Crude, new() { Samples = 8000, Threads = 1, Cluster = ranks.Cluster });
        Assert.Equal(0, ranks.Cluster.Traffic.Messages);
    }

    [Fact]
    public void AWorkerOfAnotherBuildIsAFaultThatLosesNoSamples()
    {
        using var scratch = new Scratch();
        using var ranks = new LocalRanks(2);
        ranks.Tamper = message => message is [(byte)Message.Setup, var length, _, .. var rest]
            ? [(byte)Message.Setup, length, (byte)'?', .. rest]
            : message;
        var options = new AnalysisOptions { Samples = long.MaxValue / 2, Checkpoint = scratch.PathOf("run.ckpt") };

        var fault = Assert.Throws<IOException>(
            () => Reliability.Run(Frame, Method.Crude, options with { Cluster = ranks.Cluster }));
        Assert.Matches("^Rank 1 failed on .*another build", fault.Message);
        Assert.Equal(4096, Reliability.Run(Frame, Method.Crude, options with { Samples = 4096 }).Run.ResumedSamples);
    }

    [Fact]
    public void AThousandRanksEachGetThreeSlicesOfASecond()
    {
        const double Rate = 1e8;
        var silence = new Silence(1000);
        using var context = new RunContext(new AnalysisOptions { Threads = 1 }, new CancellationToken(canceled: true));
        var stage = new WeightedStage(Crude);
        new SharedStage(new Cluster(silence, () => { }), context, stage, 0, long.MaxValue, Rate).Next(1e15, 1e15);

        long[] sizes = [.. silence.Sent.Where(message => (Message)message[0] == Message.Slice)
            .Select(slice => BitConverter.ToInt64(slice, 9) - BitConverter.ToInt64(slice, 1))];
        Assert.Equal(3 * 999, sizes.Length);
        Assert.All(sizes, size => Assert.InRange(size / Rate, 1, 1.05));
    }

    [Fact]
    public void ASilentWorkerIsGivenUp()
    {
        var cluster = new Cluster(new Silence(2), () => { }) { Patience = TimeSpan.FromMilliseconds(10) };
        using var context = new RunContext(new AnalysisOptions { Threads = 1 });
        var fault = Assert.Throws<IOException>(() => SumOn(cluster, context, new WeightedStage(Crude), 2_000_000, 1e8));
        Assert.StartsWith("Rank 1 has not answered", fault.Message);
    }

    /// <summary>Its shares do not sum to exactly 1 after scaling, so that scaling them again would show.</summary>
    private static Mixture Uneven() => new(
        [
            Component.Dense(0.3, [-2, 3, 0], [1, 1.2, 1], [new PrincipalAxis([0.6, 0.8, 0], 0.8)]),
            Component.Around([-2, 1, 3], 0.1),
            Component.Standard(0.7),
        ],
        -9);

    private static List<Sums> SumOn(Cluster cluster, RunContext context, Stage stage, long limit, double rate = 1)
    {
        var shared = new SharedStage(cluster, context, stage, 0, limit, rate);
        var sums = new List<Sums>();
        while (sums.Sum(chunk => chunk.Samples) < limit)
        {
            sums.AddRange(shared.Next(limit, limit));
        }

        return sums;
    }

    private sealed class Silence(int size) : IMessenger
    {
        public int Size => size;

        public List<byte[]> Sent { get; } = [];

        public void Send(int rank, byte[] message) => Sent.Add(message);

        public (int Rank, byte[] Message)? TryReceive() => null;
    }
}
