using CsCheck;
using static HpcReliability.Tests.Modeling.Distributions.MapChecks;

namespace HpcReliability.Tests.Modeling.Distributions;

public class MarginalMapTests
{
    private static readonly ILookup<string, string[]> Reference = Table("marginal-maps.csv").ToLookup(row => row[0]);

    public static TheoryData<string> Cases => [.. Reference.Select(rows => rows.Key)];

    [Theory, MemberData(nameof(Cases))]
    public void MapsAgreeWithHighPrecisionValues(string text)
    {
        var distribution = Parse(text);
        var traced = Traced(distribution);
        Assert.All(Reference[text], row =>
        {
            double x = Number(row[1]), u = Number(row[2]), slope = Number(row[3]), allowed = Allowed(x, u, slope);
            Assert.Equal(x, distribution.FromStandardNormal(u), allowed);
            Assert.Equal(x, traced(u), allowed);
            Assert.Equal(u, distribution.ToStandardNormal(x), allowed / slope);
        });
    }

    [Theory, MemberData(nameof(Cases))]
    public void TracedMapHoldsBetweenTheTabulatedPoints(string text) => AssertTracedMapFollows(Parse(text), 600);

    [Theory, MemberData(nameof(Cases))]
    public void EndsOfTheSupportAreInfinitelyFar(string text)
    {
        var distribution = Parse(text);
        var (lower, upper) = distribution.Support;
        Assert.Equal((lower, upper), (distribution.Quantile(0), distribution.Quantile(1)));
        Assert.Equal(text.Contains("poisson"), double.IsFinite(distribution.ToStandardNormal(lower)));
        Assert.Equal(0, distribution.Cdf(lower));
        Assert.Equal(double.PositiveInfinity, distribution.ToStandardNormal(upper));
        Assert.Equal((0, 1), (distribution.Cdf(lower - 1), distribution.Cdf(upper + 1)));
        Assert.Equal(double.NaN, distribution.ToStandardNormal(double.NaN));
        Assert.Equal(double.NaN, distribution.FromStandardNormal(double.NaN));
    }

    [Theory]
    [InlineData("uniform lower=2 upper=5")]
    [InlineData("triangular lower=0 mode=1 upper=2")]
    [InlineData("gamma shape=0.1 scale=1")]
    [InlineData("normal mean=10 sd=1 from=0 to=inf")]
    public void SlopeAtTheMedianFollowsTheDensity(string text)
    {
        var distribution = Parse(text);
        var traced = Traced(distribution);
        double slope = Math.Exp(-distribution.LogDensity(traced(0))) / Math.Sqrt(2 * Math.PI);
        Assert.Equal(slope, (traced(1e-6) - traced(-1e-6)) / 2e-6, 1e-5 * slope);
    }

    [Fact]
    public void RandomDistributionsAreFittedAndInverted()
    {
        var random = new PCG(1, 20);
        var cases =
            Gen.Select(Gen.Int[0, 7], Gen.Int[-900, 900], Gen.Int[-600, 100], Gen.Int[0, 4], Gen.Int[-800, 800]);
        for (int i = 0; i < 400; i++)
        {
            var (family, logMean, logCov, cut, place) = cases.Generate(random, null, out _);
            double mean = Math.Pow(10, logMean / 100.0), sd = mean * Math.Pow(10, logCov / 100.0 / (1 + i % 4));
            var parent = family switch
            {
                0 => Distribution.Normal(mean, sd),
                1 => Distribution.Lognormal(mean, sd),
                2 => Distribution.Gumbel(mean, sd),
                3 => Distribution.Frechet(mean, sd),
                4 => Distribution.Weibull(mean, sd),
                5 => Distribution.Gamma(mean, sd),
                6 => Distribution.Beta(mean, sd, i % 3 == 0 ? 0 : mean - 2 * sd, mean + sd * (3 + 2 * sd / mean)),
                _ => Distribution.Triangular(mean - sd, mean, mean + 3 * sd),
            };
            double bound = parent.FromStandardNormal(place / (family >= 6 ? 300.0 : 100.0));
            var (lower, upper) = cut switch
            {
                0 => (0, double.PositiveInfinity),
                1 => (bound, double.PositiveInfinity),
                2 => (double.NegativeInfinity, bound),
                3 => (bound, bound + sd),
                _ => (double.NegativeInfinity, double.PositiveInfinity),
            };
            if (lower < parent.Support.Upper && upper > parent.Support.Lower)
            {
                AssertTracedMapFollows(parent.Truncate(lower, upper), 60);
            }
        }
    }

    private static void AssertTracedMapFollows(Distribution distribution, int points)
    {
        var traced = Traced(distribution);
        for (int i = 0; i <= points; i++)
        {
            // Denser near the median, where rows are narrow.
            double t = 2.0 * i / points - 1, u = 37 * t * Math.Abs(t), step = 1e-11 * Math.Max(1, Math.Abs(u));
            double x = traced(u), ulps = 2e-15 * Math.Abs(x) + 1e-300;
            Assert.True(distribution.Support.Contains(x), $"{distribution} gives {x} at u = {u}");
            double least = distribution.FromStandardNormal(u - step), most = distribution.FromStandardNormal(u + step);
            Assert.True(
                least > 1e299 || (x >= least - ulps && x <= most + ulps),
                $"{distribution} gives {x} at u = {u}, outside [{least}, {most}]");
            Assert.True(
                least > 1e299 || (distribution.ToStandardNormal(x - ulps) <= u + step
                    && distribution.ToStandardNormal(x + ulps) >= u - step),
                $"{distribution} maps u = {u} to {x} and back to {distribution.ToStandardNormal(x)}");
        }

        Assert.All([-1e3, -39, -38.4, 38.4, 39, 1e3], u => Assert.True(distribution.Support.Contains(traced(u))));
    }
}
