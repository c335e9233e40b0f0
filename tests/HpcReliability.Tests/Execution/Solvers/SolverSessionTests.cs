using CsCheck;
using HpcReliability.Execution.Solvers;
using HpcReliability.Tests.Support;

namespace HpcReliability.Tests.Execution.Solvers;

/// <summary>Solvers that are delegates: batches, the budget and kept calls.</summary>
public sealed class SolverSessionTests
{
    private static readonly Model Bar = Model.Load(SolverModels.Bar);

    [Fact]
    public void ALineGivesItsNumbersBackExactly() => Gen.Double.Array[1, 6].Sample(
        numbers => Assert.Equal(numbers, NumberLine.Read(NumberLine.Of(numbers))), seed: "0000000000001", threads: 1);

    [Theory]
    [InlineData(" 1.5 , -2e3\r", "1.5,-2000")]
    [InlineData("0.15D+01\t2", "1.5,2")]
    [InlineData("-nan,NaN,Inf", "nan,nan,inf")]
    [InlineData("1,,2", "refused")]
    [InlineData("[1.5, 2]", "refused")]
    [InlineData("1.5 mm", "refused")]
    public void LinesAreReadAsSolversPrintThem(string line, string expected) =>
        Assert.Equal(expected, NumberLine.Read(line) is { } numbers ? NumberLine.Of(numbers) : "refused");

    [Theory]
    [InlineData("python3  'my frame.py' --tag=\"a;b\"", "python3|my frame.py|--tag=a;b")]
    [InlineData(@"C:\fe\run.exe my\ deck '' $HOME", @"C:\fe\run.exe|my deck||$HOME")]
    public void ACommandIsSplitWithoutAShell(string command, string words) =>
        Assert.Equal(words, string.Join('|', CommandWords.Split(command)));

    [Fact]
    public void DifferencesCopeWithFiveDigits()
    {
        // The output lies just above a power of ten, where five digits are coarsest, and scatters by 4%.
        ModelBuilder builder = new ModelBuilder().External("fe", ["a", "b", "c"], ["y"]).LimitState("g", "1.12 - y");
        Array.ForEach(["a", "b", "c"], name => builder.Variable(name, Distribution.Normal(0, 1)));
        var solver = Solver.Of(x =>
            [SolverModels.FiveDigits(1 + 0.04 * (0.6 * x[0] + 0.8 * x[1] + 0.05 * x[2] * x[2]))]);

        MethodResult result = Reliability.Run(builder.Build(), Method.Sorm, SolverModels.With(solver, "fe"));

        Assert.Equal(3, result.Form!.Beta!.Value, 3e-3);
        Assert.Equal(0.1, result.Sorm!.Curvatures[0], 0.02);
        Assert.Equal(0, result.Sorm.Curvatures[1], 0.02);
    }

    [Fact]
    public void AStencilIsOneBatch()
    {
        List<int> sizes = [];
        var solver = Solver.OfBatches(batch =>
        {
            sizes.Add(batch.Length);
            return Array.ConvertAll(batch, SolverModels.Solve);
        });

        MethodResult result = Reliability.Run(Bar, Method.Form, SolverModels.With(solver));

        Assert.Equal([1, 4], sizes[..2]);
        Assert.Equal(sizes.Sum(), result.SolverCalls);
    }

    [Fact]
    public void ADelegateRunsInParallelOnlyWhenAsked()
    {
        using var both = new CountdownEvent(2);
        int calls = 0;
        Model model = new ModelBuilder().Variable("a", Distribution.Normal(0, 1)).LimitState("g", x =>
        {
            // The first two samples wait for each other.
            if (Interlocked.Increment(ref calls) <= 2 && !both.Signal())
            {
                Assert.True(both.Wait(TimeSpan.FromMinutes(1)));
            }

            return 1 - x[0];
        }).Build();

        AnalysisOptions plain = new() { Samples = 100 }, costly = plain with { MaxCalls = 100, SolverJobs = 2 };
        MethodResult parallel = Reliability.Run(model, Method.Crude, costly);
        Assert.Equal((100, 100), (calls, parallel.SolverCalls));

        MethodResult released = Reliability.Run(model, Method.Crude, plain);
        Assert.Equal((parallel.Pf, null), (released.Pf, released.SolverCalls));
        Assert.Equal((0.005, 0.05), (plain.TargetCov, costly.TargetCov));
    }

    [Theory]
    [InlineData(Method.Form, 9)]
    [InlineData(Method.Crude, 300)]
    [InlineData(Method.Importance, 300)]
    [InlineData(Method.Subset, 300)]
    [InlineData(Method.Line, 300)]
    [InlineData(Method.CrossEntropy, 300)]
    public void NoMethodOverrunsItsBudgetOrCountsWhatItCouldNotAsk(Method method, int budget)
    {
        int calls = 0;
        AnalysisOptions options = SolverModels.With(Solver.Of(x =>
        {
            calls++;
            return SolverModels.Solve(x);
        }));
        Model model = Model.Parse("undefined = 'fails'\n" + File.ReadAllText(SolverModels.Bar));

        MethodResult result = Reliability.Run(model, method, options with { MaxCalls = budget });

        Assert.Equal((Status.Doubtful, WarningCodes.CallLimit), (result.Status, result.Warnings[0].Code));
        Assert.Equal(calls, result.SolverCalls);
        Assert.InRange(calls, 0, budget);
        Assert.Equal(0, result.Estimate?.Undefined ?? 0);
    }

    [Fact]
    public void OneSolverMayFeedAnother()
    {
        Model model = new ModelBuilder().Variable("x[i = 1..2]", Distribution.Normal(0, 1))
            .External("second", ["heat[2]"], ["y"]).External("first", ["x"], ["heat[i = 1..2]"])
            .LimitState("g", "10 - y - heat[1]").Build();
        Dictionary<string, Solver> solvers = new()
        {
            ["first"] = Solver.Of(x => [3 * x[0], 2 * x[1]]),
            ["second"] = Solver.Of(x => [2 * x[0]]),
        };

        Assert.Equal(2, Reliability.Run(model, Method.Form, new() { Solvers = solvers }).Beta!.Value, 1e-6);
    }

    [Fact]
    public void ADesignMeetsItsTargetInFewCalls()
    {
        var goal = new DesignGoal("area", 3.8) { Basis = DesignBasis.FormOnly };
        DesignResult design = Reliability.Design(Bar, goal, SolverModels.With(Solver.Of(SolverModels.Solve)));

        Assert.Equal(3.8, SolverModels.StiffnessBeta(design.Value!.Value), 3e-3);
        Assert.InRange(design.SolverCalls!.Value, 1, 300);
    }

    [Theory]
    [InlineData("\t200", "\t100", "is damaged in line")]
    [InlineData("hpcrel solver calls", "something else", "does not hold the calls of a solver")]
    public void AChangedCheckpointIsRefusedAndLeftAlone(string old, string changed, string message)
    {
        using var scratch = new Scratch();
        AnalysisOptions options = Kept(scratch);
        Reliability.Run(Bar, Method.MeanValue, options);
        string text = File.ReadAllText(options.Checkpoint!).Replace(old, changed);
        File.WriteAllText(options.Checkpoint!, text);

        Assert.Contains(message, Assert.Throws<CheckpointException>(() => Reliability.Verify(Bar, options)).Message);
        Assert.Equal(text, File.ReadAllText(options.Checkpoint!));
    }

    [Fact]
    public void CallsOfAnotherTableAreRefused()
    {
        using var scratch = new Scratch();
        Reliability.Run(Bar, Method.MeanValue, Kept(scratch));
        Model swapped = Model.Parse(File.ReadAllText(SolverModels.Bar).Replace("\"E\", \"load\"", "\"load\", \"E\""));

        Assert.Throws<CheckpointException>(() => Reliability.Verify(swapped, Kept(scratch)));
    }

    [Theory]
    [InlineData("inputs = ['a']\noutputs = ['y']\ncommand = 'ls'", "8: a model never names a program")]
    [InlineData("inputs = ['b']\noutputs = ['y']", "6: unknown name 'b'")]
    [InlineData("inputs = ['y']\noutputs = ['y']", "7: the definitions are circular")]
    [InlineData("inputs = ['a']\noutputs = ['y', 'a']", "7: the name 'a' is already taken")]
    [InlineData("inputs = ['a']\noutput = ['y']", "7: unknown key 'output'")]
    [InlineData("inputs = []\noutputs = ['y']", "5: the solver 'fe' needs 'inputs'")]
    [InlineData("inputs = [['a']]\noutputs = ['y']", "6: inputs must be a list of names")]
    [InlineData("inputs = ['a']\noutputs = ['y[i = 1..n]']", "7: the outputs 'y' need a range of plain numbers")]
    public void ABadTableGetsOneErrorWithItsLine(string table, string message)
    {
        string text = "[variables]\na = { dist = 'normal', mean = 0, sd = 1 }\n[limit_states]\ng = '3 - y'\n"
            + $"[external.fe]\n{table}";

        ModelError error = Assert.Single(Assert.Throws<ModelException>(() => Model.Parse(text, "m")).Errors);

        Assert.StartsWith($"m:{message}", error.ToString());
    }

    private static AnalysisOptions Kept(Scratch scratch) =>
        SolverModels.With(Solver.Of(SolverModels.Solve)) with { Checkpoint = scratch.PathOf("kept") };
}
