using HpcReliability.Numerics;
using static HpcReliability.Tests.Modeling.Distributions.MapChecks;

namespace HpcReliability.Tests.Numerics;

public class StandardNormalTests
{
    private static readonly double[][] Rows =
        [.. Table("standard-normal.csv").Select(row => row.Select(Number).ToArray())];

    [Fact]
    public void ProbabilitiesKeepTheirRelativeAccuracy() => Assert.All(Rows, row =>
    {
        Assert.Equal(row[1], StandardNormal.Cdf(row[0]), 1e-15 * row[1]);
        Assert.Equal(row[2], StandardNormal.LogCdf(row[0]), -1e-15 * row[2]);
    });

    [Fact]
    public void QuantilesInvertThem() => Assert.All(Rows, row =>
    {
        double allowed = 1e-15 * Math.Max(1, Math.Abs(row[0]));
        Assert.Equal(row[0], StandardNormal.QuantileOfLog(row[2]), allowed);
        if (row[1] is > 0 and < 0.8)
        {
            Assert.Equal(row[0], StandardNormal.Quantile(row[1]), allowed);
        }
    });

    [Fact]
    public void LimitsAreExact()
    {
        double[] betas = [double.NegativeInfinity, 0, double.PositiveInfinity, double.NaN];
        double[] pfs = [1, 0.5, 0, double.NaN];
        Assert.Equal(pfs, betas.Select(Reliability.PfOf));
        Assert.Equal(betas, pfs.Select(Reliability.BetaOf));
        Assert.Equal(double.NaN, Reliability.BetaOf(1.5));
        Assert.Equal(double.NegativeInfinity, StandardNormal.LogCdf(double.NegativeInfinity));
        Assert.Equal(double.PositiveInfinity, StandardNormal.QuantileOfLog(0));
    }
}
