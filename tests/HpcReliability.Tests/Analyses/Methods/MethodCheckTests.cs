using HpcReliability.Analyses.Methods;
using HpcReliability.Execution;
using HpcReliability.Tests.Modeling;
using static HpcReliability.Tests.Support.StandardModels;

namespace HpcReliability.Tests.Analyses.Methods;

public class MethodCheckTests
{
    // Nearly all of Pf lies in the band, to which neither the slope of g nor the steps of a line lead.
    private const string Band = "6 - b - if(abs(a - 5) < 0.02, 8, 0)";

    private static readonly AnalysisOptions Rough = new() { TargetCov = 0.1, MaxSamples = 500_000, Threads = 1 };

    [Theory]
    [InlineData(Method.Line)]
    [InlineData(Method.Subset)]
    [InlineData(Method.CrossEntropy)]
    public void AnEstimateBelowTheProvedBoundsIsDoubtful(Method method)
    {
        MethodResult result = Reliability.Run(Standard([Band]), method, Rough);
        Assert.Equal(Status.Doubtful, result.Status);
        Assert.Contains(result.Warnings, warning => warning.Code == WarningCodes.ProofDisagrees);
        double pf = Tail(6) + (Tail(4.98) - Tail(5.02)) * (Tail(-2) - Tail(6));
        Assert.InRange(pf, result.Proof.PfBounds.Value.Lower, result.Proof.PfBounds.Value.Upper);
    }

    /// <summary>Pf is Phi(-4) in both. Only with few variables is the cover tight enough to sample.</summary>
    [Theory]
    [InlineData(4, 0.75, "not proved safe")]
    [InlineData(4, 1.25, "not proved safe")]
    [InlineData(4, 1, null)]
    [InlineData(25, 0.75, "design points")]
    [InlineData(25, 1.25, null)]
    [InlineData(25, 1, null)]
    public void OtherSamplesContradictWhatTheBoundsAllow(int variables, double factor, string? evidence)
    {
        Model model = Over(variables, $"4 - sum(u) / sqrt({variables})");
        MethodResult result = Checked(model, Sampled(factor * Tail(4)));
        Assert.Equal(evidence is null ? Status.Ok : Status.Doubtful, result.Status);
        Assert.Equal(evidence is null ? [] : [WarningCodes.CheckDisagrees], result.Warnings.Select(each => each.Code));
        Assert.All(result.Warnings, warning => Assert.Contains(evidence, warning.Message));
    }

    [Fact]
    public void ACornerOfManyConditionsIsProbed()
    {
        Model model = Over(30, "min(max(k = 1..5, 2.5 - u[k]), 7.5 - sum(u) / sqrt(30))");
        MethodResult result = Checked(model, Sampled(Math.Pow(Tail(2.5), 5) / 2));
        Assert.Equal(Status.Doubtful, result.Status);
    }

    [Theory]
    [MemberData(nameof(MethodTests.Sampling), MemberType = typeof(MethodTests))]
    public void TheNumbersAndCallsAreTheMethodsAlone(Method method)
    {
        Model model = Standard(["2.5 - a - 0.1 * b^2"]);
        using var context = new RunContext(Rough);
        Estimate alone = MethodRun.Execute(context, model, method).Estimate;
        MethodResult result = Reliability.Run(model, method, Rough);
        Assert.Equal(
            (Status.Ok, alone.Pf, alone.Samples, context.Budget.Calls, method == Method.Crude),
            (result.Status, result.Pf, result.Estimate.Samples, result.Calls, result.Proof.Covered));
    }

    [Fact]
    public void ADelegateIsNotCalled()
    {
        long calls = 0;
        Model model = new ModelBuilder().Variable("a", Distribution.Normal(0, 1))
            .LimitState("g", x => 3 - x[0] + 0 * Interlocked.Increment(ref calls)).Build();
        MethodResult result = Checked(model, Sampled(Tail(5)));
        Assert.Equal((0, Status.Ok, null), (calls, result.Status, result.Proof.PfBounds));
    }

    [Fact]
    public void AnInterruptionLeavesTheResultAsItIs()
    {
        using var context = new RunContext(Rough, new CancellationToken(canceled: true));
        MethodResult result = MethodCheck.Apply(context, Standard(["3 - a"]).Compiled, Sampled(Tail(5)));
        Assert.Equal((0, Status.Ok, null), (context.Budget.Calls, result.Status, result.Proof.PfBounds));
    }

    [Fact]
    public void ProveNarrowsTheBounds()
    {
        double Width(bool prove) =>
            Reliability.Run(Standard(["4 - a - b"]), Method.Importance, Rough with { Prove = prove }).Proof.PfBounds
                is var (lower, upper) ? upper - lower : 1;

        Assert.InRange(Width(prove: true), 0, Width(prove: false) / 4);
    }

    [Theory]
    [InlineData(Method.Form, "3 - a + 4 * b^2", "too high")]
    [InlineData(Method.MeanValue, "3 - a - b^2", "too low")]
    [InlineData(Method.Form, "3 - a + 0.1 * b^2", null)]
    public void AnApproximationThatIsFarOffGetsANote(Method method, string g, string? how)
    {
        MethodResult result = Reliability.Run(Standard([g]), method, Rough with { Prove = true });
        Warning[] notes = [.. result.Warnings.Where(warning => warning.Code == WarningCodes.ProofDisagrees)];
        Assert.Equal((Status.Ok, how is null ? 0 : 1), (result.Status, notes.Length));
        Assert.All(notes, note => Assert.Contains(how, note.Message));
    }

    [Fact]
    public void AFailureNearerThanTheDesignPointGetsANote()
    {
        MethodResult farther = Reliability.Run(ModelProbe.OfFormula("3.1 - x"), Method.Form);
        MethodResult result = Checked(ModelProbe.OfFormula("3 - x"), farther);
        Assert.Equal(Status.Ok, result.Status);
        Assert.Contains("missed the nearest", Assert.Single(result.Warnings).Message);
    }

    [Theory]
    [InlineData("run - --method importance", true)]
    [InlineData("run - --method form", true)]
    [InlineData("verify -", false)]
    public void TheTextSaysWhatIsUnchecked(string command, bool isUnchecked)
    {
        ToolOutput output = Hpcrel.Pipe(StandardText(["3 - a"]), [.. command.Split(' '), "--cov", "0.1"]);
        Assert.Equal((0, isUnchecked), (output.Exit, output.Out.Contains("is unchecked: 'hpcrel verify'")));
    }

    [Fact]
    public void TheToolGivesTheProofAndTheExitCodeOfADoubt()
    {
        ToolOutput output =
            Hpcrel.Pipe(StandardText([Band]), "run", "-", "--method", "line", "--cov", "0.1", "--format", "json");
        Assert.Equal("doubtful", output["status"].GetString());
        Assert.NotEqual(0, output.Exit);
        Assert.InRange(output.Number("pf"), 0, output.Number("proof.pf_bounds.0"));
    }

    private static Model Over(int variables, string g) => Model.Parse($$"""
        variables."u[1..{{variables}}]" = { dist = "normal", mean = 0, sd = 1 }
        limit_states.g = "{{g}}"
        """);

    private static MethodResult Sampled(double pf) =>
        MethodRun.ResultOf(Estimates.With(new Estimate { Samples = 100_000 }, pf, 0.01, Estimates.Z95));

    private static MethodResult Checked(Model model, MethodResult result)
    {
        using var context = new RunContext(Rough with { Prove = result.Estimate is null });
        return MethodCheck.Apply(context, model.Compiled, result);
    }
}
