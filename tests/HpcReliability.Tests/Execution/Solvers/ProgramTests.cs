using HpcReliability.Tests.Support;

namespace HpcReliability.Tests.Execution.Solvers;

/// <summary>The tool with a real program as its solver.</summary>
public sealed class ProgramTests : IDisposable
{
    private readonly Scratch scratch = new();

    private string Log => scratch.PathOf("calls.log");

    private string[] Asked => [.. File.ReadLines(Log).Select(line => line.Split(' ')[1])];

    private int[] Processes => [.. File.ReadLines(Log).Select(line => int.Parse(line.Split(' ')[0])).Distinct()];

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void BothLimitStatesShareEachCall()
    {
        ToolOutput output = Hpcrel.Run(Form());

        Assert.Equal(0, output.Exit);
        Assert.Equal(SolverModels.StiffnessBeta(), output.Number("form.design_points.0.beta"), 2e-3);
        Assert.Equal(SolverModels.YieldingBeta(), output.Number("form.design_points.1.beta"), 2e-3);
        Assert.Equal(Asked.Length, output.Number("solver_calls"));
        Assert.Equal(Asked.Distinct(), Asked);
        Assert.False(IsAlive(Assert.Single(Processes)));
        ResultSchema.AssertConforms(output);
    }

    [Fact]
    public void CopiesChangeNoAnswer()
    {
        ToolOutput alone = Hpcrel.Run(Form());
        File.Delete(Log);
        ToolOutput shared = Hpcrel.Run([.. Form(), "--solver-jobs", "3"]);

        Assert.Equal(alone.OutsideRun, shared.OutsideRun);
        Assert.InRange(Processes.Length, 2, 3);
        Assert.DoesNotContain(Processes, IsAlive);
    }

    [Theory]
    [InlineData("1")]
    [InlineData("3")]
    public void BatchesChangeNoAnswer(string jobs)
    {
        ToolOutput byLine = Hpcrel.Run(Form());
        int calls = Asked.Length;
        File.Delete(Log);
        ToolOutput batched = Hpcrel.Run([.. Form()[..^2], "--batch-solver", Form()[^1], "--solver-jobs", jobs]);

        Assert.Equal(byLine.OutsideRun, batched.OutsideRun);
        Assert.Equal(calls, Asked.Length);
        string[] heads = File.ReadAllLines($"{Log}.heads");
        Assert.Equal("E,load,area", Assert.Single(heads.Distinct()));
        Assert.InRange(heads.Length, 1, calls - 1);
    }

    [Theory]
    [InlineData("crash", "ended with exit code 7")]
    [InlineData("few", "printed '1.5', which is 1 number instead of 2: sway, stress")]
    [InlineData("rubbish", "printed 'Segment ?[2J fault', which is not a line of numbers")]
    public void AFaultIsToldWithTheInputsAndTheEndOfStandardError(string fault, string message)
    {
        ToolOutput output = Hpcrel.Run(Form($"{fault} 5"));

        Assert.Equal((3, ""), (output.Exit, output.Out));
        Assert.Contains($"The solver 'bar' {message}", output.Error);
        Assert.Contains($"Its inputs: {Asked[4]}", output.Error);
        Assert.Contains("area = 300", output.Error);
        Assert.Contains($"about to show: {fault}", output.Error);
        Assert.DoesNotContain(Processes, IsAlive);
    }

    [Fact]
    public void AnswersOutOfStepGiveNoResult()
    {
        ToolOutput output = Hpcrel.Run(Form("twice 5"));

        Assert.Equal((3, ""), (output.Exit, output.Out));
        Assert.Contains("printed a further line", output.Error);
    }

    [Fact]
    public void ACallHasATimeLimit()
    {
        ToolOutput output = Hpcrel.Run(
            "run", SolverModels.Bar, "--method=form", "--solver=bar=sleep 600", "--solver-timeout=0.05");

        Assert.Equal(3, output.Exit);
        Assert.Contains("gave no answer within 0.05 s", output.Error);
    }

    [Fact]
    public void TheRunsTimeLimitEndsACallInFlight()
    {
        ToolOutput output = Hpcrel.Run(
            "verify", SolverModels.Bar, "--solver=bar=sleep 600", "--time-limit=0.2", "--format=json");

        Assert.Equal((1, 0), (output.Exit, output.Number("solver_calls")));
    }

    [Fact]
    public void AnInterruptLeavesNoChildBehind()
    {
        using var tool = new RunningTool([.. RunningTool.Tool, .. Form("hang 5")]);
        int[] hanging = AwaitHanging(tool);
        RunningTool.Signal("INT", tool.Id);

        Assert.Equal(130, tool.Finish().Exit);
        Assert.DoesNotContain(hanging, IsAlive);
    }

    [Fact]
    public void AKillLosesOnlyTheCallInFlight()
    {
        string[] command = [.. Form("hang 12"), "--checkpoint", scratch.PathOf("kept")];
        using (var tool = new RunningTool([.. RunningTool.Tool, .. command]))
        {
            AwaitHanging(tool);
        }

        File.AppendAllText(scratch.PathOf("kept"), "call\tbar\t1,2");
        ToolOutput resumed = Hpcrel.Run(command);

        Assert.Equal(11, resumed.Number("run.resumed_calls"));
        Assert.Equal([Asked[11]], Asked.GroupBy(line => line).Where(same => same.Count() > 1).Select(same => same.Key));
        Assert.Equal(Hpcrel.Run(Form()).OutsideRun, resumed.OutsideRun);

        int calls = Asked.Length;
        Assert.Equal(resumed.OutsideRun, Hpcrel.Run(command).OutsideRun);
        Assert.Equal(calls, Asked.Length);
    }

    [Fact]
    public void KeptCallsServeAnotherCommandOnlyIfItAnswersAlike()
    {
        string[] kept = ["--checkpoint", scratch.PathOf("kept")];
        ToolOutput first = Hpcrel.Run([.. Form(), .. kept]);
        ToolOutput coarse = Hpcrel.Run([.. Form("coarse 0"), .. kept]);
        ToolOutput alike = Hpcrel.Run([.. Form("same 0"), .. kept]);

        Assert.Equal(2, coarse.Exit);
        Assert.Contains("which gave other answers", coarse.Error);
        Assert.Equal(first.OutsideRun, alike.OutsideRun);
        Assert.Equal(first.Number("solver_calls") + 2, Asked.Length);
    }

    [Fact]
    public void NeitherAModelNorAResultStartsAProgram()
    {
        ToolOutput saved = Hpcrel.Run(Form());
        File.Delete(Log);
        ToolOutput[] refused = [Hpcrel.Run("verify", SolverModels.Bar), Hpcrel.Pipe(saved.Out, "repeat", "-")];

        Assert.All(refused, output => Assert.Equal(2, output.Exit));
        Assert.All(refused, output => Assert.Contains("--solver bar=", output.Error));
        Assert.DoesNotContain("solver.py", saved.Out);
        Assert.False(File.Exists(Log));
        Assert.Equal(0, Hpcrel.Pipe(saved.Out, "repeat", "-", "--solver", SolverModels.Command(Log)).Exit);
    }

    [Theory]
    [InlineData("bar=no-such-program", 3, "Cannot start 'no-such-program' as the solver 'bar'")]
    [InlineData("bar=true", 3, "it must stay running")]
    [InlineData("baar=true", 2, "no table [external] for the solver 'baar'")]
    [InlineData("python3 bar.py", 2, "--solver needs NAME=COMMAND")]
    [InlineData("bar=cd x && ./bar", 2, "No shell reads the command")]
    [InlineData("bar=python3 'bar.py", 2, "not closed")]
    [InlineData("bar=", 2, "names no program")]
    public void ABadCommandIsExplained(string solver, int exit, string message)
    {
        ToolOutput output = Hpcrel.Run("verify", SolverModels.Bar, "--solver", solver);

        Assert.Equal(exit, output.Exit);
        Assert.Contains(message, output.Error);
    }

    // A killed process whose parent is gone may stay listed, as a zombie.
    private static bool IsAlive(int id)
    {
        try
        {
            return !File.ReadAllText($"/proc/{id}/stat").Contains(") Z ");
        }
        catch (IOException)
        {
            return false;
        }
    }

    private int[] AwaitHanging(RunningTool tool)
    {
        tool.WaitForFile($"{Log}.hanging");
        return [.. File.ReadAllText($"{Log}.hanging").Split(' ').Select(int.Parse)];
    }

    private string[] Form(string fault = "") =>
        ["run", SolverModels.Bar, "--method=form", "--format=json", "--solver", SolverModels.Command(Log, fault)];
}
