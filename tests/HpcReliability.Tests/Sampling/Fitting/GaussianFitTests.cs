using HpcReliability.Jobs;
using HpcReliability.Numerics;
using HpcReliability.Sampling.Fitting;
using static HpcReliability.Tests.Sampling.Fitting.Particles;

namespace HpcReliability.Tests.Sampling.Fitting;

public class GaussianFitTests
{
    private const int Count = 4000;

    // Four standard errors of a mean of unit scatter; a scatter's relative error is smaller.
    private static readonly double Error = 4 / Math.Sqrt(Count);

    [Theory]
    [InlineData(3)]
    [InlineData(40)]
    public void WeightsMoveTheMeanToThatOfTheirTarget(int dimension)
    {
        // Drawn around 2.5 and weighted towards 3, which leaves exp(-0.5^2) of the points effective.
        List<double[]> points = Points(dimension, u => u[1] += 2.5);
        Gaussian fit = Fit(points, points.ConvertAll(u => Math.Exp(0.5 * u[1])));
        Assert.Equal(3, fit.Mean[1], Error * Math.Exp(0.125) * Math.Sqrt(1.25));
        Assert.All(fit.Mean.Where((_, i) => i != 1), mean => Assert.Equal(0, mean, Error));
        Assert.True(fit.IsShiftOnly);
    }

    [Fact]
    public void ScalesAreFoundAndErrOnTheWideSide()
    {
        Gaussian fit = Fit(Points(30, u => (u[4], u[9]) = (0.3 * u[4], 2 * u[9])));
        double[] scale = Assert.IsType<double[]>(fit.Scale);
        Assert.InRange(scale[4] / 0.3, 1, 1.5 + 2 * Error);
        Assert.InRange(scale[9] / 2, 1, 1.125 + Error);
        Assert.Equal(28, scale.Count(s => s == 1));
        Assert.Empty(fit.Axes);
    }

    [Fact]
    public void ASmallScaleCommonToManyCoordinatesIsFound()
    {
        Gaussian fit = Fit(Points(100, u => Vectors.Scale(u, 1.05)));
        Assert.All(Assert.IsType<double[]>(fit.Scale), scale => Assert.InRange(scale / 1.05, 1, 1.03));
    }

    [Theory]
    [InlineData(0.2)]
    [InlineData(2.5)]
    public void ASlantedAxisIsFound(double factor)
    {
        double[] direction = [0.6, 0, -0.8, 0, 0];
        Gaussian fit = Fit(Points(5, u => Vectors.AddScaled(u, (factor - 1) * Vectors.Dot(u, direction), direction)));
        PrincipalAxis axis = Assert.Single(fit.Axes);
        Assert.Equal(1, Math.Abs(Vectors.Dot(axis.Direction, direction)), Error * Error);
        Assert.InRange(axis.Factor / factor, 1, (factor < 1 ? 1.7 : 1.175) * (1 + Error));
    }

    [Theory]
    [InlineData(2, 100)]
    [InlineData(10, 300)]
    [InlineData(50, 300)]
    [InlineData(300, 1000)]
    public void NoiseIsNotFitted(int dimension, int count)
    {
        // A raw fit of the mean and scales would cost about exp(2 * dimension / count) in the second moment.
        // Chance passes the tests of significance now and then, which may leave a fifth of that.
        double cost = 0;
        int fits = 10 + 1000 / dimension;
        for (int seed = 0; seed < fits; seed++)
        {
            Gaussian fit = Fit(Points(dimension, _ => { }, count, seed));
            IEnumerable<double> factors = (fit.Scale ?? []).Concat(fit.Axes.Select(axis => axis.Factor));
            cost += Vectors.Dot(fit.Mean, fit.Mean) + factors.Sum(factor => 2 * Math.Pow(Math.Log(factor), 2));
        }

        Assert.InRange(cost / fits, 0, 0.2 * 2 * dimension / count);
    }

    [Fact]
    public void FewEffectivePointsChangeLessOrNothing()
    {
        List<double[]> points = Points(3, u => (u[0], u[1]) = (u[0] + 4, u[1] / 10));
        Gaussian ofTwenty = Fit(points, independence: 20.0 / Count), ofThree = Fit(points, independence: 3.0 / Count);
        Assert.Equal(4, ofTwenty.Mean[0], Error);
        Assert.True(ofTwenty.IsShiftOnly);
        Assert.Equal([0, 0, 0], ofThree.Mean);
    }

    private static List<double[]> Points(int dimension, Action<double[]> move, int count = Count, int seed = 1)
    {
        var random = new Random(seed);
        List<double[]> points = [.. Enumerable.Range(0, count).Select(_ => Normals(random, dimension))];
        points.ForEach(move);
        return points;
    }

    private static Gaussian Fit(List<double[]> points, List<double>? weights = null, double independence = 1) =>
        new GaussianFit(points, weights ?? points.ConvertAll(_ => 1.0), independence)
            .Improve(Gaussian.At(new double[points[0].Length], 1), 1);
}
