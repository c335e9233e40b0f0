using HpcReliability.Tests.Modeling;

namespace HpcReliability.Tests.Analyses.Methods;

public class MethodTests
{
    private static readonly Dictionary<string, Reference> Problems = References.In("benchmarks/problems");

    public static TheoryData<Method> Sampling =>
        [Method.Crude, Method.Importance, Method.CrossEntropy, Method.Line, Method.Subset, Method.QuasiMonteCarlo];

    public static TheoryData<Method> ForRareFailures =>
        [Method.Importance, Method.CrossEntropy, Method.Line, Method.Subset, Method.QuasiMonteCarlo, Method.QuasiLine];

    [Theory]
    [MemberData(nameof(ForRareFailures))]
    public void AMethodFindsKnownProbabilities(Method method) => Assert.All(
        ["rp8", "rp25", "rp107", "four_branch_6", "two_point_parabola", "own_weibull_gumbel"],
        name =>
        {
            MethodResult result = Reliability.Run(Problems[name].Model, method, new() { TargetCov = 0.03 });
            Assert.Equal(Status.Ok, result.Status);
            Assert.InRange(result.Estimate.Cov.Value, 0, 0.03);
            Assert.InRange(Problems[name].Z(result.Estimate), -4, 4);
        });

    [Theory]
    [InlineData(Method.Form)]
    [InlineData(Method.Sorm)]
    [InlineData(Method.Importance)]
    public void ASearchThatHadNoTimeDoesNotBlameTheModel(Method method)
    {
        MethodResult result =
            Reliability.Run(Problems["rp8"].Model, method, new() { TimeLimit = TimeSpan.FromTicks(1) });
        Assert.Equal([WarningCodes.TimeLimit], result.Warnings.Select(warning => warning.Code).Distinct());
    }

    [Theory]
    [MemberData(nameof(Sampling))]
    public void TheStandardErrorIsHonest(Method method)
    {
        const int Seeds = 60;
        Reference problem = Problems["rp22"];
        Model model = problem.Model;
        double[] z = new double[Seeds];
        for (int seed = 0; seed < Seeds; seed++)
        {
            AnalysisOptions options = new() { TargetCov = 0.05, Seed = (ulong)seed, Threads = 1 };
            z[seed] = problem.Z(Reliability.Run(model, method, options).Estimate);
        }

        Assert.Equal(0, z.Average(), 4 / Math.Sqrt(Seeds));
        Assert.Equal(1, Math.Sqrt(z.Average(value => value * value)), 4 / Math.Sqrt(2 * Seeds));
    }

    [Theory]
    [MemberData(nameof(Sampling))]
    public void ThreadsDoNotChangeTheAnswer(Method method)
    {
        (double?, double?, long, long) With(int threads)
        {
            AnalysisOptions options = new() { TargetCov = 0.02, Threads = threads };
            MethodResult result = Reliability.Run(Problems["rp35"].Model, method, options);
            return (result.Pf, result.Estimate.Cov, result.Estimate.Samples, result.Calls);
        }

        Assert.Equal(With(1), With(3));
    }

    [Theory]
    [MemberData(nameof(Sampling))]
    public void AModelThatCannotFailIsDoubtfulAndHasNoPf(Method method)
    {
        MethodResult result = Reliability.Run(ModelProbe.OfFormula("1 + x^2"), method, new() { MaxSamples = 100_000 });
        Assert.Equal(Status.Doubtful, result.Status);
        Assert.Null(result.Pf);
        Assert.InRange(result.Estimate.Ci95.Upper, double.Epsilon, 1);
    }

    [Theory]
    [MemberData(nameof(Sampling))]
    public void UndefinedSamplesMatterUnlessTheModelSaysWhatTheyMean(Method method)
    {
        // Failure for -2 <= x <= -1, and NaN below.
        const string Text = ModelProbe.StandardX + "[limit_states]\ng = 'sqrt(x + 2) - 1'";
        MethodResult Run(string meaning) =>
            Reliability.Run(Model.Parse(meaning + Text), method, new() { TargetCov = 0.02 });

        MethodResult unsaid = Run("");
        Assert.Equal(Status.Doubtful, unsaid.Status);
        Assert.Contains(unsaid.Warnings, warning => warning.Code == "undefined-samples");
        Assert.All([("fails", 0.15865525), ("safe", 0.13590512)], ((string Meaning, double Pf) expected) =>
        {
            MethodResult result = Run($"undefined = '{expected.Meaning}'\n");
            Assert.Equal(Status.Ok, result.Status);
            Assert.Equal(1, result.Pf.Value / expected.Pf, 4 * result.Estimate.Cov.Value);
        });
    }

    [Theory]
    [InlineData(Method.Crude)]
    [InlineData(Method.CrossEntropy)]
    [InlineData(Method.Subset)]
    public void AModelThatIsUndefinedEverywhereIsCalledSo(Method method)
    {
        Model model = ModelProbe.OfFormula("sqrt(-1 - x^2)");
        MethodResult result = Reliability.Run(model, method, new() { MaxSamples = 100_000 });
        Warning warning = Assert.Single(result.Warnings, warning => warning.Code == "undefined-samples");
        Assert.Contains("with a probability of about 1.", warning.Message);
    }

    [Theory]
    [InlineData(Method.Crude)]
    [InlineData(Method.Subset)]
    public void SamplesThatAllFailLeaveRoomForTheSurvivorsThatTheyCouldHaveMissed(Method method)
    {
        Estimate estimate = Reliability.Run(ModelProbe.OfFormula("x - 9"), method, new() { TargetCov = 0.05 }).Estimate;
        Assert.Equal(estimate.Samples, estimate.Failures);
        Assert.InRange((1 - estimate.Ci95.Lower) * estimate.Samples, 3, 5);
    }

    [Theory]
    [InlineData(Method.Importance)]
    [InlineData(Method.Line)]
    [InlineData(Method.QuasiMonteCarlo)]
    [InlineData(Method.QuasiLine)]
    public void ProbabilitiesReachOneInTenToTheThreeHundred(Method method)
    {
        MethodResult result = Reliability.Run(ModelProbe.OfFormula("37 - x"), method, new() { TargetCov = 0.02 });
        Assert.Equal(Status.Ok, result.Status);
        Assert.Equal(1, result.Pf.Value / 5.725571222524577e-300, 4 * result.Estimate.Cov.Value);
    }

    [Fact]
    public void LinesKeepASmallShareOnTheFarSideOfTheOrigin()
    {
        // Phi(-9) + Phi(-9.8): too small a share for a design point of its own.
        MethodResult result = Reliability.Run(
            ModelProbe.OfFormula("min(9 - x, 9.8 + x)"), Method.Line, new() { Samples = 100_000 });
        Assert.Equal(1, result.Pf.Value / (1.1285884059538e-19 + 5.629282311e-23), 4 * result.Estimate.Cov.Value);
    }

    [Fact]
    public void ALooseTargetCannotStopOnAHandfulOfFailures()
    {
        MethodResult result = Reliability.Run(ModelProbe.OfFormula("3.5 - x"), Method.Crude, new() { TargetCov = 0.9 });
        Assert.InRange(result.Estimate.Failures, 100, 200);
    }

    [Fact]
    public void NearCertainFailureCannotStopOnAHandfulOfSurvivors()
    {
        Estimate estimate = Reliability.Run(ModelProbe.OfFormula("x - 4"), Method.Crude).Estimate;
        Assert.InRange(estimate.Samples - estimate.Failures, 100, 200);

        // A tenth more or fewer survivors moves beta by 0.024.
        Assert.Equal(-4, estimate.Beta.Value, 4 * 0.024);
    }

    [Theory]
    [InlineData(null, 1 << 24)]
    [InlineData(100_000, 100_000)]
    public void TheWaitForSurvivorsEnds(int? most, int expected)
    {
        MethodResult result = Reliability.Run(ModelProbe.OfFormula("x - 9"), Method.Crude, new() { MaxSamples = most });
        Assert.Equal(Status.Ok, result.Status);
        Assert.InRange(result.Estimate.Samples, expected, expected + expected / 50);
    }

    [Theory]
    [InlineData(20_000, null, "few-failures")]
    [InlineData(null, 2_000_000, "precision-not-reached")]
    public void TooFewSamplesAreDoubtful(int? samples, int? most, string code)
    {
        AnalysisOptions options = new() { Samples = samples, MaxSamples = most };
        MethodResult result = Reliability.Run(ModelProbe.OfFormula("3.5 - x"), Method.Crude, options);
        Assert.Equal(Status.Doubtful, result.Status);
        Assert.Equal(code, Assert.Single(result.Warnings).Code);
        Assert.Equal((long?)(samples ?? most), result.Estimate.Samples);
    }
}
