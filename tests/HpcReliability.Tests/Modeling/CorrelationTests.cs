using HpcReliability.Numerics;

namespace HpcReliability.Tests.Modeling;

public class CorrelationTests
{
    private const string Three = """
        limit_states.g = '9 - a - b - c'
        [variables]
        a = { dist = 'normal', mean = 0, sd = 1 }
        b = { dist = 'lognormal', mean = 1, sd = 1 }
        c = { dist = 'student', dof = 2, location = 0, scale = 1 }
        n = { dist = 'bernoulli', p = 0.3 }
        'x[1..4]' = { dist = 'normal', mean = 0, sd = 1 }
        [[correlation]]

        """;

    [Theory]
    [InlineData(CorrelationKind.Pearson, 0.5849625007211562)]
    [InlineData(CorrelationKind.Normal, 0.5)]
    [InlineData(CorrelationKind.Spearman, 0.5176380902050415)]
    [InlineData(CorrelationKind.Kendall, 0.7071067811865476)]
    public void EachKindHasItsValueInNormalSpace(CorrelationKind kind, double expected)
    {
        ModelBuilder Pair() =>
            new ModelBuilder().Variable("x[1..2]", Distribution.Lognormal(1, 1)).LimitState("g", "sum(x)");

        Assert.All(
            [
                Pair().Correlation("x[1]", "x[2]", 0.5, kind), Pair().Correlation("x", "x", "0.5^abs(i - j)", kind),
                Pair().Correlation(["x"], new[,] { { 1, 0.5 }, { 0.5, 1 } }, kind),
            ],
            builder =>
            {
                Correlation pair = Assert.Single(builder.Build().Correlations);
                Assert.Equal((0.5, kind), (pair.Rho, pair.Kind));
                Assert.Equal(expected, pair.NormalRho, 1e-12);
            });
    }

    // The covariance of z with the indicator of z' > t is rho phi(t).
    [Fact]
    public void ADiscreteVariableHasAPearsonCorrelation()
    {
        double density = StandardNormal.Density(0.5244005127080407);

        Assert.Equal(
            0.4 * Math.Sqrt(0.21) / density,
            Model.Parse(Three + "between = ['a', 'n']\nrho = 0.4").Correlations[0].NormalRho, 1e-10);
    }

    [Theory]
    [InlineData(60, "exp(-abs(i - j) / 7)")]
    [InlineData(150, "exp(-((i - j) / 20)^2)")]
    [InlineData(50, "cos((i - j) / 3)")]
    [InlineData(40, "max(0, 1 - abs(i - j) / 6)")]
    [InlineData(9, "1 + 0 * i")]
    public void AFieldHasTheCorrelationsOfItsFormula(int size, string rho)
    {
        Model model = new ModelBuilder().Variable($"x[1..{size}]", Distribution.Normal(0, 1))
            .Correlation("x", "x", rho, CorrelationKind.Pearson).LimitState("g", "sum(x)").Build();
        Model formula = new ModelBuilder().Variable("i", Distribution.Normal(0, 1))
            .Variable("j", Distribution.Normal(0, 1)).LimitState("g", rho).Build();

        // The map is linear, so the images of the axes are the columns of its factor.
        double[][] columns = [.. Enumerable.Range(0, size).Select(axis => model.X([.. new double[axis], 1]))];
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                Assert.Equal(formula.G(i, j), columns.Sum(column => column[i] * column[j]), 1e-8);
            }
        }

        Assert.Empty(model.Warnings);
    }

    [Fact]
    public void AFieldFollowsItsParameters()
    {
        Model model = new ModelBuilder().Parameter("n", 2).Parameter("length", 1)
            .Variable("x[1..n]", Distribution.Normal(0, 1))
            .Correlation("x", "x", "exp(-abs(i - j) / length)", CorrelationKind.Normal)
            .LimitState("g", "9 - sum(x)").Build().With("n", 3).With("length", 2);

        Assert.Equal(
            9 / Math.Sqrt(3 + 4 * Math.Exp(-0.5) + 2 * Math.Exp(-1)),
            Reliability.Run(model, Method.Form).Beta!.Value, 1e-9);
    }

    [Fact]
    public void ResultsShowTheValueInNormalSpace()
    {
        string[] command = ["run", KnownAnswerTests.PathOf("correlation-kendall"), "--method", "form"];

        ToolOutput json = Hpcrel.Run([.. command, "--format", "json"]);

        Assert.Equal(
            Math.Sin(Math.PI / 2 * json.Number("run.correlations.0.rho")),
            json.Number("run.correlations.0.normal_rho"), 1e-14);
        Assert.Contains("Kendall's tau", Hpcrel.Run(command).Out);
    }

    [Theory]
    [InlineData("between = ['a', 'c']\nrho = 0.3", "such as \"spearman\"")]
    [InlineData("between = ['a', 'n']\nrho = 0.3\nkind = 'kendall'", "tied ranks")]
    [InlineData("between = ['a', 'b']\nrho = 0.3\nkind = 'rank'", "spearman")]
    [InlineData("between = ['a', 'b']\nrho = [[4, 1], [1, 4]]", "not covariances")]
    [InlineData("between = ['a', 'b']\nrho = [[1, 0.1], [0.2, 1]]", "symmetric")]
    [InlineData("between = ['a', 'b', 'n']\nrho = [[1, 0.1], [0.1, 1]]", "3 rows of 3")]
    [InlineData("between = ['a', 'a', 'b']\nrho = [[1], [0, 1], [0, 0, 1]]", "named twice")]
    [InlineData("between = ['x', 'x']\nrho = 'exp((i - j) / 5)'", "is abs missing?")]
    [InlineData("between = ['x', 'x']\nrho = '1.5 / abs(i - j)'", "between -1 and 1")]
    [InlineData("between = ['x', 'x']\nrho = 'if(abs(i - j) < 2, 0.9, 0)'", "not positive")]
    [InlineData("between = ['a', 'b']\ncopula = 'gumbel'\ntheta = 0.5", "only frank has negative dependence")]
    [InlineData("between = ['a', 'b']\ncopula = 'frank'\nrho = 0.5", "a copula and its theta")]
    [InlineData("between = ['a', 'x']\ncopula = 'frank'\ntheta = 2", "two single variables")]
    [InlineData(
        "between = ['a', 'b']\ncopula = 'frank'\ntheta = 2\n[[correlation]]\nbetween = ['b', 'n']\nrho = 0.1",
        "no other copula or correlation")]
    public void WhatIsImpossibleOrUnclearIsRefused(string entry, string cause) =>
        Assert.Contains(cause, Assert.Single(ModelProbe.ErrorsOf(Three + entry)).Message);
}
