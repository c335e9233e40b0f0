using static HpcReliability.Tests.Support.Closeness;
using static HpcReliability.Tests.Support.StandardModels;

namespace HpcReliability.Tests.Approximations;

public class MeanValueTests
{
    // With r = 300 +- 30 and s = 150 +- 40, the three formulas have one surface and three indices.
    [Theory]
    [InlineData("r - s", 0, 150, 1, -1)]
    [InlineData("r - s", 0.5, 150, 1, -1)]
    [InlineData("r / s - 1", 0, 1, 1 / 150.0, -2 / 150.0)]
    [InlineData("log(r / s)", -0.3, 0.6931471805599453, 1 / 300.0, -1 / 150.0)]
    public void TheIndexUsesMomentsAndSlopesAlone(string g, double rho, double mean, double byR, double byS)
    {
        Model model = new ModelBuilder()
            .Variable("r", Distribution.Lognormal(300, 30)).Variable("s", Distribution.Gumbel(150, 40))
            .Correlation("r", "s", rho).LimitState("g", g).Build();
        (double r, double s) = (30 * byR, 40 * byS);

        AssertClose(mean / Math.Sqrt(r * r + s * s + 2 * rho * r * s), Index(model), 1e-10);
    }

    [Theory]
    [InlineData("g1 | g2", 2)]
    [InlineData("g1 & g2", 3)]
    public void TheUnitsOfAModeDoNotMatter(string fails, double beta) =>
        AssertClose(beta, Index(Standard(["3 - a", "2000 - 1000 * b"], $"[system]\nfails = '{fails}'")), 1e-12);

    [Theory]
    [InlineData("dist = 'normal', mean = 0, sd = 1", "9 - x^2")]
    [InlineData("dist = 'normal', mean = -1, sd = 1", "log(x)")]
    [InlineData("dist = 'frechet', shape = 1.5, scale = 1", "100 - x")]
    public void WithoutASlopeOrAVarianceThereIsNoIndex(string keys, string g)
    {
        Model model = Model.Parse($"[variables]\nx = {{ {keys} }}\n[limit_states]\ng = '{g}'");
        MethodResult result = Reliability.Run(model, Method.MeanValue);

        Assert.Equal((Status.Doubtful, null), (result.Status, result.Beta));
        Assert.Equal("mean-value-undefined", Assert.Single(result.Warnings).Code);
    }

    private static double? Index(Model model) => Reliability.Run(model, Method.MeanValue).Beta;
}
