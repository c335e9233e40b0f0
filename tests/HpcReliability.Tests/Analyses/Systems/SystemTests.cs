using CsCheck;
using HpcReliability.Analyses.Systems;
using HpcReliability.Approximations.HalfSpaces;
using static HpcReliability.Tests.Support.Closeness;
using static HpcReliability.Tests.Support.StandardModels;

namespace HpcReliability.Tests.Analyses.Systems;

public class SystemTests
{
    private static readonly AnalysisOptions Quick = new() { TargetCov = 0.02 };

    [Fact]
    public void ParallelAndMixedSystemsMatchTheirClosedForms()
    {
        string[] modes = ["1 - a", "2 - b", "3 - c"];
        var (p1, p2, p3) = (Tail(1), Tail(2), Tail(3));
        SystemAnalysis parallel = Reliability.AnalyzeSystem(Standard(modes, "[system]\nfails = 'g1 & g3'"), Quick);
        SystemAnalysis mixed = Reliability.AnalyzeSystem(Standard(modes, "[system]\nfails = '(g1 & g2) | g3'"), Quick);

        Assert.Equal((SystemKind.Parallel, SystemKind.Mixed), (parallel.Kind, mixed.Kind));
        Assert.Equal(["g1", "g3"], parallel.Modes.Select(mode => mode.Name));
        AssertClose(p1 * p3, parallel.FirstOrderPf, 1e-4);
        AssertClose(p3, parallel.SimpleBounds.Value.Upper, 1e-6);
        AssertClose(p1 * p2 + p3 - p1 * p2 * p3, mixed.FirstOrderPf, 1e-4);
        AssertCovers(p1 * p2 + p3 - p1 * p2 * p3, mixed.Verification.Estimate);
        AssertClose(p3, mixed.SimpleBounds.Value.Lower, 1e-6);
        AssertClose(p2 + p3, mixed.SimpleBounds.Value.Upper, 1e-6);
        Assert.Null(mixed.DitlevsenBounds);
        Assert.Equal("the system is mixed, not a series", mixed.WhyNoOrdering);
    }

    [Fact]
    public void TheModesOfAParallelSystemAreSampledToo()
    {
        // The first mode fails outside a circle, which FORM cannot describe.
        Model model = Standard(["9 - a^2 - b^2", "4 - c"], "[system]\nfails = 'g1 & g2'");
        SystemAnalysis system = Reliability.AnalyzeSystem(model, Quick);

        AssertCovers(Math.Exp(-4.5), system.Modes[0].SampledPf);
        AssertCovers(Tail(4), system.Modes[1].SampledPf);
        Assert.All(system.Modes, mode => Assert.Null(mode.SampledA));
    }

    [Fact]
    public void SharesAreSampledWhereTheOrderingMethodDoesNotApply()
    {
        // The planes are at right angles, so the modes are independent although they share both variables.
        SystemAnalysis system = Reliability.AnalyzeSystem(Standard(["5 - 3 * a - 4 * b", "10 - 4 * a + 3 * b"]), Quick);

        Assert.Null(system.Ordering);
        Assert.Equal(0, system.Correlations[0][1], 1e-6);
        AssertCovers(Tail(-1), system.Modes[1].SampledA);
        AssertClose(1 - Tail(-1) * Tail(-2), system.DitlevsenBounds.Value.Lower, 1e-6);
        AssertClose(1 - Tail(-1) * Tail(-2), system.DitlevsenBounds.Value.Upper, 1e-6);
    }

    [Fact]
    public void AModeThatHardlyCountsIsSampledToo()
    {
        SystemAnalysis system = Reliability.AnalyzeSystem(Standard(["1 - a", "9 - b", "20 - c"]), Quick);
        AssertCovers(Tail(9), system.Modes[1].SampledPf);
        AssertCovers(Tail(20), system.Modes[2].SampledPf);
        AssertCovers(Tail(-1), system.Modes[2].SampledA);
    }

    [Fact]
    public void SamplingOverrulesFormOnACurvedMode()
    {
        var system = Reliability.AnalyzeSystem(Standard(["20 - a^2 - b^2 - c^2 - d^2", "4 - a"]), Quick);
        FailureMode ball = system.Modes[0];
        Assert.Equal(ModeSource.Sampling, ball.Source);
        AssertCovers(11 * Math.Exp(-10), ball.SampledPf);
        Assert.Equal(ball.SampledPf.Value.Ci95.Lower, system.SimpleBounds.Value.Lower);
    }

    [Theory, InlineData("often | ball"), InlineData("often | (ball & often)")]
    public void AModeThatItsDesignPointsDoNotDescribeIsVerifiedAlone(string fails)
    {
        SystemAnalysis system = Reliability.AnalyzeSystem(Model.Parse($$"""
            [variables]
            "x[0..60]" = { dist = "normal", mean = 0, sd = 1 }
            [limit_states]
            often = "1 - x[0]"
            ball = "115 - sum(k = 1..60, x[k]^2)"
            [system]
            fails = "{{fails}}"
            """), Quick);

        // The tail of chi-square with 60 degrees of freedom, by SciPy. FORM gives 1e-24.
        Assert.Equal(ModeSource.Sampling, system.Modes[1].Source);
        AssertCovers(2.5302997e-5, system.Modes[1].SampledPf);
        Assert.Empty(system.Warnings);
        if (system.Kind == SystemKind.Series)
        {
            AssertCovers(Tail(-1), system.Modes[1].SampledA);
        }
    }

    [Fact]
    public void AModeThatSamplingCannotConfirmIsNamed()
    {
        // One more than the eight that are verified alone.
        Model model = new ModelBuilder().Variable("x[0..60]", Distribution.Normal(0, 1)).LimitState("often", "1 - x[0]")
            .LimitState("ball[i = 1..9]", "115 + i - sum(k = 1..60, x[k]^2)").Build();
        SystemAnalysis system = Reliability.AnalyzeSystem(model, new() { TargetCov = 0.1 });

        Assert.Equal(Status.Ok, system.Status);
        Assert.Contains("ball[9].", Assert.Single(system.Warnings, w => w.Code == "mode-not-confirmed").Message);
    }

    [Fact]
    public void TheQuickPairProbabilityAgreesWithTheGeneralOne()
    {
        var random = new PCG(1, 9);
        for (int trial = 0; trial < 500; trial++)
        {
            var (a, b, r) =
                Gen.Select(Gen.Int[-40, 100], Gen.Int[-40, 100], Gen.Int[0, 99]).Generate(random, null, out _);
            double first = a / 10.0, second = b / 10.0, allowed = 1e-7 * Tail(Math.Max(first, second));
            double general = Multinormal.Bivariate(first, second, r / 100.0);
            Assert.Equal(general, new PlanePairs().BothFail(first, second, r / 100.0), allowed);
        }
    }

    [Theory, InlineData("fails", 1), InlineData("safe", 0)]
    public void AnUndefinedModeCountsAsTheModelSays(string meaning, int counted)
    {
        var model = Model.Parse($"undefined = '{meaning}'\n" + StandardText(["sqrt(2 - a) - 1", "1 - b"]));
        SystemAnalysis system = Reliability.AnalyzeSystem(model, Quick);
        double pf = Tail(1) - (1 - counted) * Tail(2);
        AssertClose(pf, system.Modes[0].Pf, 1e-9);
        AssertCovers(pf, system.Modes[0].SampledPf);
        AssertCovers(1 - pf, system.Modes[1].SampledA);
    }

    [Fact]
    public void ACancelledRunReturnsWhatItHas()
    {
        SystemAnalysis system = Reliability.AnalyzeSystem(Chain(3, 140, 250), null, new CancellationToken(true));
        Assert.Equal((Status.Interrupted, 3, null), (system.Status, system.Modes.Count, system.Ordering));
    }

    [Theory, InlineData("g1 | g2 | g3", true), InlineData("g1 & (g2 | g3)", false)]
    public void TheCommandWritesEveryFormat(string fails, bool isSeries)
    {
        using var scratch = new Scratch();
        string model = StandardText(["3 - a - b", "3 - a - c", "1 + a^2"], $"[system]\nfails = '{fails}'");
        string report = scratch.PathOf("r.html");
        ToolOutput json = Hpcrel.Pipe(model, "system", "-", "--cov", "0.02", "--format", "json", "--report", report);

        ResultSchema.AssertConforms(json);
        Assert.Equal((0, isSeries), (json.Exit, json["ordering.applies"].GetBoolean()));
        AssertClose(Tail(3 / Math.Sqrt(2)), json.Number("modes.1.pf"), 1e-6);
        Assert.Equal(0.5, json.Number("correlations.0.1"), 1e-6);
        Assert.Equal(json.OutsideRun,
            Hpcrel.Pipe(model, "system", "-", "--cov", "0.02", "--format", "json", "--threads", "1").OutsideRun);
        Assert.Contains("<svg", File.ReadAllText(report), StringComparison.Ordinal);
        Assert.Equal(
            4, Hpcrel.Pipe(model, "system", "-", "--cov", "0.02", "--format", "csv").Out.Count(c => c == '\n'));
        Assert.Contains(
            isSeries ? "share one load (a)" : "does not apply", Hpcrel.Pipe(model, "system", "-", "--cov", "0.02").Out,
            StringComparison.Ordinal);
    }
}
