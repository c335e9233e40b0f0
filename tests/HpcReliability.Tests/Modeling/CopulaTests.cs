using static HpcReliability.Tests.Modeling.Distributions.MapChecks;

namespace HpcReliability.Tests.Modeling;

public class CopulaTests
{
    private static readonly ILookup<(string, double), double[]> Reference = Table("copula-maps.csv")
        .ToLookup(row => (row[0], Number(row[1])), row => Array.ConvertAll(row[2..], Number));

    public static TheoryData<string, double> Cases => [.. Reference.Select(rows => rows.Key)];

    [Theory, MemberData(nameof(Cases))]
    public void TheSecondVariableAgreesWithHighPrecisionValues(string family, double theta)
    {
        Model model = Pair(family, theta);

        Assert.All(Reference[(family, theta)], row =>
        {
            double[] x = model.X(row[0], row[1]);
            Assert.Equal(row[0], x[0]);
            Assert.Equal(row[2], x[1], 1e-11 * Math.Max(1, Math.Abs(row[2])));
        });
    }

    [Theory, MemberData(nameof(Cases))]
    public void DerivativesAndBoundsFollowTheMap(string family, double theta) =>
        JointMapChecks.AssertDerivativesAndBounds(Pair(family, theta).Compiled);

    [Theory]
    [InlineData("gumbel", 1)]
    [InlineData("clayton", 0)]
    [InlineData("frank", 0)]
    public void TheThetaOfIndependenceLeavesBothAlone(string family, double theta) =>
        Assert.Equal([1, 2], Pair(family, theta).X(1, 2));

    // P(both below their medians) = C(1/2, 1/2), which for Frank is -log(1 + (e^-2 - 1)^2 / (e^-4 - 1)) / 4.
    [Fact]
    public void SamplesOfFranksCopulaFillAQuadrantAsItsFormulaSays()
    {
        Model model = new ModelBuilder().Variable("a", Distribution.Exponential(1))
            .Variable("b", Distribution.Uniform(0, 2)).Copula("a", "b", CopulaFamily.Frank, 4)
            .LimitState("g", "max(a - log(2), b - 1)").Build();

        Closeness.AssertCovers(
            -Math.Log(1 + Math.Pow(Math.Exp(-2) - 1, 2) / (Math.Exp(-4) - 1)) / 4,
            Reliability.Run(model, Method.Crude, new() { Samples = 200_000, Threads = 1 }).Estimate!);
    }

    private static Model Pair(string family, double theta) => new ModelBuilder()
        .Variable("a", Distribution.Normal(0, 1)).Variable("b", Distribution.Normal(0, 1))
        .Copula("a", "b", Enum.Parse<CopulaFamily>(family, ignoreCase: true), theta).LimitState("g", "b").Build();
}
