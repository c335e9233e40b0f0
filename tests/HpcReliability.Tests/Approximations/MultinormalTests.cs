using HpcReliability.Approximations.HalfSpaces;
using HpcReliability.Modeling;
using static HpcReliability.Tests.Support.Closeness;
using static HpcReliability.Tests.Support.StandardModels;

namespace HpcReliability.Tests.Approximations;

public class MultinormalTests
{
    [Theory]
    [InlineData(-0.999)]
    [InlineData(-0.4)]
    [InlineData(0)]
    [InlineData(0.7)]
    [InlineData(0.999999)]
    [InlineData(1)]
    public void AQuadrantHasSheppardsProbability(double rho) =>
        AssertClose(0.25 + Math.Asin(rho) / (2 * Math.PI), Multinormal.Bivariate(0, 0, rho), 1e-9);

    [Theory]
    [InlineData(8, 7, 0.6)]
    [InlineData(3, 4, -0.7)]
    [InlineData(20, 20, 0.9)]
    [InlineData(-1, 2, 0.3)]
    public void APairKeepsItsDigitsInTheTail(double first, double second, double rho)
    {
        double expected = Simpson(first, first + 12, x =>
            Math.Exp(-x * x / 2) / Math.Sqrt(2 * Math.PI) * Tail((second - rho * x) / Math.Sqrt(1 - rho * rho)));

        AssertClose(expected, Multinormal.Bivariate(first, second, rho), 1e-8);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(200)]
    public void ModesThatShareHalfTheirVarianceAllFailOnceInOneMoreThanTheirNumber(int count)
    {
        HalfSpace[] modes = Planes(count, 0, i => Vector(count + 1, k => k == i || k == count ? Math.Sqrt(0.5) : 0));

        AssertClose(1.0 / (count + 1), Multinormal.Intersection(modes).Value, 1e-8);
        AssertClose(count / (count + 1.0), Multinormal.Union(modes).Value, 1e-8);
    }

    // Sparre Andersen's theorem: a walk of n steps stays positive with probability (2n choose n) / 4^n.
    [Theory]
    [InlineData(5)]
    [InlineData(12)]
    public void ARandomWalkStaysPositiveAsOftenAsItShould(int steps)
    {
        HalfSpace[] modes = Planes(steps, 0, i => Vector(steps, k => k <= i ? 1 / Math.Sqrt(i + 1) : 0));
        double expected = Enumerable.Range(1, steps).Aggregate(1.0, (product, k) => product * (k - 0.5) / k);

        AssertWithinItsError(expected, Multinormal.Intersection(modes, 5e-5));
        AssertWithinItsError(1 - expected, Multinormal.Union(modes, 5e-5));
    }

    // The correlations are singular. Few sides are cut into disjoint parts, and many are sampled by cut sets.
    [Theory]
    [InlineData(5, 2)]
    [InlineData(7, 12)]
    [InlineData(100, 6)]
    public void TheOutsideOfARegularPolygonIsAnIntegralOverTheAngle(int sides, double beta)
    {
        HalfSpace[] modes = Planes(sides, beta, i => [double.CosPi(2.0 * i / sides), double.SinPi(2.0 * i / sides)]);
        double expected = sides / Math.PI
            * Simpson(0, Math.PI / sides, angle => Math.Exp(-Math.Pow(beta / Math.Cos(angle), 2) / 2));

        AssertWithinItsError(expected, Multinormal.Union(modes, 1e-3));
    }

    [Theory]
    [InlineData(3, 1.0)]
    [InlineData(8, 5.0)]
    public void AnyTwoOfSomeIndependentModesFollowTheBinomialLaw(int count, double beta)
    {
        HalfSpace[] modes = Planes(count, beta, i => Vector(count, k => k == i ? 1 : 0));
        FailureLogic anyTwo = FailureLogic.Join(needsAll: false,
        [
            .. from i in Enumerable.Range(0, count)
               from j in Enumerable.Range(0, i)
               select FailureLogic.Join(needsAll: true, [FailureLogic.Of(i), FailureLogic.Of(j)]),
        ]);

        // The second mode to fail is number k.
        double p = Tail(beta);
        double expected = Enumerable.Range(2, count - 1).Sum(k => (k - 1) * p * p * Math.Pow(1 - p, k - 2));
        AssertWithinItsError(expected, Multinormal.Of(anyTwo, modes, 1e-3));
    }

    [Fact]
    public void OppositeRepeatedAndImpossibleModesAreExact()
    {
        HalfSpace right = new(3, [1, 0]), left = new(2, [-1, 0]), never = new(double.PositiveInfinity, [0, 0]);

        AssertClose(Tail(3) + Tail(2), Multinormal.Union([right, left, right, never]).Value, 1e-8);
        Assert.Equal(0, Multinormal.Intersection([right, left]).Value);
        Assert.Equal(0, Multinormal.Intersection([right, never]).Value);
    }

    private static void AssertWithinItsError(double expected, (double Value, double RelativeError) actual)
    {
        Assert.InRange(actual.RelativeError, 0, 5e-3);
        AssertClose(expected, actual.Value, 6 * actual.RelativeError + 1e-4);
    }

    private static HalfSpace[] Planes(int count, double beta, Func<int, double[]> alpha) =>
        [.. Enumerable.Range(0, count).Select(i => new HalfSpace(beta, alpha(i)))];

    private static double[] Vector(int size, Func<int, double> entry) => [.. Enumerable.Range(0, size).Select(entry)];

    private static double Simpson(double from, double to, Func<double, double> function)
    {
        const int Steps = 20_000;
        double width = (to - from) / Steps;
        return width / 3 * Enumerable.Range(0, Steps + 1)
            .Sum(k => (k is 0 or Steps ? 1 : 2 + 2 * (k % 2)) * function(from + k * width));
    }
}
