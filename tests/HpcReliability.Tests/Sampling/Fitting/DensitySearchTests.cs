using HpcReliability.Approximations;
using HpcReliability.Compilation;
using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Sampling;
using HpcReliability.Sampling.Fitting;
using static HpcReliability.Tests.Sampling.Fitting.Particles;

namespace HpcReliability.Tests.Sampling.Fitting;

/// <summary>A poor density gives the right answer slowly, so these tests look at its variance.</summary>
public sealed class DensitySearchTests : IDisposable
{
    private const double Beta = 4;
    private const int Known = 1000, Fresh = 10_000;

    // The fitted components have about 0.7 of the samples, so the defences cost at most this much second moment.
    private const double CostOfDefences = 1.03 / 0.7;

    private readonly RunContext context = new(new AnalysisOptions { Seed = 1, Threads = 1 });
    private readonly Random random = new(1);

    public void Dispose() => context.Dispose();

    [Theory]
    [InlineData(2, true)]
    [InlineData(2, false)]
    [InlineData(30, true)]
    [InlineData(30, false)]
    public void APlaneCostsNoMoreThanAShiftToItsDesignPoint(int dimension, bool usesForm) => AssertFits(
        Standard(dimension, "4 - u[1]"), usesForm, Tail(Beta), _ => BeyondPlane(random, dimension, 0, Beta),
        VarianceOfShift(Beta) + 1);

    [Theory]
    [InlineData(2, true)]
    [InlineData(2, false)]
    [InlineData(30, true)]
    public void TwoPlanesCostNoMoreThanOne(int dimension, bool usesForm) => AssertFits(
        Standard(dimension, "4 - abs(u[1])"), usesForm, 2 * Tail(Beta),
        p => BeyondPlane(random, dimension, 0, p % 2 == 0 ? Beta : -Beta), VarianceOfShift(Beta) + 1);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void ACircleCostsNoMoreThanTheBestCentredNormal(bool usesForm)
    {
        // With variance v the second moment is v^2 / (2 v - 1) * exp(r^2 / (2 v)), which is least near v = r^2 / 2.
        const double Radius = 5, V = Radius * Radius / 2;
        AssertFits(
            Standard(2, "25 - u[1]^2 - u[2]^2"), usesForm, Math.Exp(-V), _ => OutsideCircle(random, Radius),
            V * V / (2 * V - 1) * Math.E);
    }

    [Theory]
    [InlineData(3, 30)]
    [InlineData(40, 100)]
    public void TheTiltOfASphereIsTheCentredNormalThatReachesIt(int dimension, int squaredRadius)
    {
        Gaussian tilted = Tilted(Standard(dimension, $"{squaredRadius} - sum(i = 1..{dimension}, u[i]^2)"))!;

        // The tilt is rounded and lowered by up to 1.5 parts in 1024, and 1 - 1 / variance is proportional to it.
        double variance = (double)squaredRadius / dimension, error = 1.5 / 1024 * variance;
        Assert.All(tilted.Mean, mean => Assert.Equal(0, mean, 1e-3));
        Assert.All(tilted.Scale!, scale => Assert.Equal(variance, scale * scale, error * variance));

        double chernoff = dimension / 2.0 * (Math.Log(variance) + 1 - variance);
        Assert.Equal(chernoff, tilted.Mass, 0.01);
    }

    [Fact]
    public void TheTiltOfASlantedParabolaNarrowsItsAxis()
    {
        // For g = 4 - u3 + w^2 / 2, the mean of g is 0 where 4 - t + 1 / (2 + 2 t) is, and w has variance 1 / (1 + t).
        Gaussian tilted = Tilted(Standard(3, "4 - u[3] + (0.6 * u[1] + 0.8 * u[2])^2 / 2"))!;
        double t = (3 + Math.Sqrt(27)) / 2;
        PrincipalAxis axis = Assert.Single(tilted.Axes);
        Assert.Equal(t, tilted.Mean[2], 2e-3 * t);
        Assert.Equal(1 / Math.Sqrt(1 + t), axis.Factor, 1e-3);
        Assert.Equal(1, Math.Abs(0.6 * axis.Direction[0] + 0.8 * axis.Direction[1]), 1e-9);
    }

    [Theory]
    [InlineData("4 - u[1] - u[2]")]
    [InlineData("1 - u[1]^2 - u[2]^2")]
    public void APlaneOrAQuadraticThatFailsOnAverageHasNoTilt(string g) => Assert.Null(Tilted(Standard(2, g)));

    private static CompiledModel Standard(int dimension, string g) => Model.Parse($$"""
        [variables]
        "u[i = 1..{{dimension}}]" = { dist = "normal", mean = 0, sd = 1 }
        [limit_states]
        g = "{{g}}"
        """).Compiled;

    private Gaussian? Tilted(CompiledModel model) =>
        TiltedGaussian.At(context, model, Form.Solve(context.Budget, model).DesignPoints[0]);

    private void AssertFits(CompiledModel model, bool usesForm, double pf, Func<int, double[]> failure, double moment)
    {
        FormResult form = Form.Solve(context.Budget, model);
        List<Gaussian> start = usesForm ? Densities.OnDesignPoints(form) : [];
        var search = new DensitySearch(context, model, start, Draw(Known, pf, failure), new Effort(1));
        DensityTrial trial =
            search.Run(start, usesForm ? () => Densities.OnCurvedDesignPoints(context, model, form) : null);

        WeightedParticles fresh = Draw(Fresh, pf, failure);
        double variance = RelativeVariance(trial.Density, fresh);
        Assert.InRange(variance + 1, 1, CostOfDefences * moment);
        Assert.True(trial.IsTame);

        // What the search believes decides between densities, and whether crude sampling is used instead.
        Assert.InRange(trial.RelativeVariance / variance, 0.7, 1.4);
        Assert.Equal(Math.Log(pf), search.LogProbability, 4 * Math.Sqrt(variance / trial.Failures.Count));
    }
}
