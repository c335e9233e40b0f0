using HpcReliability.Numerics;
using static HpcReliability.Tests.Support.Closeness;

namespace HpcReliability.Tests.Analyses.Updating;

/// <summary>Conditional probabilities against closed forms and quadrature.</summary>
public class EvidenceTests
{
    private static readonly AnalysisOptions Quick = new() { TargetCov = 0.02, Threads = 1 };

    [Theory]
    [InlineData("given-proof-load", 9.36942775e-05)]
    [InlineData("given-nothing-found", 1.40473769e-03)]
    [InlineData("given-measurement", 4.98909843e-06)]
    public void VerifyGivesTheExactAnswer(string name, double pf)
    {
        Verification result = Reliability.Verify(Model.Load(Repository.PathOf($"tests/data/assessment/{name}.toml")));

        Assert.Empty(result.Warnings);
        AssertCovers(pf, result.Estimate);
        Assert.InRange(result.Estimate.Cov.Value, 0, 0.005);
        Assert.True(result.Proof.PfBounds.Value.Contains(pf));
        AssertClose(pf, result.Form.Pf, 0.03);
    }

    [Theory]
    [InlineData(92, 2, 60)]
    [InlineData(175, 0.15, 140)]
    [InlineData(25, 0.15, -5)]
    [InlineData(55, 2, 60)]
    [InlineData(150, 0.0015, 60)]
    public void AMeasurementUpdatesANormalVariableAsBayesSays(double value, double sd, double load)
    {
        Verification result = Reliability.Verify(Margin(load).Observation("R", value, sd).Build(), Quick);

        (double mean, double spread) = Posterior(value, sd);
        double beta = (mean - load) / double.Hypot(spread, 7);
        Assert.Equal(Status.Ok, result.Status);
        AssertCovers(Reliability.PfOf(beta), result.Estimate);
        Assert.Equal(beta, result.Form.Beta.Value, 1e-4);
        AssertCovers(Reliability.PfOf((100 - load) / double.Hypot(15, 7)), result.Prior.Estimate);
        (UpdatedVariable r, UpdatedVariable s) = (result.Evidence.Variables[0], result.Evidence.Variables[1]);
        Assert.Equal(mean, r.Mean, 4.5 * r.StandardError);
        AssertClose(spread, r.StandardDeviation, 0.03);
        Assert.Equal((load, 7), (s.Mean, s.StandardDeviation));
    }

    [Fact]
    public void ReadingsOfOneQuantityAreWorthTheirMean()
    {
        double[] readings = [84, 88, 83, 86, 90, 81, 85, 87, 82];
        Model model = readings.Aggregate(Margin(55), (builder, x) => builder.Observation("R", x, 3)).Build();

        (double mean, double spread) = Posterior(readings.Average(), 1);
        AssertCovers(
            Reliability.PfOf((mean - 55) / double.Hypot(spread, 7)), Reliability.Verify(model, Quick).Estimate);
    }

    [Theory]
    [InlineData(0.4)]
    [InlineData(0)]
    public void ManySharpMeasurementsOfDifferentVariablesAreFound(double step)
    {
        double[] readings = [.. Enumerable.Range(-3, 10).Select(i => i * step)];
        double variance = 1 / (1 + 1e4), mean = readings.Sum() * (1 - variance);
        ModelBuilder builder = new ModelBuilder().Variable("x[0..10]", Distribution.Normal(0, 1))
            .Parameter("limit", mean + 4).LimitState("g", "limit - sum(x)");
        builder = readings.Index().Aggregate(builder, (all, x) => all.Observation($"x[{x.Index}]", x.Item, 0.01));

        Verification result = Reliability.Verify(builder.Build(), Quick);

        Assert.Equal(Status.Ok, result.Status);
        AssertCovers(Reliability.PfOf(4 / Math.Sqrt(1 + 10 * variance)), result.Estimate);
    }

    [Fact]
    public void RareEvidenceIsNoObstacle()
    {
        Verification result =
            Reliability.Verify(Normals("8.5 - a - b").LimitState("seen", "4.75 - a").Given("seen").Build());

        AssertCovers(Reliability.PfOf(4.75), result.Evidence.Probability);
        AssertCovers(Mean(a => a > 4.75 ? 1 : 0, a => Reliability.PfOf(8.5 - a)), result.Estimate);
        Assert.Equal(
            StandardNormal.Density(4.75) / Reliability.PfOf(4.75), result.Evidence.Variables[0].Mean,
            4.5 * result.Evidence.Variables[0].StandardError);
    }

    [Fact]
    public void TheLessLikelyRootOfAMeasurementMayHoldThePf()
    {
        Model model = Normals("5.8 + a - b").Observation("(a + 0.8)^2", 9, 0.02).Build();

        double pf =
            Mean(a => StandardNormal.Density((Math.Pow(a + 0.8, 2) - 9) / 0.02), a => Reliability.PfOf(5.8 + a));
        AssertCovers(pf, Reliability.Verify(model, Quick).Estimate);
    }

    [Fact]
    public void TheIntervalsOfTheRatioHoldTheAnswerAsOftenAsTheySay()
    {
        Model model = Normals("5 - a - b").LimitState("seen", "2 - a").Given("seen").Build();
        double pf = Mean(a => a > 2 ? 1 : 0, a => Reliability.PfOf(5 - a));
        int runs = Trials.Of(40);

        double[] z = [.. Enumerable.Range(1, runs)
            .Select(seed => Reliability.Verify(model, Quick with { Samples = 4096, Seed = (ulong)seed }).Estimate)
            .Select(x => Math.Log(x.Pf.Value / pf) / Math.Log(x.Ci95.Upper / x.Pf.Value) * SampledValue.Quantile95)];
        Assert.Equal(0, z.Average(), 4 / Math.Sqrt(runs));
        Assert.Equal(1, Math.Sqrt(z.Average(x => x * x)), 3.5 / Math.Sqrt(2 * runs));
    }

    [Theory]
    [InlineData(UndefinedSamples.Fails)]
    [InlineData(UndefinedSamples.Safe)]
    public void AnUndefinedLimitStateIsEvidenceAsTheModelReadsIt(UndefinedSamples meaning)
    {
        Model model =
            Normals("2 + a + b").LimitState("proof", "1 - sqrt(a)").Given("!proof").Undefined(meaning).Build();

        double least = meaning == UndefinedSamples.Fails ? 0 : double.NegativeInfinity;
        double pf = Mean(a => a > least && a < 1 ? 1 : 0, a => Reliability.PfOf(2 + a));
        AssertCovers(pf, Reliability.Verify(model, Quick).Estimate);
    }

    [Fact]
    public void ADelegateMayBeEvidence()
    {
        Model model = Normals("3 - a - b").LimitState("proof", x => 1 - x[0], "a").Given("!proof").Build();

        double pf = Mean(a => a < 1 ? 1 : 0, a => Reliability.PfOf(3 - a));
        AssertCovers(pf, Reliability.Verify(model, Quick with { TargetCov = 0.05 }).Estimate);
    }

    [Fact]
    public void EvidenceThatNeedsNoSolverSpendsNoneOfItsCalls()
    {
        Model model = new ModelBuilder()
            .Variable("R", Distribution.Normal(100, 15)).Variable("S", Distribution.Normal(68, 7))
            .LimitState("g", x => x[0] - x[1]).Observation("R", 92, 2).Build();

        Verification result = Reliability.Verify(model, new() { MaxCalls = 1000, TargetCov = 0.05, Threads = 1 });

        Assert.Equal(Status.Ok, result.Status);
        AssertCovers(Reliability.PfOf(BetaOfMargin(92, 68)), result.Estimate);
        Assert.Equal(Posterior(92, 2).Mean, result.Evidence.Variables[0].Mean, 0.05);
    }

    [Theory]
    [InlineData("low & high")]
    [InlineData("low & !low")]
    public void EveryAnalysisSaysThatEvidenceCannotHappen(string given)
    {
        Model model = Normals("p - a - b").Parameter("p", 3)
            .LimitState("low", "a + 1").LimitState("high", "1 - a").FailsWhen("g").Given(given).Build();

        Assert.Null(Reliability.Verify(model, Quick).Estimate.Pf);
        Assert.All<Result>(
            [
                Reliability.Verify(model, Quick), Reliability.AnalyzeSystem(model, Quick),
                Reliability.Sensitivity(model, Quick), Reliability.Run(model, Method.Form),
                Reliability.Design(model, new("p", 3) { Range = new(1, 5) }, Quick),
                Reliability.Calibrate(model, new(["p"], 3, [new("b.sd", 1, 2)]), Quick),
                Reliability.Sweep(model, [new("p", 3)], null, Quick).Points[0].Analysis,
            ],
            result =>
            {
                Assert.Equal(Status.Doubtful, result.Status);
                Assert.Contains(WarningCodes.EvidenceImpossible, result.Warnings.Select(warning => warning.Code));
            });
    }

    [Fact]
    public void NoMethodIgnoresEvidence()
    {
        Model model = Margin(60).Observation("R", 92, 2).Build();

        Assert.All(Enum.GetValues<Method>().Where(method => method != Method.Form), method =>
        {
            Assert.Throws<ModelException>(() => Reliability.Run(model, method));
            Assert.Throws<ModelException>(() => Reliability.Sweep(model, [new("S", 60)], method));
        });
        Assert.Null(Reliability.LinearFactors(model, 3));
        Assert.Equal(BetaOfMargin(92, 60), Reliability.Run(model, Method.Form).Beta.Value, 1e-4);
    }

    [Theory]
    [InlineData(DesignBasis.Form, 1e-2)]
    [InlineData(DesignBasis.Sampled, 0.15)]
    public void ADesignIsConditional(DesignBasis basis, double tolerance)
    {
        DesignResult design =
            Reliability.Design(Margin(60).Observation("R", 92, 2).Build(), new("S", 3.5) { Basis = basis }, Quick);

        (double mean, double spread) = Posterior(92, 2);
        Assert.Equal(mean - 3.5 * double.Hypot(spread, 7), design.Value.Value, tolerance);
    }

    [Fact]
    public void ASweepMayVaryTheReading()
    {
        Model model = Margin(60).Parameter("reading", 0).Observation("R", "reading", "2").Build();

        Assert.All(Reliability.Sweep(model, [new("reading", 80, 95)], null, Quick).Points, point =>
        {
            AssertCovers(Reliability.PfOf(BetaOfMargin(point.Values[0], 60)), point.Estimate);
            Assert.Equal(40 / double.Hypot(15, 7), point.Prior.Form.Beta.Value, 1e-6);
        });
    }

    [Fact]
    public void SensitivitiesAreConditional()
    {
        SensitivityAnalysis analysis = Reliability.Sensitivity(Margin(60).Observation("R", 92, 2).Build(), Quick);

        double spread = Posterior(92, 2).Sd, total = double.Hypot(spread, 7);
        (VariableSensitivity r, VariableSensitivity s) = (analysis.Variables[0], analysis.Variables[1]);
        Assert.Equal(-spread / total, r.Alpha.Value, 1e-3);
        AssertClose(spread * spread / 225 / total, r.BetaByMean, 1e-2);
        AssertClose(-1 / total, s.BetaByMean, 1e-2);
        AssertCovers(total / spread, s.Omission.Sampled);
    }

    [Fact]
    public void EachModeOfASystemIsConditional()
    {
        Model model = Normals("4 - a - b").LimitState("h", "2.5 + b").LimitState("seen", "1 - a").Given("seen").Build();

        SystemAnalysis system = Reliability.AnalyzeSystem(model, Quick);

        double first = Mean(a => a > 1 ? 1 : 0, a => Reliability.PfOf(4 - a)), second = Reliability.PfOf(2.5);
        Assert.Equal(["g", "h"], system.Modes.Select(mode => mode.Name));
        AssertCovers(first, system.Modes[0].SampledPf);
        AssertCovers(second, system.Modes[1].SampledPf);
        AssertClose(first, system.Modes[0].FormPf, 0.01);
        AssertCovers(first + second, system.Verification.Estimate);
    }

    [Fact]
    public void FailureSamplesSumToTheConditionalPf()
    {
        Verification result = Reliability.Verify(Margin(60).Observation("R", 92, 2).Build(), Quick);

        IReadOnlyList<FailureSample> samples = Reliability.FailureSamples(result, 100_000);
        AssertClose(result.Estimate.Pf.Value, samples.Sum(sample => sample.Weight), 1e-9);
        Assert.All(samples, sample => Assert.True(sample.U.Count == 2 && sample.X[0] <= sample.X[1]));
    }

    [Theory]
    [InlineData("system.given = '!prof'", "unknown limit state 'prof'")]
    [InlineData("system.given = '!g'", "say in 'fails' what failure is")]
    [InlineData("system.over_time = 'g'", "needs a family")]
    [InlineData("observation = [{ of = 'a', value = 1 }]", "needs 'sd'")]
    [InlineData("observation = [{ of = 'a', value = 1, sd = 0 }]", "no measurement is exact")]
    [InlineData("observation = [{ of = 'a', value = 'a', sd = 1 }]", "'a' is random")]
    [InlineData("observation = [{ of = '2', value = 1, sd = 1 }]", "depends on no variable")]
    public void BadEvidenceIsRefusedWithItsLine(string line, string cause)
    {
        string text = $"variables.a = {{ dist = 'normal', mean = 0, sd = 1 }}\nlimit_states.g = '3 - a'\n{line}";

        ModelError error = Assert.Single(Assert.Throws<ModelException>(() => Model.Parse(text)).Errors);
        Assert.Equal(3, error.Line);
        Assert.Contains(cause, error.Message);
    }

    private static ModelBuilder Margin(double load) => new ModelBuilder()
        .Variable("R", Distribution.Normal(100, 15)).Variable("S", Distribution.Normal(load, 7))
        .LimitState("g", "R - S");

    private static ModelBuilder Normals(string g) => new ModelBuilder()
        .Variable("a", Distribution.Normal(0, 1)).Variable("b", Distribution.Normal(0, 1)).LimitState("g", g);

    private static (double Mean, double Sd) Posterior(double value, double sd)
    {
        double variance = 1 / (1.0 / 225 + 1 / (sd * sd));
        return ((100.0 / 225 + value / (sd * sd)) * variance, Math.Sqrt(variance));
    }

    private static double BetaOfMargin(double reading, double load) =>
        (Posterior(reading, 2).Mean - load) / double.Hypot(Posterior(reading, 2).Sd, 7);

    /// <summary>The posterior mean of a function of a standard normal variable, by the midpoint rule.</summary>
    private static double Mean(Func<double, double> likelihood, Func<double, double> of)
    {
        double[] nodes = [.. Enumerable.Range(-10_000, 20_000).Select(i => (i + 0.5) / 1000)];
        return nodes.Sum(a => StandardNormal.Density(a) * likelihood(a) * of(a))
            / nodes.Sum(a => StandardNormal.Density(a) * likelihood(a));
    }
}
