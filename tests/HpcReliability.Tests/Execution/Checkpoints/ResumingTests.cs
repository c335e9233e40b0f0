using CsCheck;
using HpcReliability.Execution;
using HpcReliability.Jobs;
using static HpcReliability.Tests.Support.LongModels;

namespace HpcReliability.Tests.Execution.Checkpoints;

public sealed class ResumingTests : IDisposable
{
    private readonly Scratch scratch = new();

    private string Checkpoint => scratch.PathOf("run.ckpt");

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("verify", "--cov 0.01", "--cov 0.004")]
    [InlineData("verify", "--samples 100001", "--samples 300000")]
    [InlineData("run --method cross-entropy", "--cov 0.01", "--cov 0.004")]
    [InlineData("run --method line", "--samples 9000", "--samples 14000")]
    [InlineData("run --method quasi-line", "--samples 8192", "--samples 14000")]
    [InlineData("run --method subset", "--samples 5e6", "--samples 6e6")]
    [InlineData("system", "--cov 0.01", "--cov 0.004")]
    [InlineData("sensitivity", "--cov 0.02", "--cov 0.01")]
    [InlineData("sweep --vary size=2:2.2:2", "--cov 0.02", "--cov 0.01")]
    [InlineData("design --solve size --beta 4", "--cov 0.02", "--cov 0.01")]
    public void AFinishedRunIsExtendedToTheAnswerOfAnUnbrokenOne(string command, string first, string then)
    {
        string[] arguments = Arguments(command, scratch.Write("frame.toml", Frame));
        Hpcrel.Run([.. arguments, .. first.Split(' '), "--checkpoint", Checkpoint, "--threads", "1"]);
        ToolOutput extended = Hpcrel.Run([.. arguments, .. then.Split(' '), "--checkpoint", Checkpoint]);

        Assert.Equal(Hpcrel.Run([.. arguments, .. then.Split(' ')]).OutsideRun, extended.OutsideRun);
        Assert.True(extended.Number("run.resumed_samples") > 0);
    }

    [Fact]
    public void ARunThatIsCutShortAgainAndAgainEndsAsAnUnbrokenOne()
    {
        string[] arguments = Arguments("system --cov 0.001", scratch.Write("frame.toml", Frame));
        ToolOutput unbroken = Hpcrel.Run(arguments), last;
        int milliseconds = 4;
        do
        {
            milliseconds += milliseconds / 2;
            last = Hpcrel.Run([.. arguments, "--checkpoint", Checkpoint, "--time-limit", $"{milliseconds}e-3"]);
        }
        while (last.Number("run.seconds") >= milliseconds / 1e3);

        Assert.Equal(unbroken.OutsideRun, last.OutsideRun);
    }

    [Fact]
    public void ARunThatIsInterruptedBeforeItSamplesKeepsAndShowsWhatWasSaved()
    {
        Model model = Model.Parse(Frame);
        var options = new AnalysisOptions { Checkpoint = Checkpoint };
        Estimate saved = Reliability.Verify(model, options).Estimate;
        byte[] before = File.ReadAllBytes(Checkpoint);

        Verification stopped = Reliability.Verify(model, options, new CancellationToken(canceled: true));
        Assert.Equal((Status.Interrupted, saved.Pf), (stopped.Status, stopped.Estimate.Pf));
        Assert.Equal(before, File.ReadAllBytes(Checkpoint));
    }

    [Fact]
    public void AnyOrderOfSampleCountsGivesExactlyWhatIsAsked()
    {
        Model model = Model.Parse(Margin);
        Gen.Long[1, 600_000].Array[4].Sample(
            counts =>
            {
                File.Delete(Checkpoint);
                foreach (long count in counts)
                {
                    var options = new AnalysisOptions { Samples = count };
                    Estimate fresh = Reliability.Run(model, Method.Importance, options).Estimate!;
                    options = options with { Checkpoint = Checkpoint };
                    Estimate resumed = Reliability.Run(model, Method.Importance, options).Estimate!;
                    Assert.Equal((count, fresh.Pf, fresh.Cov), (resumed.Samples, resumed.Pf, resumed.Cov));
                    Assert.Equal(fresh.History, resumed.History);
                }

                var longest = new AnalysisOptions { Samples = counts.Max(), Checkpoint = Checkpoint };
                long kept = Reliability.Run(model, Method.Importance, longest).Run.ResumedSamples;
                Assert.InRange(counts.Max() - kept, 0, 8191);
            },
            seed: "0N0XIzNsQ0O2", iter: 8, threads: 1);
    }

    [Theory]
    [InlineData(1_000_000, false)]
    [InlineData(50_000_000, true)]
    public void SumsOfTwoDensitiesAreNeverMixed(long saved, bool isKept)
    {
        // As if another machine had found the design point one bit away.
        const double Here = 1.2, There = 1.2000000000000002;
        Model model = Model.Parse(Margin);
        var messages = new List<string>();
        Sample(There, saved, Checkpoint);
        SamplingRun resumed = Sample(Here, saved + 50_000, Checkpoint);

        double followed = isKept ? There : Here;
        Assert.Equal(followed, resumed.Job.Density.Components[0].Mean[1]);
        Assert.Equal(Sample(followed, saved + 50_000, null).Sums.Values, resumed.Sums.Values);
        Assert.Equal(isKept, messages.Exists(message => message.Contains("keeps to the saved way")));

        SamplingRun Sample(double shift, long samples, string? checkpoint)
        {
            var options = new AnalysisOptions { Checkpoint = checkpoint, Log = messages.Add };
            using RunContext context = RunContext.For("verify", null, model, options, default);
            var density = new Mixture([Component.Around([-2.4, shift], 1)], -5);
            return Sampler.Run(context, new SamplingJob(model.Compiled, density, 1, 0), new StopRule(null, samples));
        }
    }

    [Fact]
    public void ADelegateIsNotCalledAgainAndNotMistakenForAnother()
    {
        int calls = 0;
        var options = new AnalysisOptions { Samples = 2048, Checkpoint = Checkpoint };
        double? first = Reliability.Run(WithResistance(1), Method.Crude, options).Pf;
        calls = 0;

        Assert.Equal(first, Reliability.Run(WithResistance(1), Method.Crude, options).Pf);
        Assert.InRange(calls, 0, 10);
        Assert.Throws<CheckpointException>(() => Reliability.Run(WithResistance(2), Method.Crude, options));

        Model WithResistance(double resistance) => new ModelBuilder()
            .Variable("load", Distribution.Normal(0, 1))
            .LimitState("g", x =>
            {
                calls++;
                return resistance - x[0];
            })
            .Build();
    }
}
