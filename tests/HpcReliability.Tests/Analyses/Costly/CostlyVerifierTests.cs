using CsCheck;
using HpcReliability.Numerics;
using HpcReliability.Tests.Support;

namespace HpcReliability.Tests.Analyses.Costly;

/// <summary>Verifying in a few hundred calls, against closed forms.</summary>
public sealed class CostlyVerifierTests
{
    private static readonly Model Bar = Model.Load(SolverModels.Bar);
    private static readonly AnalysisOptions OfBar = SolverModels.With(Solver.Of(SolverModels.Solve));

    [Fact]
    public void TwoModesAreVerifiedInFewCalls()
    {
        List<string> asked = [];
        Verification result = Reliability.Verify(Bar, SolverModels.With(Solver.Of(x =>
        {
            asked.Add(string.Join(',', x));
            return SolverModels.Solve(x);
        })));

        AssertRight(SolverModels.BarPf(), result);
        Assert.Equal(SolverModels.StiffnessBeta(), result.Form.DesignPoints[0].Beta, 3e-3);
        Assert.Equal(SolverModels.YieldingBeta(), result.Form.DesignPoints[1].Beta, 3e-3);
        Assert.Equal(WarningCodes.FewCalls, Assert.Single(result.Warnings).Code);
        Assert.Equal(asked.Distinct().Count(), result.SolverCalls);
        Assert.InRange(asked.Count, result.SolverCalls!.Value, 200);
    }

    [Fact]
    public void ADelegateIsCostlyOnceItHasABudget()
    {
        Model model = SolverModels.Normals("a", "b").LimitState("g", x => 4 - x[0] - 0.05 * x[1] * x[1]).Build();
        Verification result = Reliability.Verify(model, new() { MaxCalls = 300, Threads = 1 });

        AssertRight(SolverModels.MeanOver(b => Tail(4 - 0.05 * b * b)), result);
        Assert.Equal(4, result.Form.Beta!.Value, 3e-3);
        Assert.Equal(0.1, result.Sorm.Curvatures[0], 0.01);
    }

    [Fact]
    public void TheIntervalHoldsWhatNoSurrogateCanLearn()
    {
        // A ripple far too fine to learn, as from remeshing, doubles Pf.
        Verification result = SolverModels.Verify(
            "3 - y", x => x[0] + 0.8 * Math.Sin(1e5 * (x[0] + x[1])), new() { TargetCov = 0.1 });

        double exact = Enumerable.Range(0, 100).Average(k => Tail(3 - 0.8 * Math.Sin(Math.Tau * k / 100)));
        Assert.True(exact > 2 * Tail(3));
        Assert.InRange(result.Estimate.Cov!.Value, 0, 0.2);
        Assert.Equal(1, result.Estimate.Pf!.Value / exact, 3 * result.Estimate.Cov.Value);
    }

    [Fact]
    public void AModeOfWhichTheSolverGivesNoHintIsFound()
    {
        Verification result = SolverModels.Verify("3.5 - y", x => Math.Max(x[0], -2 * x[1] - 3.3));

        AssertRight(Tail(3.5) + Tail(3.4), result);
    }

    [Fact]
    public void AThinBandInTheFormulaIsFollowed()
    {
        Verification result = SolverModels.Verify("5 - y - if(abs(c - 3) < 0.01, 4, 0)", x => 0.6 * x[0] + 0.8 * x[1]);

        AssertRight(Tail(5) + (Tail(2.99) - Tail(3.01)) * Tail(1), result);
        Assert.InRange(result.SolverCalls!.Value, 1, 200);
    }

    [Fact]
    public void AnInputThatOnlyARareCoincidenceGivesIsTried()
    {
        Model model = SolverModels.Normals("a", "b", "c")
            .External("fe", ["a", "if(b > 2.5 and c > 2.5, 1, 0)"], ["y"]).LimitState("g", "5 - y").Build();
        Verification result = Reliability.Verify(model, SolverModels.With(Solver.Of(x => [x[0] + 4 * x[1]]), "fe"));

        AssertRight(Tail(5) + Tail(2.5) * Tail(2.5) * Tail(1), result);
    }

    [Fact]
    public void VariablesThatTheSolverDoesNotSeeCostNoCalls()
    {
        string[] names = [.. Enumerable.Range(0, 32).Select(i => $"v{i}")];
        Model model = SolverModels.Normals(names).External("fe", [string.Join('+', names[..16])], ["y"])
            .LimitState("g", $"20 + {string.Join('+', names[16..])} - log(y) * 10").Build();
        var solver = Solver.Of(x => [SolverModels.FiveDigits(Math.Exp(x[0] / 10))]);
        Verification result = Reliability.Verify(model, SolverModels.With(solver, "fe"));

        AssertRight(Tail(20 / Math.Sqrt(32)), result);
        Assert.Equal(20 / Math.Sqrt(32), result.Form.Beta!.Value, 3e-3);
        Assert.InRange(result.SolverCalls!.Value, 1, 100);
    }

    [Fact]
    public void ManyOutputsShareTheirCalls()
    {
        // Twelve planes in a fan around the origin, of which only the first and the seventh are near.
        Model model = SolverModels.Normals("a", "b").External("fe", ["a", "b"], ["s[i = 1..12]"])
            .LimitState("g[i = 1..12]", "if(i == 1 or i == 7, 3.5, 6) - s[i]").Build();
        var solver = Solver.Of(x => [.. Enumerable.Range(0, 12)
            .Select(i => x[0] * double.CosPi(i / 6.0) + x[1] * double.SinPi(i / 6.0))]);
        Verification result = Reliability.Verify(model, SolverModels.With(solver, "fe"));

        AssertRight(2 * Tail(3.5), result);
        Assert.InRange(result.SolverCalls!.Value, 1, 150);
    }

    [Fact]
    public void ACornerIsADesignPoint()
    {
        Verification corner = SolverModels.Verify("max(y - 1, 3 - y - c)", x => x[0]);

        Assert.Equal(double.Hypot(1, 2), corner.Form.Beta!.Value, 3e-3);
    }

    [Fact]
    public void BenchHidesEachProblemBehindASolver()
    {
        ToolOutput output = Hpcrel.Run(
            "bench", "--black-box", "--problem=rp22,rp8,rp54", "--max-variables=10", "--seeds=2", "--format=json");

        Assert.Equal((4, 4), (output.Number("methods.0.runs"), output.Number("methods.0.ok")));
        Assert.Equal(0, output.Number("methods.0.confidently_wrong"));
        Assert.InRange(output.Number("methods.0.median_calls"), 50, 200);
    }

    [Fact]
    public void EvidenceMayComeFromTheSolver()
    {
        // Measuring a + b as 2, with an error of 1, leaves it normal with the mean 4 / 3 and the variance 2 / 3.
        Model model = SolverModels.Normals("a", "b", "c").External("fe", ["a", "b"], ["y"])
            .LimitState("g", "5.5 - y - c").Observation("y", 2, 1).Build();
        Verification result = Reliability.Verify(model, SolverModels.With(Solver.Of(x => [x[0] + x[1]]), "fe"));

        AssertRight(Tail((5.5 - 4.0 / 3) / Math.Sqrt(1 + 2.0 / 3)), result);
        Assert.Equal(1, result.Prior!.Estimate!.Pf!.Value / Tail(5.5 / Math.Sqrt(3)), 0.15);
    }

    [Theory]
    [InlineData(UndefinedSamples.Fails)]
    [InlineData(UndefinedSamples.Safe)]
    [InlineData(UndefinedSamples.Unspecified)]
    public void ARunThatFailsFollowsTheModelsRule(UndefinedSamples rule)
    {
        Verification result = SolverModels.Verify("3 - y", x => x[1] > 3 ? double.NaN : x[0], undefined: rule);

        Assert.Contains(result.Warnings, warning => warning.Code == WarningCodes.UndefinedSamples);
        if (rule == UndefinedSamples.Unspecified)
        {
            Assert.Equal(Status.Doubtful, result.Status);
            return;
        }

        AssertRight((rule == UndefinedSamples.Fails ? 2 : 1) * Tail(3), result);
    }

    [Theory]
    [InlineData(1.0)]
    [InlineData(double.NaN)]
    [InlineData(double.NegativeInfinity)]
    public void ASolverThatNeverFailsProvesNothing(double output)
    {
        Verification result = SolverModels.Verify("3 - y", _ => output);

        Assert.Equal((Status.Doubtful, null), (result.Status, result.Estimate.Pf));
    }

    [Fact]
    public void ASolverIsNotChasedOutOfAllRange()
    {
        double furthest = 0;
        Verification result = SolverModels.Verify("y", x =>
        {
            furthest = Math.Max(furthest, Vectors.Norm(x));
            return 1 + Math.Exp(-x[0]);
        });

        Assert.Equal(Status.Doubtful, result.Status);
        Assert.InRange(furthest, 8, 60);
    }

    [Fact]
    public void NoBudgetIsOverrunAndASmallOneIsDoubtful() => Gen.Int[1, 70].Sample(
        budget =>
        {
            Verification result = Reliability.Verify(Bar, OfBar with { MaxCalls = budget });

            Assert.InRange(result.SolverCalls!.Value, 0, budget);
            Assert.Equal((Status.Doubtful, WarningCodes.CallLimit), (result.Status, result.Warnings[0].Code));
            Assert.InRange(SolverModels.BarPf(), result.Estimate.Ci95.Lower, result.Estimate.Ci95.Upper);
        },
        seed: "0000000000001", iter: 8, threads: 1);

    [Theory]
    [InlineData(0.0, 1000, Method.Crude)]
    [InlineData(3.0, 1_000_000, Method.Importance)]
    public void PlainSamplingIsUsedWhereTheBudgetAffordsIt(double beta, int budget, Method method)
    {
        Verification result = SolverModels.Verify("0 - y", x => x[0] - beta, new() { MaxCalls = budget });

        AssertRight(Tail(beta), result);
        Assert.Equal(method, result.Estimate.Method);
        Assert.DoesNotContain(result.Warnings, warning => warning.Code == WarningCodes.FewCalls);
    }

    [Fact]
    public void ABrokenRunGoesOnToTheSameAnswerWithAnyNumberOfJobs()
    {
        using var scratch = new Scratch();
        int calls = 0;
        var crashing = Solver.Of(x => Interlocked.Increment(ref calls) == 70
            ? throw new IOException("no licence")
            : SolverModels.Solve(x));
        AnalysisOptions options = SolverModels.With(crashing) with { Checkpoint = scratch.PathOf("kept") };

        Assert.Throws<IOException>(() => Reliability.Verify(Bar, options));
        Verification resumed = Reliability.Verify(Bar, options with { SolverJobs = 3 });

        Assert.Equal(Reliability.Verify(Bar, OfBar).Estimate.Pf, resumed.Estimate.Pf);
        Assert.Equal(calls - 1, resumed.SolverCalls);
    }

    [Fact]
    public void ASystemGetsItsModesAndItsPf()
    {
        SystemAnalysis system = Reliability.AnalyzeSystem(Bar, OfBar);

        AssertRight(SolverModels.BarPf(), system.Verification);
        Assert.Equal(SolverModels.StiffnessBeta(), system.Modes[0].FormBeta!.Value, 3e-3);
        Assert.Equal(SolverModels.YieldingBeta(), system.Modes[1].FormBeta!.Value, 3e-3);
        Assert.InRange(system.SolverCalls!.Value, 1, 300);
    }

    [Theory]
    [InlineData(DesignBasis.Form)]
    [InlineData(DesignBasis.Sampled)]
    public void ADesignIsVerifiedWithinTheDefaultBudget(DesignBasis basis)
    {
        DesignResult design = Reliability.Design(Bar, new DesignGoal("area", 3.8) { Basis = basis }, OfBar);

        double area = design.Value!.Value, pf = SolverModels.BarPf(area);
        Assert.Equal(Status.Ok, design.Status);
        AssertRight(pf, design.Verification!);
        Assert.Equal(
            3.8, basis == DesignBasis.Form ? SolverModels.StiffnessBeta(area) : -StandardNormal.Quantile(pf),
            basis == DesignBasis.Form ? 3e-3 : 0.04);
    }

    private static double Tail(double beta) => StandardNormal.Cdf(-beta);

    private static void AssertRight(double exact, Verification result)
    {
        Assert.True(result.Status == Status.Ok, string.Join('\n', result.Warnings));
        Assert.InRange(result.Estimate.Cov!.Value, 0, 0.05);
        Assert.Equal(1, result.Estimate.Pf!.Value / exact, 3 * result.Estimate.Cov.Value);
    }
}
