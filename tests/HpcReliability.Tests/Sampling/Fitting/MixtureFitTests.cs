using HpcReliability.Jobs;
using HpcReliability.Numerics;
using HpcReliability.Sampling;
using HpcReliability.Sampling.Fitting;
using MathNet.Numerics.Distributions;
using static HpcReliability.Tests.Sampling.Fitting.Particles;

namespace HpcReliability.Tests.Sampling.Fitting;

public class MixtureFitTests
{
    private const double Beta = 4;
    private const int Count = 3000;

    private readonly Random random = new(1);

    [Theory]
    [InlineData(2)]
    [InlineData(10)]
    [InlineData(50)]
    public void SeparateClustersGetComponentsWithTheirMeansAndMasses(int dimension)
    {
        // Two thirds of the points lie beyond one plane, and one third beyond the opposite one.
        WeightedParticles failures =
            Draw(Count, 1.5 * Tail(Beta), p => BeyondPlane(random, dimension, 0, p % 3 == 0 ? -Beta : Beta));
        List<Gaussian> fit = MixtureFit.EmStep(MixtureFit.Grow([], failures), failures);
        fit = MixtureFit.EmStep(fit, failures);

        double tailMean = Normal.PDF(0, 1, Beta) / Tail(Beta);
        Assert.All(fit, gaussian => Assert.Equal(tailMean, Math.Abs(gaussian.Mean[0]), 0.1));
        Assert.Equal(2 / 3.0, fit.Where(gaussian => gaussian.Mean[0] > 0).Sum(gaussian => gaussian.Mass), 0.01);
        Assert.Equal(1 / 3.0, fit.Where(gaussian => gaussian.Mean[0] < 0).Sum(gaussian => gaussian.Mass), 0.01);
        Assert.InRange(MixtureFit.Uncovered(fit, failures), 0, 0.01);
        Assert.InRange(fit.Count, 2, 4);
    }

    [Fact]
    public void OnlyTheUncoveredClusterGetsANewComponent()
    {
        WeightedParticles failures = Draw(Count, 2 * Tail(Beta), p => BeyondPlane(random, 3, p % 2, Beta));
        List<Gaussian> first = [Gaussian.At([Beta, 0, 0], 1)];
        Assert.Equal(0.5, MixtureFit.Uncovered(first, failures), 0.01);

        List<Gaussian> grown = MixtureFit.Grow(first, failures);
        Assert.Same(first[0], grown[0]);
        Assert.InRange(Vectors.Distance(grown[1].Mean, [0, Beta, 0]), 0, 0.5);
        Assert.Equal(grown, MixtureFit.Grow(grown, failures));
    }

    [Fact]
    public void AComponentThatExplainsNothingFadesAndIsDropped()
    {
        WeightedParticles failures = Draw(Count, Tail(Beta), _ => BeyondPlane(random, 2, 0, Beta));
        List<Gaussian> fit = [Gaussian.At([Beta, 0], 0.5), Gaussian.At([-Beta, 0], 0.5)];
        for (int step = 0; step < 3; step++)
        {
            fit = MixtureFit.EmStep(fit, failures);
        }

        Assert.True(Assert.Single(fit).Mean[0] > Beta);
    }

    [Fact]
    public void AShiftToAPlaneHasItsTextbookVariance()
    {
        WeightedParticles failures = Draw(20_000, Tail(Beta), _ => BeyondPlane(random, 2, 0, Beta));
        var shift = new Mixture(MixtureFit.Components([Gaussian.At([Beta, 0], 1)], 1), -Beta * Beta / 2);

        // The weights of failures are nearly uniform from 0 to their largest, so their c.o.v. is 0.58.
        double moment = VarianceOfShift(Beta) + 1;
        Assert.Equal(moment, RelativeVariance(shift, failures) + 1, 4 * 0.58 * moment / Math.Sqrt(failures.Count));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(20)]
    public void TheDefencesBoundEveryWeightHoweverWrongTheFit(int dimension)
    {
        double[] mean = new double[dimension], narrow = [.. Enumerable.Repeat(0.1, dimension)];
        mean[0] = Beta;
        Mixture density = Densities.Defended([new Gaussian(1, mean, narrow, [])], [], dimension, Math.Log(Tail(Beta)));
        Assert.Equal(1, density.Components.Sum(component => component.Share), 1e-12);

        // Against a centred normal of variance v with share s, no weight exceeds v^(dimension / 2) / s.
        double logBound = dimension / 2.0 * Math.Log(1 + Beta * Beta / dimension) - Math.Log(0.08);
        for (int p = 0; p < 1000; p++)
        {
            double[] u = Normals(random, dimension);
            Vectors.Scale(u, p / 100.0);
            double logWeight = HostDensity.LogWeight(density, u, new double[density.Components.Length]);
            Assert.InRange(logWeight + density.LogUnit, double.MinValue, logBound);
        }
    }

    [Fact]
    public void ADesignPointThatTheFitHasLeftKeepsAShare()
    {
        WeightedParticles failures = Draw(Count, Tail(Beta), _ => BeyondPlane(random, 2, 0, Beta));
        Mixture density = Densities.Defended(
            [Gaussian.At([0, Beta], 1)], [Gaussian.At([Beta, 0], 1)], 2, failures.LogProbability);

        // A component with a tenth of the samples costs at most ten times what it would alone.
        Assert.InRange(RelativeVariance(density, failures) + 1, 1, 10 * (VarianceOfShift(Beta) + 1));
    }
}
