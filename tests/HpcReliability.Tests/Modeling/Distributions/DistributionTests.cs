using HpcReliability.Modeling.Distributions.Tables;
using HpcReliability.Numerics;
using static HpcReliability.Tests.Modeling.Distributions.MapChecks;

namespace HpcReliability.Tests.Modeling.Distributions;

public class DistributionTests
{
    [Theory]
    [InlineData("normal mean=-5 cov=0.1", -5, 0.5)]
    [InlineData("lognormal mean=3 cov=2", 3, 6)]
    [InlineData("lognormal log_mean=0 log_sd=1", 1.6487212707001282, 2.1611974158950877)]
    [InlineData("gumbel location=0 scale=1", 0.5772156649015329, 1.282549830161864)]
    [InlineData("gumbel_min mean=5 sd=2", 5, 2)]
    [InlineData("frechet mean=10 cov=0.3", 10, 3)]
    [InlineData("weibull mean=2 cov=3", 2, 6)]
    [InlineData("weibull shape=0.5 scale=1", 2, 4.47213595499958)]
    [InlineData("gamma shape=0.25 scale=4", 1, 2)]
    [InlineData("exponential scale=3", 3, 3)]
    [InlineData("rayleigh scale=1", 1.2533141373155003, 0.6551363775620336)]
    [InlineData("uniform mean=4 cov=0.25", 4, 1)]
    [InlineData("beta mean=0.5 sd=0.49 lower=0 upper=1", 0.5, 0.49)]
    [InlineData("triangular lower=0 mode=0 upper=6", 2, 1.4142135623730951)]
    [InlineData("normal mean=0 sd=1 from=0 to=inf", 0.7978845608028654, 0.6028102749890869)]
    [InlineData("exponential mean=2 from=100 to=inf", 102, 2)]
    public void MomentsAreThoseOfTheMap(string text, double mean, double sd)
    {
        var distribution = Parse(text);
        (double, double) stated = (distribution.Mean, distribution.StandardDeviation);
        Assert.All([stated, NormalQuadrature.Moments(Traced(distribution))], moments =>
        {
            Assert.Equal(mean, moments.Item1, 1e-10 * sd);
            Assert.Equal(sd, moments.Item2, 1e-10 * sd);
        });
    }

    [Fact]
    public void MomentsThatDoNotExistAreInfinite()
    {
        Assert.Equal(double.PositiveInfinity, Parse("frechet shape=1 scale=1").Mean);
        Assert.Equal(double.PositiveInfinity, Parse("frechet shape=2 scale=1 from=3 to=inf").StandardDeviation);
        Assert.InRange(Parse("frechet shape=1 scale=1 from=0 to=10").StandardDeviation, 1, 5);
    }

    [Theory]
    [InlineData("normal mean=3 sd=0")]
    [InlineData("weibull mean=3 cov=0")]
    [InlineData("gamma mean=3 sd=0 from=3 to=4")]
    [InlineData("gumbel location=3 scale=0")]
    [InlineData("uniform lower=3 upper=3")]
    [InlineData("beta mean=3 sd=0 lower=3 upper=4")]
    [InlineData("triangular lower=3 mode=3 upper=3")]
    public void ZeroScatterMakesAConstant(string text)
    {
        var constant = Parse(text);
        Assert.Equal(
            ("constant", 3, 0, 3), (constant.Name, constant.Mean, constant.StandardDeviation, Traced(constant)(2)));
        Assert.Equal((0, 1), (constant.Cdf(2.9), constant.Cdf(3)));
    }

    [Fact]
    public void TruncatingTwiceKeepsTheCommonRange() => Assert.Equal(
        Distribution.Normal(0, 1).Truncate(1, 2).ToString(),
        Distribution.Normal(0, 1).Truncate(1, 5).Truncate(-3, 2).ToString());

    [Theory]
    [InlineData("normal mean=0 cov=0.1", "cov has no meaning when the mean is 0")]
    [InlineData("normal mean=1 sd=-1", "sd must be zero or positive, not -1")]
    [InlineData("normal mean=1 cov=-1", "cov must be zero or positive, not -1")]
    [InlineData("normal mean=NaN sd=1", "mean must be a finite number")]
    [InlineData("normal mean=1 sd=inf", "sd must be a finite number")]
    [InlineData("normal mean=1", "a key is missing: normal needs mean and sd; or mean and cov")]
    [InlineData("normal mean=1 sd=1 cov=1", "mean, sd and cov do not go together")]
    [InlineData("weibull mean=1 shape=2", "mean and shape do not go together")]
    [InlineData("lognormal mean=-1 cov=0.1", "the mean of a lognormal variable must be positive, not -1")]
    [InlineData("lognormal log_mean=3000 log_sd=1", "log_mean is the mean of the logarithm")]
    [InlineData("gamma shape=0 scale=1", "shape must be positive")]
    [InlineData("uniform lower=2 upper=1", "lower = 2 must not exceed upper = 1")]
    [InlineData("beta mean=0.5 sd=0.5 lower=0 upper=1", "sd must be less than 0.5")]
    [InlineData("beta mean=2 sd=0.1 lower=0 upper=1", "mean must lie between")]
    [InlineData("triangular lower=0 mode=2 upper=1", "mode must lie between")]
    [InlineData("normal mean=0 sd=1 from=2 to=1", "lower bound below its upper bound")]
    [InlineData("weibull mean=1 sd=1 from=-2 to=0", "leaves nothing")]
    [InlineData("normal mean=1 sd=0 from=2 to=3", "leaves nothing")]
    [InlineData("normal mean=0 sd=1 from=1e5 to=inf", "holds no probability")]
    [InlineData("cauchy scale=1", "is not a distribution")]
    public void BadValuesGiveTheirCause(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<ArgumentException>(() => Parse(text)).Message, StringComparison.Ordinal);

    [Fact]
    public void AMapThatCannotBeFittedIsRefused() =>
        Assert.Null(PiecewiseFit.Try(u => u < 1 ? u : u + 1, null, mayJump: false));
}
