using HpcReliability.Approximations;
using static HpcReliability.Tests.Support.Closeness;
using static HpcReliability.Tests.Support.StandardModels;

namespace HpcReliability.Tests.Approximations;

public class SormTests
{
    private static readonly string[] Paraboloid = ["3 - a + 0.1 * b^2 - 0.05 * c^2"];

    [Theory]
    [InlineData("3 - a + 0.1 * b^2 - 0.05 * c^2")]
    [InlineData("3 - (0.6 * a + 0.8 * b) + 0.1 * (0.8 * a - 0.6 * b)^2 - 0.05 * c^2")]
    [InlineData("exp(3 + 0.1 * b^2 - 0.05 * c^2) - exp(a)")]
    [InlineData("atan(3 + 0.1 * b^2 - 0.05 * c^2) - atan(a)")]
    public void AParaboloidHasItsOwnCurvaturesHoweverItIsWritten(string g)
    {
        SormResult sorm = Reliability.Run(Standard([g]), Method.Sorm).Sorm;
        double hazard = Math.Exp(-4.5) / Math.Sqrt(2 * Math.PI) / Tail(3);

        Assert.Equal([0.1, 0, -0.2], sorm.Curvatures.Select(curvature => Math.Round(curvature, 6) + 0));
        AssertClose(Tail(3) / Math.Sqrt(1.6 * 0.7), sorm.Breitung, 1e-6);
        AssertClose(Tail(3) / Math.Sqrt((1 + 0.2 * hazard) * (1 - 0.1 * hazard)), sorm.Hohenbichler, 1e-6);
    }

    [Theory]
    [InlineData("3 - a + 0.1 * b^2", "3.2 - c - 0.05 * d^2")]
    [InlineData("min(3 - a + 0.1 * b^2, 3.2 - c - 0.05 * d^2)")]
    public void IndependentParaboloidsUniteWithTheirOwnCorrections(params string[] modes)
    {
        double first = Tail(3) / Math.Sqrt(1.6), second = Tail(3.2) / Math.Sqrt(0.68);

        SormResult sorm = Reliability.Run(Standard(modes), Method.Sorm).Sorm;

        AssertClose(first, sorm.Breitung, 1e-6);
        AssertClose(first + second - first * second, sorm.PfAllPoints, 1e-5);
    }

    [Fact]
    public void ACornerThatMattersLeavesNoValueOverAllPoints()
    {
        SormResult sorm = Reliability.Run(Standard(["3 - a + 0.1 * b^2", "max(2.2 - c, 2.2 - d)"]), Method.Sorm).Sorm;

        Assert.Equal((true, false), (sorm.Breitung is not null, sorm.PfAllPoints is not null));
    }

    // The second form bends along the normal by more than a curvature may.
    [Theory]
    [InlineData("3 - a")]
    [InlineData("1 - exp(a - 3)")]
    public void ThousandsOfSeparateTermsNeedNoEigenvalues(string rest)
    {
        SormResult sorm = OfManyTerms(rest);

        AssertClose(Tail(3) * Math.Pow(1.0006, -1000.5), sorm.Breitung, 1e-5);
        AssertClose(Sorm.From(3, [.. Enumerable.Repeat(-2e-4, 2001)]).Tvedt!.Value, sorm.Tvedt, 1e-5);
    }

    [Fact]
    public void ThousandsOfTermsThatInteractGetNoValue() =>
        Assert.Null(OfManyTerms("3 - a + 0.1 * x[1] * x[2]").Breitung);

    // The values are those of OpenTURNS 1.20.
    [Fact]
    public void TheFormulasAgreeWithAnotherProgram()
    {
        Model lognormals = Model.Load(Repository.PathOf("benchmarks/problems/rp8.toml"));
        SormResult sorm = Reliability.Run(lognormals, Method.Sorm).Sorm;

        AssertClose(7.83693314e-4, sorm.Breitung, 1e-5);
        AssertClose(8.00570540e-4, sorm.Hohenbichler, 1e-5);
        AssertClose(7.91944865e-4, sorm.Tvedt, 1e-5);
        AssertClose(1.26926851e-3, Reliability.Run(Standard(Paraboloid), Method.Sorm).Sorm.Tvedt, 1e-6);
    }

    [Fact]
    public void IfTheOriginFailsTheFormulasGiveTheSafeSide()
    {
        SormResult safe = Reliability.Run(Standard(Paraboloid), Method.Sorm).Sorm;
        SormResult failing = Reliability.Run(Standard([$"-({Paraboloid[0]})"]), Method.Sorm).Sorm;

        AssertClose(Tail(3) / Math.Sqrt(1.6 * 0.7), 1 - failing.Breitung, 1e-6);
        AssertClose(safe.Tvedt.Value, 1 - failing.Tvedt, 1e-6);
    }

    [Fact]
    public void AFormulaOutsideItsRangeGivesNothing()
    {
        MethodResult result = Reliability.Run(Standard(["3 - a - 0.16 * b^2"]), Method.Sorm);

        AssertClose(Tail(3) / Math.Sqrt(1 - 3 * 0.32), result.Pf, 1e-5);
        Assert.Equal((null, null), (result.Sorm.Hohenbichler, result.Sorm.Tvedt));
        Assert.Contains(result.Warnings, warning => warning.Code == "sorm-not-applicable");
    }

    [Theory]
    [InlineData("9 - a^2 - b^2")]
    [InlineData("max(3 - a, 2 - b)")]
    [InlineData("if(a < 3, 1, -1)")]
    public void ACircleACornerAndAJumpHaveNoSecondOrderPf(string g)
    {
        MethodResult result = Reliability.Run(Standard([g]), Method.Sorm);

        Assert.True(result.Form.Converged);
        Assert.Equal((Status.Doubtful, null), (result.Status, result.Pf));
    }

    [Fact]
    public void ADelegateGetsItsCurvaturesFromDifferences()
    {
        Model model = new ModelBuilder()
            .Variable("a", Distribution.Normal(0, 1)).Variable("b", Distribution.Normal(0, 1))
            .LimitState("g", x => 3 - (0.6 * x[0] + 0.8 * x[1]) + 0.1 * Math.Pow(0.8 * x[0] - 0.6 * x[1], 2))
            .Build();

        AssertClose(Tail(3) / Math.Sqrt(1.6), Reliability.Run(model, Method.Sorm).Pf, 1e-4);
    }

    [Fact]
    public void AThousandVariablesTakeAFewThousandCalls()
    {
        MethodResult result = Reliability.Run(Model.Parse("""
            [variables]
            "x[1..1000]" = { dist = "normal", mean = 0, sd = 1 }
            [limit_states]
            g = "4 - x[1] + 0.001 * sum(k = 2..1000, x[k]^2)"
            """), Method.Sorm);

        AssertClose(Tail(4) * Math.Pow(1.008, -999 / 2.0), result.Pf, 1e-6);
        Assert.InRange(result.Calls, 1, 5000);
        Assert.Equal("sorm-large-correction", Assert.Single(result.Warnings).Code);
    }

    private static SormResult OfManyTerms(string rest) => Reliability.Run(
        new ModelBuilder().Variable("a", Distribution.Normal(0, 1)).Variable("x[1..2001]", Distribution.Normal(0, 1))
            .LimitState("g", $"{rest} + 1e-4 * sum(i = 1..2001, x[i]^2)").Build(),
        Method.Sorm).Sorm;
}
