using static HpcReliability.Tests.Support.LongModels;

namespace HpcReliability.Tests.Cli.LongRuns;

/// <summary>Outputs that are full, closed or slow.</summary>
public sealed class NothingLostTests : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly string model;

    public NothingLostTests() => model = scratch.Write("margin.toml", Margin);

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void AFullLogCostsNoResult()
    {
        ToolOutput output = Shell(
            "\"$@\" --export-failures \"$0\" 2>/dev/full", scratch.PathOf("failed.csv"), "--method=crude", "--cov=0.1");

        Assert.Equal(0, output.Exit);
        Assert.StartsWith("RESULT: Pf = ", output.Out);
    }

    [Fact]
    public void AnOutputThatFailsCostsNoOther()
    {
        string failures = scratch.PathOf("failures.csv");
        ToolOutput output = Shell(
            "\"$@\" --report /dev/full --export-failures \"$0\" >/dev/full", failures, "--method=crude", "--cov=0.1");

        Assert.Equal(3, output.Exit);
        Assert.Contains("Cannot write /dev/full", output.Error);
        Assert.InRange(File.ReadLines(failures).Count(), 100, 1000);
    }

    [Fact]
    public void ANamedPipeIsWrittenToAndStaysAPipe()
    {
        ToolOutput output = Shell(
            "mkfifo \"$0\"; \"$@\" --report \"$0\" >/dev/null & cat \"$0\"; wait; test -p \"$0\"",
            scratch.PathOf("pipe"), "--method=mean-value");

        Assert.Equal(0, output.Exit);
        Assert.EndsWith("</html>", output.Out.TrimEnd());
    }

    [Fact]
    public void CtrlCEndsTheWaitForAPipeThatNobodyReads()
    {
        string pipe = scratch.PathOf("pipe"), report = scratch.PathOf("report.html");
        RunningTool.Run("mkfifo", pipe);
        using var tool = new RunningTool([
            .. RunningTool.Tool, "run", model, "--method=crude", "--cov=0.1", "--report", report,
            "--export-failures", pipe]);
        tool.WaitForFile(report);

        RunningTool.Signal("INT", tool.Id);
        ToolOutput output = tool.Finish();

        Assert.Equal(130, output.Exit);
        Assert.StartsWith("RESULT: Pf = ", output.Out);
    }

    private ToolOutput Shell(string script, string path, params string[] options) =>
        RunningTool.Run(["sh", "-c", script, path, .. RunningTool.Tool, "run", model, .. options]);
}
