using HpcReliability.Modeling.Distributions;
using HpcReliability.Numerics;
using static HpcReliability.Tests.Modeling.Distributions.MapChecks;

namespace HpcReliability.Tests.Modeling.Distributions;

public class NatafTests
{
    [Theory]
    [InlineData(-0.45), InlineData(0.2), InlineData(0.8)]
    public void ClosedFormsHold(double rho)
    {
        Distribution normal = Distribution.Normal(3, 2), uniform = Distribution.Uniform(1, 4);
        var lognormal = Distribution.Lognormal(1, 1);
        Assert.Equal(rho, new Nataf(normal, normal).InCopula(rho));
        Assert.Equal(Math.Log2(1 + rho), new Nataf(lognormal, lognormal).InCopula(rho), 1e-14);
        Assert.Equal(rho / Math.Sqrt(Math.Log(2)), new Nataf(normal, lognormal).InCopula(rho), 1e-14);
        Assert.Equal(2 * Math.Sin(Math.PI * rho / 6), new Nataf(uniform, uniform).InCopula(rho), 1e-11);
        Assert.Equal(rho * Math.Sqrt(Math.PI / 3), new Nataf(normal, uniform).InCopula(rho), 1e-11);
    }

    // Checkpoints of 0.1.0 know a model by the bits that plain bisection gives.
    [Theory]
    [InlineData("gumbel mean=1 cov=0.3", "weibull mean=2 cov=1.5")]
    [InlineData("lognormal mean=1 cov=3", "lognormal mean=1 cov=0.1")]
    [InlineData("uniform lower=0 upper=1", "frechet mean=1 cov=0.5")]
    [InlineData("exponential mean=1", "exponential mean=1")]
    public void TheShortCutGivesTheBitsOfPlainBisection(string first, string second)
    {
        var relation = new Nataf(Parse(first), Parse(second));
        for (int k = -999; k < 1000; k += 2)
        {
            double rho = relation.Pearson(k / 1000.0);
            Assert.Equal(Roots.Bisect(r => relation.Pearson(r) - rho, -1, 1), relation.InCopula(rho));
        }
    }

    [Theory]
    [InlineData("gumbel mean=1 cov=0.3", "weibull mean=2 cov=1.5", 0.6)]
    [InlineData("triangular lower=0 mode=1 upper=4", "triangular lower=0 mode=1 upper=4", 0.95)]
    [InlineData("frechet mean=1 cov=0.5", "normal mean=0 sd=1 from=0 to=2", -0.5)]
    public void DirectIntegrationRecoversTheCorrelation(string first, string second, double rho)
    {
        Distribution a = Parse(first), b = Parse(second);
        double r = new Nataf(a, b).InCopula(rho), covariance = 0;
        const double Step = 0.04;
        double[] grid = [.. Enumerable.Range(-250, 501).Select(i => i * Step)];
        foreach (double u in grid)
        {
            double given =
                grid.Sum(v => StandardNormal.Density(v) * b.FromStandardNormal(r * u + Math.Sqrt(1 - r * r) * v));
            covariance += Step * StandardNormal.Density(u) * (a.FromStandardNormal(u) - a.Mean) * given * Step;
        }

        Assert.Equal(rho, covariance / (a.StandardDeviation * b.StandardDeviation), 2e-6);
    }

    [Theory]
    [InlineData("lognormal mean=1 cov=1", "lognormal mean=1 cov=1", -0.8, "only -0.5 to 1")]
    [InlineData("exponential mean=1", "exponential mean=5", -0.7, "only -0.644934 to 1")]
    [InlineData("frechet shape=2 scale=1", "normal mean=0 sd=1", 0.1, "infinite variance")]
    [InlineData("normal mean=1 sd=0", "normal mean=0 sd=1", 0.1, "a constant cannot be correlated")]
    [InlineData("normal mean=1 sd=1", "normal mean=0 sd=1", 1.1, "between -1 and 1")]
    public void ImpossibleCorrelationsGiveTheirCause(
        string first, string second, double rho, string cause) => Assert.Contains(
        cause,
        Assert.Throws<ArgumentException>(() => new Nataf(Parse(first), Parse(second)).InCopula(rho)).Message,
        StringComparison.Ordinal);
}
