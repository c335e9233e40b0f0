using HpcReliability.Compilation;
using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Numerics;
using HpcReliability.Proofs;
using static HpcReliability.Tests.Support.StandardModels;

namespace HpcReliability.Tests.Proofs;

public class CoverSamplerTests
{
    /// <summary>The cover is rough, so that it matters where the samples lie within a box.</summary>
    [Theory]
    [InlineData(-1, 1e3)]
    [InlineData(2, 3e3)]
    [InlineData(6, 1e4)]
    [InlineData(35, 1e6)]
    public void FailuresFollowTheNormalDensityBeyondAPlane(double beta, double work)
    {
        CompiledModel model = Standard([$"{beta} - (3 * a - 4 * d) / 5"]).Compiled;
        CoverSample sample = Sampled(model, CoverTests.Refined(model, work, Math.Abs(beta) + 3), Trials.Of(40_000), 2);
        double count = sample.Failures.Count, error = 4.5 / Math.Sqrt(count);
        Assert.InRange(count / sample.Samples, 0.01, 0.99);
        Closeness.AssertClose(Tail(beta), sample.Pf, error);

        // Across the plane the mean is the inverse of Mills' ratio. Along it, and where unused, u stays standard.
        double depth = StandardNormal.Density(beta) / Tail(beta), scatter = Math.Sqrt(1 + depth * (beta - depth));
        Assert.Equal(depth, sample.Failures.Average(u => 0.6 * u[0] - 0.8 * u[3]), error * scatter);
        Assert.Equal(0, sample.Failures.Average(u => 0.8 * u[0] + 0.6 * u[3]), error);
        Assert.Equal(0, sample.Failures.Average(u => u[1]), error);
        Assert.Equal(1, sample.Failures.Average(u => u[2] * u[2]), error * Math.Sqrt(2));
    }

    [Theory]
    [InlineData(-40, 40)]
    [InlineData(-1, 5)]
    [InlineData(-6, 0.5)]
    [InlineData(3, 3.001)]
    [InlineData(-40, -36)]
    [InlineData(8, 8.000001)]
    public void ASideDrawsItsQuantiles(double from, double to)
    {
        var side = new Side(from, to, [], 5);
        for (double uniform = 0.001; uniform < 1; uniform += 0.0499)
        {
            double share = new Side(from, side.Draw(uniform), [], 5).Mass / side.Mass;
            Assert.Equal(from + to > 0 && to - from > 1e-5 ? 1 - uniform : uniform, share, 1e-5);
        }
    }

    [Fact]
    public void ThreadsChangeNoSample()
    {
        CompiledModel model = Standard(["8 - a * b - c"]).Compiled;
        Cover cover = CoverTests.Refined(model, 2e4);
        Assert.Equal(Sampled(model, cover, 2000, 1).Failures, Sampled(model, cover, 2000, 3).Failures);
    }

    private static CoverSample Sampled(CompiledModel model, Cover cover, int failures, int threads)
    {
        using var context = new RunContext(new AnalysisOptions { Threads = threads });
        return new CoverSampler(cover, model)
            .Run(context.Host, context.Budget, new RandomBits(1, 0), failures, 1e2 * failures);
    }
}
