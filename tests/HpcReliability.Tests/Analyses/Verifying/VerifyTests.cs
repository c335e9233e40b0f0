using HpcReliability.Analyses.Verifying;
using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Tests.Modeling;

namespace HpcReliability.Tests.Analyses.Verifying;

public class VerifyTests
{
    private static readonly Dictionary<string, Reference> Problems = References.In("benchmarks/problems");
    private static readonly Dictionary<string, Reference> Hard = References.In("tests/data/hard");

    public static TheoryData<string> ProblemNames => [.. Problems.Keys];

    public static TheoryData<string> HardNames => [.. Hard.Keys];

    [Theory]
    [MemberData(nameof(ProblemNames))]
    public void AProblemIsRightWithDefaultOptions(string name) => AssertRight(Problems[name], new());

    [Theory]
    [MemberData(nameof(HardNames))]
    public void AModelThatMisleadsOtherMethodsIsRight(string name) =>
        AssertRight(Hard[name], new() { TargetCov = 0.04 });

    /// <summary>The searches give only rough probabilities, and no seed's bad luck in them may spoil the fit.</summary>
    [Theory]
    [InlineData("oblique-curvature")]
    [InlineData("narrow-paraboloid")]
    [InlineData("variance-ratio")]
    public void EverySeedFindsAGoodDensity(string name) => Assert.All(
        Enumerable.Range(2, 8),
        seed => AssertRight(Hard[name], new() { TargetCov = 0.04, Seed = (ulong)seed, MaxSamples = 100_000 }));

    [Fact]
    public void IntervalsHoldTheReferenceNineteenTimesInTwenty()
    {
        string[] names = ["rp14", "rp25", "rp77", "noisy", "outside_circle", "own_proof_loaded"];
        const int SeedsEach = 30;
        int inside = 0, runs = names.Length * SeedsEach;
        for (int run = 0; run < runs; run++)
        {
            Reference problem = Problems[names[run / SeedsEach]];
            AnalysisOptions options = new() { TargetCov = 0.02, Seed = (ulong)run, Threads = 1 };
            Interval interval = Reliability.Verify(problem.Model, options).Estimate.Ci95;
            inside += interval.Lower <= problem.Pf && problem.Pf <= interval.Upper ? 1 : 0;
        }

        Assert.Equal(0.95, (double)inside / runs, 3 * Math.Sqrt(0.95 * 0.05 / runs));
    }

    [Theory]
    [InlineData("four_branch_6", "Several design points")]
    [InlineData("rp54", "Curvature")]
    [InlineData("parallel_chain", "A corner")]
    [InlineData("rp63", "Curvature: the origin fails")]
    public void ItSaysWhyFormIsFarOff(string name, string reason) =>
        Assert.StartsWith(reason, Reliability.Verify(Problems[name].Model, new() { TargetCov = 0.02 }).Diagnosis);

    [Fact]
    public void NothingIsSaidWhereFormIsExact() =>
        Assert.Null(Reliability.Verify(Problems["rp107"].Model, new() { TargetCov = 0.02 }).Diagnosis);

    [Fact]
    public void UndefinedValuesFarFromTheFailuresMakeItDoubtful()
    {
        Verification result = Reliability.Verify(ModelProbe.OfFormula("6 - x + 0 * sqrt(x + 5.5)"));
        Assert.Equal(Status.Doubtful, result.Status);
        Assert.Equal("undefined-samples", Assert.Single(result.Warnings).Code);
    }

    [Theory]
    [InlineData(1e-6, Status.Ok)]
    [InlineData(1e-11, Status.Doubtful)]
    [InlineData(1e-200, Status.Doubtful)]
    public void AThinRegionIsRightOrDoubtful(double halfWidth, Status status)
    {
        Model model = Model.Parse(ModelProbe.StandardX + $$"""
            y = { dist = 'normal', mean = 0, sd = 1 }
            [limit_states]
            g = 'max(3 - x, abs(y) - {{halfWidth}})'
            """);
        Verification result = Reliability.Verify(model, new() { TargetCov = 0.02, MaxSamples = 200_000 });
        double pf = 1.349898e-3 * halfWidth * Math.Sqrt(2 / Math.PI);
        Assert.Equal(status, result.Status);
        Assert.InRange(
            pf, status == Status.Ok ? result.Estimate.Ci95.Lower / 1.04 : 0, result.Estimate.Ci95.Upper * 1.04);
    }

    [Fact]
    public void OnlyASingleMethodAdvisesVerifying()
    {
        Model model = ModelProbe.OfFormula("1 + x^2");
        AnalysisOptions options = new() { MaxSamples = 10_000 };
        static string Advice(Result result) => result.Warnings.Single(found => found.Code == "no-failure-seen").Message;
        Assert.Contains("verify", Advice(Reliability.Run(model, Method.Crude, options)));
        Assert.DoesNotContain("verify", Advice(Reliability.Verify(model, options)));
    }

    [Fact]
    public void APfBelowTheRangeOfNumbersIsNotPutDownToALackOfFailures()
    {
        Estimate estimate = Reliability.Run(ModelProbe.OfFormula("42 - x"), Method.Importance).Estimate;
        Assert.Matches(@"^Pf is below 1(\.0+)?e-305", HpcReliability.Reporting.Summaries.PfText.InWords(estimate));
    }

    [Theory]
    [InlineData("38 - x")]
    [InlineData("45 - x")]
    [InlineData("exp(45) - exp(x)")]
    public void AModelThatFailsOnlyFarOutIsNotSaidToBeUnableTo(string g)
    {
        Model model = ModelProbe.OfFormula(g);
        Assert.Equal("out-of-range", Assert.Single(Reliability.Verify(model).Warnings).Code);
        Assert.True(Reliability.Run(model, Method.Form, new() { Prove = true }).Proof.PfBounds.Value.Upper > 0);
    }

    /// <summary>The density covers one of two regions, and the one that it misses holds most of Pf.</summary>
    [Theory]
    [InlineData(3.5, Method.Crude)]
    [InlineData(6.5, Method.Subset)]
    public void TheCheckObjectsToAnEstimateThatMissesARegion(double beta, Method checkedBy)
    {
        Model model = ModelProbe.OfFormula($"min({beta} - x, {beta - 0.3} + x)");
        using var context = new RunContext();
        var job = new SamplingJob(model.Compiled, new Mixture([Component.Around([beta], 1)], -beta * beta / 2), 1, 0);
        SamplingRun run = Sampler.Run(context, job, new StopRule(0.01, 1_000_000));
        IndependentCheck check = IndependentCheck.Run(context, run, Estimates.Of(run, Method.Importance), null, 1);
        Assert.Equal(checkedBy, check.Estimate.Method);
        Assert.NotNull(check.Objection);
    }

    [Fact]
    public void ACancelledRunIsMarkedAndClaimsNothing()
    {
        Verification result = Reliability.Verify(Problems["rp8"].Model, null, new CancellationToken(canceled: true));
        Assert.Equal(Status.Interrupted, result.Status);
        Assert.Null(result.Estimate.Pf);
    }

    private static void AssertRight(Reference reference, AnalysisOptions options)
    {
        Verification result = Reliability.Verify(reference.Model, options);
        Assert.True(result.Status == Status.Ok, string.Join(' ', result.Warnings));
        Assert.InRange(result.Estimate.Cov.Value, 0, options.TargetCov);
        Assert.InRange(reference.Z(result.Estimate), -4, 4);
    }
}
