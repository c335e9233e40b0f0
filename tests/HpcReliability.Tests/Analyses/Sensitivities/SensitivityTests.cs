using static HpcReliability.Tests.Support.Closeness;
using static HpcReliability.Tests.Support.StandardModels;

namespace HpcReliability.Tests.Analyses.Sensitivities;

public class SensitivityTests
{
    private static readonly AnalysisOptions Quick = new() { TargetCov = 0.02 };

    private static Model Crack => Model.Load(Repository.PathOf("tests/data/studies/paris-crack.toml"));

    [Theory]
    [InlineData(0.03, 3.601, 3.793), InlineData(0.05, 2.314, 2.438), InlineData(0.08, 1.632, 1.716)]
    public void CrackGrowthAgreesWithQuadrature(double cov, double byForm, double fromAlpha)
    {
        SensitivityAnalysis analysis = Reliability.Sensitivity(Crack.With("C0.cov", cov));
        Assert.Equal(Status.Ok, analysis.Status);
        Assert.Equal(byForm, analysis.Variables[1].Omission.Form.Value, 6e-4);
        Assert.Equal(fromAlpha, analysis.Variables[1].Omission.FromAlpha.Value, 6e-4);
        Assert.Contains("critical_size", analysis.Constants.Variables);
        Assert.DoesNotContain("initial_size", analysis.Constants.Variables);
        foreach (var (quantity, (value, tolerance)) in Reference("omission",
            FormattableString.Invariant($"fig1 covC0={cov}")))
        {
            int index = Array.IndexOf(["ac", "a0", "C0"], quantity[^2..]);
            if (quantity.StartsWith("gamma_exact", StringComparison.Ordinal))
            {
                AssertCovers(value, analysis.Variables[index].Omission.Sampled);
            }
            else if (quantity.StartsWith("alpha", StringComparison.Ordinal))
            {
                AssertClose(value, analysis.Variables[index].Alpha, tolerance);
            }
        }
    }

    [Fact]
    public void AVariableWithoutWhichNothingFailsIsAnAnswer()
    {
        const string TwoUniforms = """
            variables."x[1..2]" = { dist = "uniform", lower = -1, upper = 1 }
            limit_states.g = "1.9 - sum(x)"
            """;

        ToolOutput json = Hpcrel.Pipe(TwoUniforms, "sensitivity", "-", "--format", "json");

        ResultSchema.AssertConforms(json);
        Assert.Equal((0, 0), (json.Exit, json.Number("variables.1.omission.pf")));
        Assert.InRange(json.Number("calls"), 1, 1e7);
        Assert.Matches(@"\nx\[2\] .* cannot fail ", Hpcrel.Pipe(TwoUniforms, "sensitivity", "-").Out);
    }

    [Fact]
    public void RareCrackGrowthAgreesWithQuadrature()
    {
        SensitivityAnalysis analysis = Reliability.Sensitivity(Crack.With("cycles", 350));
        Assert.All(analysis.Variables.Zip([1.004, 2.492, 1.076]), pair => Assert.Equal(
            pair.Second, pair.First.Omission.Sampled.Value.Value, 2e-3));
    }

    [Theory, InlineData(true), InlineData(false)]
    public void CorrelatedVariablesGiveTheClosedFormInEitherOrder(bool isResistanceFirst)
    {
        string[] lines =
            ["R = { dist = 'normal', mean = 20, cov = 0.15 }", "S = { dist = 'normal', mean = 5, sd = 2 }"];
        var analysis = Reliability.Sensitivity(Model.Parse($"""
            [parameters]
            k = 2
            [variables]
            {string.Join('\n', isResistanceFirst ? lines : lines.Reverse())}
            [limit_states]
            g = "R - k * S"
            [[correlation]]
            between = ["R", "S"]
            rho = 0.375
            """), Quick);

        // g has the mean 10 and the variance 9 + 16 - 9.
        VariableSensitivity r = analysis.Variables.Single(v => v.Name == "R");
        VariableSensitivity s = analysis.Variables.Single(v => v.Name == "S");
        double?[] found = [r.Alpha, s.Alpha, s.Omission.FromAlpha, s.Omission.Form, r.BetaByMean, s.BetaByMean,
            r.BetaBySd, analysis.Parameters[0].BetaByValue];
        double[] expected = [-0.6, 0.8, 4.0 / 3, 4.0 / 3, 0.25, -0.5, -10 * 3.0 / 128, -1.25 - 10 * 11.5 / 128];
        Assert.All(expected.Zip(found), pair => AssertClose(pair.First, pair.Second, 1e-6));
        AssertCovers(4.0 / 3, s.Omission.Sampled);
    }

    [Theory]
    [InlineData("dist = 'gumbel', mean = 10, sd = 2", true)]
    [InlineData("dist = 'weibull', shape = 3, scale = 11", true)]
    [InlineData("dist = 'gamma', mean = 10, cov = 0.2", true)]
    [InlineData("dist = 'uniform', lower = 0, upper = 16", true)]
    [InlineData("dist = 'triangular', lower = 0, mode = 0, upper = 18", true)]
    [InlineData("dist = 'rayleigh', scale = 5", false)]
    public void DerivativesByMomentsFollowTheDistribution(string keys, bool hasSd)
    {
        var model = Model.Parse($"[variables]\nx = {{ {keys} }}\n[limit_states]\ng = '15 - x'");
        VariableSensitivity x = Assert.Single(Reliability.Sensitivity(model, Quick).Variables);
        Distribution given = model.Variables[0].Distribution;
        double slope = (given.ToStandardNormal(15.0001) - given.ToStandardNormal(14.9999)) / 2e-4;

        // Scaling both moments scales x, in every family.
        AssertClose(-15 * slope, given.Mean * x.BetaByMean + given.StandardDeviation * (x.BetaBySd ?? 0), 1e-5);
        Assert.Equal(hasSd, x.BetaBySd is not null);
        Assert.Null(x.Omission.Sampled);
    }

    [Theory]
    [InlineData("3e12 - (1e12 * a + p)", 0, -1e-12)]
    [InlineData("3e12 - (1e12 * a + p)", 1e-3, -1e-12)]
    [InlineData("3 * exp(-1e5 * p) - a", 0, -3e5)]
    [InlineData("3 + sin(p - 1e6) - a", 1e6, 1.0)]
    [InlineData("3 + max(p - 5, 0) - a", 1, 0.0)]
    [InlineData("3 + p^3 - a", 0, 0.0)]
    [InlineData("if(p < 5, 3, 4) - a", 5, null)]
    public void ADerivativeDoesNotDependOnTheSizeOfItsParameter(string g, double value, double? expected)
    {
        Model model = Standard([g], FormattableString.Invariant($"[parameters]\np = {value}"));
        double? found = Reliability.Sensitivity(model, new() { Samples = 2000 }).Parameters[0].BetaByValue;

        Assert.Equal(expected is null, found is null);
        Assert.Equal(expected ?? 0, found ?? 0, expected is 0 or null ? 1e-9 : 1e-4 * Math.Abs(expected.Value));
    }

    [Fact]
    public void DerivativesHoldAtACorner()
    {
        var analysis = Reliability.Sensitivity(
            Standard(["3 - a", "4 - b"], "[system]\nfails = 'g1 & g2'"), new() { Samples = 2000 });
        AssertClose(-0.6, analysis.Variables[0].BetaByMean, 1e-4);
        AssertClose(-3.2, analysis.Variables[1].BetaBySd, 1e-4);
    }

    [Fact]
    public void VariablesThatAreEachNegligibleAreNotAllDropped()
    {
        var analysis = Reliability.Sensitivity(Model.Parse("""
            [parameters]
            n = 25
            [variables]
            "x[1..n]" = { dist = "normal", mean = 0, sd = 1 }
            spare = { dist = "gumbel", mean = 1, sd = 1 }
            fixed = { dist = "normal", mean = 20, sd = 0 }
            [limit_states]
            g = "fixed - sum(x)"
            """), Quick);

        // One x costs 2.1% and two cost 4.3%.
        Assert.Equal(2, analysis.Constants.Variables.Count);
        Assert.Equal("spare", analysis.Constants.Variables[1]);
        Assert.Equal(1, analysis.Variables[^2].Omission.Sampled.Value.Value);
        AssertClose(0.2, analysis.Variables[^1].BetaByMean, 1e-6);
        Assert.Null(analysis.Parameters[0].BetaByValue);
    }

    [Fact]
    public void ThereAreNoFactorsWhenBetaIsNearZero()
    {
        var analysis = Reliability.Sensitivity(Standard(["0.01 - a - b"]), Quick);
        Assert.Contains(analysis.Warnings, warning => warning.Code == "beta-near-zero");
        Assert.Equal(new OmissionFactor(), analysis.Variables[0].Omission);
        AssertClose(Math.Sqrt(0.5), analysis.Variables[0].Alpha, 1e-6);
    }

    [Fact]
    public void ADoubtfulRunMakesTheResultDoubtful()
    {
        // Nothing can be proved about a delegate.
        Model model = new ModelBuilder().Variable("a", Distribution.Normal(0, 1))
            .Variable("b", Distribution.Normal(0, 1))
            .LimitState("g", x => 3 - x[0] - Math.Tanh(x[1]), "a", "b").Build();
        var analysis = Reliability.Sensitivity(model, Quick with { MaxSamples = 200_000 });
        Assert.Equal((Status.Ok, Status.Doubtful), (analysis.Verification.Status, analysis.Status));
        Assert.Null(analysis.Variables[0].Omission.Sampled);
        Assert.Contains(
            analysis.Warnings, warning => warning.Message.StartsWith("With a fixed", StringComparison.Ordinal));
    }

    [Fact]
    public void ACancelledRunReturnsWhatItHas() =>
        Assert.Equal(Status.Interrupted, Reliability.Sensitivity(Crack, null, new CancellationToken(true)).Status);

    [Fact]
    public void TheCommandWritesEveryFormat()
    {
        using var scratch = new Scratch();
        string path = Repository.PathOf("tests/data/studies/paris-crack-rare.toml"), report = scratch.PathOf("r.html");
        ToolOutput json = Hpcrel.Run("sensitivity", path, "--format", "json", "--report", report);

        ResultSchema.AssertConforms(json);
        Assert.Equal(0, json.Exit);
        Assert.Equal(2.471, json.Number("variables.1.omission.sampled"), 2e-3);
        Assert.Equal(json.OutsideRun, Hpcrel.Run("sensitivity", path, "--format", "json", "--threads", "1").OutsideRun);
        Assert.Contains("<svg", File.ReadAllText(report), StringComparison.Ordinal);
        Assert.StartsWith("critical_size,variable,0.03,",
            Hpcrel.Run("sensitivity", path, "--format", "csv").Out.Split('\n')[1], StringComparison.Ordinal);
        Assert.StartsWith("RESULT: critical_size may be treated as a constant.", Hpcrel.Run("sensitivity", path).Out,
            StringComparison.Ordinal);
    }
}
