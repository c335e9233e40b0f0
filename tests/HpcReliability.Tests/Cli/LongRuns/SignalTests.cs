using HpcReliability.Execution.Checkpoints;
using static HpcReliability.Tests.Support.LongModels;
using static HpcReliability.Tests.Support.RunningTool;

namespace HpcReliability.Tests.Cli.LongRuns;

public sealed class SignalTests : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly string checkpoint;
    private readonly string[] crude;

    public SignalTests()
    {
        checkpoint = scratch.PathOf("run.ckpt");
        crude = Arguments("run --method crude --threads 1", scratch.Write("margin.toml", Margin));
    }

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("INT")]
    [InlineData("TERM")]
    public void ASignalSavesAndPrintsTheEstimateSoFar(string signal)
    {
        using var tool = new RunningTool([.. Tool, .. crude, "--samples", Endless, "--checkpoint", checkpoint]);
        tool.WaitForFile(checkpoint);
        Signal(signal, tool.Id);
        ToolOutput stopped = tool.Finish();

        Assert.Equal((130, "interrupted"), (stopped.Exit, stopped["status"].GetString()));
        ResultSchema.AssertConforms(stopped);
        Assert.InRange(stopped.Number("pf") / MarginPf - 1, -5 * stopped.Number("cov"), 5 * stopped.Number("cov"));
        Assert.Equal(stopped["samples"].GetInt64(), SavedSamples());
        Assert.Equal(["margin.toml", "run.ckpt"], Directory.GetFiles(scratch.Folder).Select(Path.GetFileName).Order());
    }

    [Fact]
    public void AKilledRunContinuesToTheSameAnswer()
    {
        using (var tool = new RunningTool([.. Tool, .. crude, "--samples", Endless, "--checkpoint", checkpoint]))
        {
            tool.WaitForFile(checkpoint);
            ToolOutput rival = Hpcrel.Run([.. crude, "--checkpoint", checkpoint]);
            Assert.Equal(3, rival.Exit);
            Assert.Contains("Another run is using it", rival.Error);
            Signal("KILL", tool.Id);
            Assert.Equal("", tool.Finish().Out);
        }

        long saved = SavedSamples();
        string[] command = [.. crude, "--samples", $"{saved + 1_234_567}"];
        ToolOutput resumed = Hpcrel.Run([.. command, "--checkpoint", checkpoint]);
        Assert.Equal(saved, resumed["run.resumed_samples"].GetInt64());
        Assert.Equal(Hpcrel.Run(command).OutsideRun, resumed.OutsideRun);
    }

    [Fact]
    public void CtrlCEndsAProcessThatWaitsForItsModel()
    {
        using var tool = new RunningTool([.. Tool, "verify", "-"]);

        // More than a pipe holds, so that the tool is reading by the time this returns.
        tool.Input.Write([.. Enumerable.Repeat((byte)'\n', 200_000)]);
        tool.Input.Flush();
        Signal("INT", tool.Id);
        Assert.Equal(new ToolOutput(130, "", ""), tool.Finish());
    }

    private long SavedSamples()
    {
        using FileStream file = File.OpenRead(checkpoint);
        return Assert.Single(CheckpointFormat.Decode(file, checkpoint).Stages).Sums.Samples;
    }
}
