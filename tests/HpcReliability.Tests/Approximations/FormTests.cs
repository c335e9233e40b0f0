using HpcReliability.Approximations;
using HpcReliability.Execution;
using HpcReliability.Tests.Modeling;
using static HpcReliability.Tests.Support.Closeness;
using static HpcReliability.Tests.Support.StandardModels;

namespace HpcReliability.Tests.Approximations;

/// <summary>
/// Surfaces on which a search goes wrong. The variables a to d are standard normal, and beta is exact.
/// </summary>
public class FormTests
{
    private const double Root2 = 1.4142135623730951;

    [Theory]
    [InlineData("3 - a * b", 2.449489743, 2)]
    [InlineData("8 - a * b * c", 3.464101615, 4)]
    [InlineData("81 - a^4 - b^4", 3, 4)]
    [InlineData("27 - a^3", 3, 1)]
    [InlineData("cos(a) + 0.5", 2.094395102, 2)]
    [InlineData("min(1, 4 - a)", 4, 1)]
    [InlineData("1 - max(a - 2, 0) * max(b - 2, 0)", 3 * Root2, 1)]
    public void AZeroGradientAtTheOriginIsLeft(string g, double beta, int points) => AssertPoints(g, beta, points);

    // The search from the origin ends at a = 3, which is a saddle. The minima have a = 1 / (2 k) for 3 - a - k b^2.
    [Theory]
    [InlineData("3 - a - 0.5 * b^2", 2.236067977, 2)]
    [InlineData("3 - a - 0.2 * b^2", 2.958039892, 2)]
    [InlineData("3 - a - b * c", 2.236067977, 2)]
    [InlineData("3 - a - abs(b)", 3 / Root2, 2)]
    public void AFalseMinimumIsRejected(string g, double beta, int points)
    {
        AssertPoints(g, beta, points);
        Assert.All(Solve(g).DesignPoints, point => Assert.Equal(beta, point.Beta, 1e-6));
    }

    [Theory]
    [InlineData("(3 - a)^3", 3)]
    [InlineData("exp(150) - exp(50 * a)", 3)]
    [InlineData("exp(-10 * a) - exp(-40)", 4)]
    [InlineData("tanh(20 * (3 - a))", 3)]
    [InlineData("1e-200 * (3 - a + b^2)", 3)]
    [InlineData("1e200 * (3 - a + b^2)", 3)]
    [InlineData("log(5 - a)", 4)]
    [InlineData("1 / (3 - a)", 3)]
    [InlineData("if(a + b < 4, 1, -1)", 2 * Root2)]
    [InlineData("(a - 3)^2 + (b - 4)^2 - 0.01", 4.9)]
    [InlineData("3 - a + 10 * abs(b)", 3)]
    [InlineData("45 - a + 0.01 * b^2", 45)]
    [InlineData("a - 2 - 0.1 * b^2", -2)]
    [InlineData("a - b", 0)]
    public void TheFormulaOfASurfaceDoesNotMatter(string g, double beta) => AssertPoints(g, beta, 1);

    // The references minimise the distance along the surface, which is a function of one coordinate.
    [Theory]
    [InlineData(1.0)]
    [InlineData(100.0)]
    [InlineData(1e4)]
    public void ANarrowValleyIsFollowed(double steepness)
    {
        double beta = Enumerable.Range(-100_000, 200_000).Select(k => k * 1e-5).Min(offset =>
        {
            double a = 3 + steepness * offset * offset;
            return double.Hypot(a, a / 2 + offset);
        });

        AssertPoints(FormattableString.Invariant($"3 - a + {steepness} * (b - 0.5 * a)^2"), beta, 1);
    }

    [Fact]
    public void ASplitMayLeaveNoPieceThatFails()
    {
        Model model = Model.Parse("""
            [variables]
            snow = { dist = "gumbel", mean = 12, sd = 3 }
            impact = { dist = "lognormal", mean = 60, cov = 0.4 }
            pick = { dist = "uniform", lower = 0, upper = 1 }
            [limit_states]
            g = "if(pick < 0.3, snow, if(pick < 0.30001, impact, 0)) + 8"
            """);

        Assert.Contains(Reliability.Verify(model).Warnings, warning => warning.Code == WarningCodes.NoFailureSeen);
    }

    [Fact]
    public void AnIslandThatNoGradientLeadsToIsFound()
    {
        // Failure inside the circle of radius 0.8 around (-2, 2.5), and beyond a = 5.
        AssertPoints("(5 - a) * tanh(50 * ((a + 2)^2 + (b - 2.5)^2 - 0.64))", double.Hypot(2, 2.5) - 0.8, 1);
    }

    [Fact]
    public void PointsThatMatterAreListedNearestFirstWithTheirUnion()
    {
        FormResult form = Reliability.Run(Standard(["3.5 - b", "3 - a", "3.2 + a", "9 - c"]), Method.Form).Form;
        double either = Tail(3) + Tail(3.2);

        Assert.Equal([3, 3.2, 3.5], form.DesignPoints.Select(point => Math.Round(point.Beta, 8)));
        AssertClose(Tail(3), form.Pf, 1e-7);
        AssertClose(either + Tail(3.5) * (1 - either), form.PfAllPoints, 1e-3);
    }

    [Fact]
    public void AParallelSystemHasItsPointOnTheCorner()
    {
        Model model = Standard(["3 - a", "4 - b", "-1 - c"], "[system]\nfails = 'g1 & g2 & g3'");
        DesignPoint point = Assert.Single(Reliability.Run(model, Method.Form).Form.DesignPoints);

        Assert.True(point.IsCorner);
        Assert.Equal([3, 4, 0, 0], point.U.Select(u => Math.Round(u, 7)));
    }

    [Theory]
    [InlineData("1 + a^2")]
    [InlineData("-1 - a^2")]
    [InlineData("exp(-a)")]
    [InlineData("(a - 3)^2")]
    [InlineData("sqrt(-1 - a^2)")]
    [InlineData("5")]
    public void WithoutASurfaceItSaysThatItHasNotConverged(string g)
    {
        MethodResult result = Reliability.Run(Standard([g]), Method.Form);

        Assert.Equal((Status.Doubtful, null, null), (result.Status, result.Beta, result.Pf));
        Assert.Contains(result.Warnings, warning => warning.Code == "form-not-converged");
    }

    [Fact]
    public void ACancelledSearchIsNotOk() => Assert.Equal(
        Status.Interrupted, Reliability.Run(Standard(["3 - a * b"]), Method.Form, null, new(canceled: true)).Status);

    [Fact]
    public void ADelegateIsSolvedByDifferencesAndEveryCallIsCounted()
    {
        int calls = 0;
        Model model = new ModelBuilder()
            .Variable("a", Distribution.Normal(0, 1)).Variable("b", Distribution.Normal(0, 1))
            .LimitState("g", x => ++calls * 0 + 3 - x[0] - 0.5 * x[1] * x[1])
            .Build();
        MethodResult result = Reliability.Run(model, Method.Form);

        Assert.Equal(Math.Sqrt(5), result.Beta.Value, 1e-4);
        Assert.Equal(2, result.Form.DesignPoints.Count);
        Assert.Equal(calls, result.Calls);
    }

    [Fact]
    public void ALongChainOfKinksIsNotTakenApartWithoutEnd()
    {
        // Near the design point every min takes its first operand, which leaves the plane x + y / 10.
        MethodResult result = Reliability.Run(Model.Parse("""
            [variables]
            x = { dist = "normal", mean = 3, sd = 1 }
            y = { dist = "normal", mean = 3, sd = 1 }
            [define]
            "d[0]" = "x"
            "d[i = 1..1000]" = "min(d[i - 1] + y / 1e4, max(d[i - 1], y))"
            [limit_states]
            g = "d[1000]"
            """), Method.Form);

        Assert.Equal(3.3 / Math.Sqrt(1.01), result.Beta.Value, 1e-6);
        Assert.InRange(result.Calls, 1, 50_000);
    }

    [Fact]
    public void NoRayMeetsARandomSurfaceBeforeTheDesignPoint()
    {
        var random = new Random(11);
        using var context = new RunContext();
        int compared = 0;
        for (int trial = 0; trial < 100; trial++)
        {
            string g = RandomFormulas.Surface(random);
            Model model = Standard([g]);
            if (NearestCrossing(new ModelEvaluator(context.Budget, model.Compiled)) is { } crossing)
            {
                FormResult form = Form.Solve(context.Budget, model.Compiled);
                Assert.True(Math.Abs(form.Beta ?? double.NaN) <= crossing + 1e-6, $"{g}: {form.Beta}, not {crossing}");
                Assert.Equal(model.G() > 0, form.Beta > 0);
                compared++;
            }
        }

        Assert.InRange(compared, 50, 100);
    }

    private static double? NearestCrossing(ModelEvaluator evaluator)
    {
        bool originFails = evaluator.Fails([0, 0, 0, 0]);
        for (double radius = 0.1; radius < 6; radius += 0.1)
        {
            for (double angle = 0.01; angle < 2 * Math.PI; angle += 0.05)
            {
                if (evaluator.Fails([radius * Math.Cos(angle), radius * Math.Sin(angle), 0, 0]) != originFails)
                {
                    return radius;
                }
            }
        }

        return null;
    }

    private static FormResult Solve(string g) => Reliability.Run(Standard([g]), Method.Form).Form;

    private static void AssertPoints(string g, double beta, int points)
    {
        FormResult form = Solve(g);
        Assert.Equal(beta, Assert.NotNull(form.Beta), 1e-6);
        Assert.Equal(points, form.DesignPoints.Count);
    }
}
