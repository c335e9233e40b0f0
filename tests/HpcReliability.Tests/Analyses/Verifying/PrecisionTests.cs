using HpcReliability.Analyses.Verifying;
using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Sampling.Quasi;
using MathNet.Numerics;
using static HpcReliability.Tests.Support.Closeness;
using static HpcReliability.Tests.Support.StandardModels;

namespace HpcReliability.Tests.Analyses.Verifying;

/// <summary>Verifications to more digits than independent samples could give.</summary>
public sealed class PrecisionTests
{
    private const string Curved = "3 - a + 0.1 * b^2 - 0.05 * c^2";

    private static readonly AnalysisOptions Fine = new() { TargetCov = 1e-4 };

    private static readonly double PfOfCurved =
        OverNormal(b => OverNormal(c => Tail(3 + 0.1 * b * b - 0.05 * c * c), -9, 9), -9, 9);

    public static TheoryData<string, double> Regions => new()
    {
        { Curved, PfOfCurved },
        { "max(2 - a, 1.5 - b, 1 - c)", Tail(2) * Tail(1.5) * Tail(1) },
        { "min(3 - a, 3.1 + a, 3.2 - b)", 1 - (1 - Tail(3) - Tail(3.1)) * (1 - Tail(3.2)) },
        { "16 - a^2 - b^2", Math.Exp(-8) },
        { "abs((a + b) / sqrt(2) - 3) - 0.01", Tail(2.99) - Tail(3.01) },
        { "if(b > 0.5, 3, 3.5) - a", Tail(0.5) * Tail(3) + Tail(-0.5) * Tail(3.5) },
        { "a - 0.2 + 0.1 * b", Tail(-0.2 / Math.Sqrt(1.01)) },
    };

    /// <summary>Each has a region to the side that holds about 2e-4 of Pf.</summary>
    public static TheoryData<string, double> SmallRegions => new()
    {
        { "min(3 - a, 5 + b)", Tail(3) + Tail(5) * Tail(-3) },
        { "min(3 - a, max(3.3 + b, 3.3 + c))", Tail(3) + Tail(3.3) * Tail(3.3) * Tail(-3) },
        {
            "3 - a - 12 * exp(-((b - 4.8) / 0.03)^2)",
            Tail(3) + OverNormal(b => Tail(3 - 12 * Math.Exp(-Math.Pow((b - 4.8) / 0.03, 2))) - Tail(3), 4.65, 4.95)
        },
    };

    [Theory]
    [MemberData(nameof(Regions))]
    public void FourDigitsTakeFarFewerSamplesThanIndependentOnesWould(string g, double pf)
    {
        Verification result = Reliability.Verify(Standard([g]), Fine);
        AssertRight(pf, result, 1e-4);
        Assert.InRange(result.Estimate.Samples, 1, 1e7);
    }

    [Theory]
    [MemberData(nameof(SmallRegions))]
    public void ARegionThatHoldsATenThousandthIsInTheEstimate(string g, double pf) =>
        AssertRight(pf, Reliability.Verify(Standard([g]), new() { TargetCov = 2e-5 }), 2e-5);

    /// <summary>The far region holds 2e-4 of Pf, so a thousand failures of the whole cover seldom show it.</summary>
    [Theory]
    [InlineData("min(3 - a, 5 + b)", true)]
    [InlineData("min(3 - a, 7 + b)", false)]
    public void TheCheckSeesASmallRegionThatTheLinesMiss(string g, bool matters)
    {
        using var context = new RunContext();
        Model model = Standard([g]);
        var density = new Mixture([Component.Around([3, 0, 0, 0], 1)], -7);
        var plan = new QuasiPlan(density, [1, 0, 0, 0]) { Spacing = 2, Reach = 6, Size = 4096 };
        Stage stage = new QuasiStage(new SamplingJob(model.Compiled, density, 1, 0), plan);
        SamplingRun run = Sampler.Run(context, ref stage, new(null, 1 << 19));
        Estimate estimate = stage.EstimateOf(run.Sums, []);
        AssertClose(Tail(3), estimate.Pf, 1e-5);

        var check = IndependentCheck.Run(context, run, estimate, Proving.For(context, model.Compiled, Tail(3)), 1);
        Assert.Equal(matters, check.Objection is not null);
    }

    [Fact]
    public void TheErrorIsHonest()
    {
        const int Seeds = 30;
        double[] z = [.. Enumerable.Range(1, Seeds)
            .Select(seed => Reliability.Run(Standard([Curved]), Method.QuasiLine, Fine with { Seed = (ulong)seed }))
            .Select(result => (result.Pf.Value / PfOfCurved - 1) / result.Estimate.Cov.Value)];
        Assert.Equal(0, z.Average(), 4 / Math.Sqrt(Seeds));
        Assert.Equal(1, Math.Sqrt(z.Average(value => value * value)), 4 / Math.Sqrt(2 * Seeds));
    }

    [Fact]
    public void LinesThatAllAgreeClaimNoMoreThanTheirNumberAllows()
    {
        Estimate estimate = Reliability.Run(Standard(["3 - a"]), Method.QuasiLine, new() { Samples = 8192 }).Estimate;
        AssertClose(Tail(3), estimate.Pf, 1e-5);
        Assert.InRange(estimate.Cov.Value, 2.0 / 8192, 0.01);
    }

    [Fact]
    public void TheUsualPrecisionKeepsToIndependentSamples() =>
        Assert.Equal(Method.Importance, Reliability.Verify(Standard([Curved])).Estimate.Method);

    [Fact]
    public void ThreadsAndACheckpointDoNotChangeTheAnswer()
    {
        using var scratch = new Scratch();
        Model model = Model.Parse(LongModels.Frame);
        AnalysisOptions saving = Fine with { Checkpoint = scratch.PathOf("run.ckpt") };
        Verification first = Reliability.Verify(model, saving with { Threads = 1 });
        Verification again = Reliability.Verify(model, saving);
        Verification fresh = Reliability.Verify(model, Fine with { Threads = 3 });

        Assert.Equal(Method.QuasiLine, first.Estimate.Method);
        Assert.True(again.Run.ResumedSamples >= first.Estimate.Samples);
        Assert.All([again, fresh], other => Assert.Equal(
            (first.Estimate.Pf, first.Estimate.Cov, first.Calls),
            (other.Estimate.Pf, other.Estimate.Cov, other.Calls)));
    }

    [Fact]
    public void ExportedFailuresFailAndSumToPf()
    {
        Verification result = Reliability.Verify(Standard([Curved]), Fine);
        IReadOnlyList<FailureSample> failures = Reliability.FailureSamples(result, 500);
        Assert.Equal(500, failures.Count);
        Assert.All(
            failures.Select(each => each.X), x => Assert.True(3 - x[0] + 0.1 * x[1] * x[1] <= 0.05 * x[2] * x[2]));
        AssertClose(result.Estimate.Pf.Value, failures.Sum(each => each.Weight), 1e-12);
    }

    [Fact]
    public void ASystemGainsAndStillCountsItsModes()
    {
        SystemAnalysis system = Reliability.AnalyzeSystem(Standard(["3 - a", "3.2 - b"]), Fine);
        AssertRight(1 - Tail(-3) * Tail(-3.2), system.Verification, 1e-4);
        AssertCovers(Tail(3.2), system.Modes[1].SampledPf);
        AssertCovers(Tail(3.2) * Tail(-3), system.Modes[1].SampledM);
    }

    [Fact]
    public void TheTextNamesTheEstimatorAndShowsItsDigits()
    {
        string text = Hpcrel.Pipe(StandardText(["3 - a"]), "verify", "-", "--cov", "1e-5").Out;
        Assert.Contains("Pf = 1.34990e-3, beta = 3.00000 ", text);
        Assert.Contains("Quasi-Monte Carlo lines", text);
    }

    private static double OverNormal(Func<double, double> function, double from, double to) =>
        Integrate.GaussLegendre(u => function(u) * Math.Exp(-u * u / 2), from, to, 256) / Math.Sqrt(2 * Math.PI);

    private static void AssertRight(double pf, Verification result, double cov)
    {
        Assert.True(result.Status == Status.Ok, string.Join(' ', result.Warnings.Select(warning => warning.Message)));
        Assert.Contains(result.Estimate.Method, (Method[])[Method.QuasiLine, Method.QuasiMonteCarlo]);
        Assert.InRange(result.Estimate.Cov.Value, 0, cov);
        AssertCovers(pf, result.Estimate);
    }
}
