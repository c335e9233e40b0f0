using CsCheck;
using HpcReliability.Compilation;
using static HpcReliability.Tests.Support.Closeness;
using static HpcReliability.Tests.Support.StandardModels;

namespace HpcReliability.Tests.Modeling.Formulas;

public class IntegralTests
{
    private static readonly AnalysisOptions Rough = new() { TargetCov = 0.03, Threads = 1 };

    [Theory]
    [InlineData("integral(t = 0..exp(a), t^3)", "exp(4 * a) / 4", 1e-12)]
    [InlineData("integral(t = exp(a)..0, 1 / sqrt(t))", "-2 * exp(a / 2)", 1e-8)]
    [InlineData("integral(t = -1..1, exp(a) / sqrt(1 - t^2))", "pi * exp(a)", 1e-8)]
    [InlineData("integral(t = 0.01 * exp(a / 4)..100, t^-1.5)", "20 * exp(-a / 8) - 0.2", 1e-8)]
    [InlineData("integral(t = 0..1, (5 + a) * log(t))", "-5 - a", 1e-7)]
    [InlineData("integral(t = 0..40, cos(t + a)) + 3", "sin(40 + a) - sin(a) + 3", 1e-7)]
    [InlineData("integral(t = -9..9, exp(-(t - a)^2))", "sqrt(pi)", 1e-8)]
    [InlineData("integral(t = -9..9, abs(t - a))", "81 + a^2", 1e-4)]
    [InlineData("integral(t = 0..exp(a), integral(s = 0..t, s))", "exp(3 * a) / 6", 1e-12)]
    [InlineData("exp(a) * integral(t = 0..1e6, exp(-t))", "exp(a)", 1e-10)]
    [InlineData("exp(a) * integral(t = 0..1, if(t < 0.3, 1, 0))", "0.3 * exp(a)", 1e-8)]
    public void AnIntegralHasItsClosedForm(string integral, string closedForm, double tolerance)
    {
        Model model = Standard([integral, closedForm]);

        Gen.Double[-3, 3].Sample(
            a => AssertClose(model.Modes(a)[1], model.Modes(a)[0], tolerance), seed: "0000000000a1", iter: 10,
            threads: 1);
    }

    [Fact]
    public void ASmoothIntegrandTakesFewPoints() => Assert.InRange(
        Assert.Single(Standard(["integral(t = 1..2, exp(a * t / 9))"]).Compiled.Integrals).Points, 8, 16);

    [Fact]
    public void ItsEndsAndItsIntegrandFollowTheParameters()
    {
        Model model = Standard(["8 - integral(t = 0..years, rate * t * a)"], "[parameters]\nyears = 1\nrate = 1");

        DesignResult design = Reliability.Design(model.With("rate", 4), new DesignGoal("years", 2), Rough);

        Assert.Equal(Status.Ok, design.Status);
        AssertClose(Math.Sqrt(2), design.Value, 0.01);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(Method.Crude)]
    public void AnErrorThatChangesPfIsReported(Method? method)
    {
        Model model = Standard(["2 - integral(t = 0..10, if(t < a, 1, 0), 8) + 0.001 * b"]);

        Result result = method is { } one ? Reliability.Run(model, one, Rough) : Reliability.Verify(model, Rough);

        Assert.Equal(Status.Doubtful, result.Status);
        Assert.Null((result as Verification)?.Proof.PfBounds);
        Assert.Contains(
            result.Warnings, each => each.Code == WarningCodes.IntegralError && each.Message.Contains("'t' on line"));
    }

    [Fact]
    public void AnErrorThatCannotChangePfIsNot()
    {
        Model model = Standard(["3 - a - 1e-6 * integral(t = 0..10, t^9 / 1e9 * exp(b), 3)"]);

        Assert.Equal(Status.Ok, Reliability.Verify(model, Rough).Status);
    }

    [Fact]
    public void ACheckpointTellsIntegralsApartByAllButTheNameOfTheirVariable()
    {
        string[] unlike =
        [
            "integral(t = 0..a, t * b)", "integral(t = 0..a, t * c)", "integral(t = 0..b, t * b)",
            "integral(t = 0..a, t * b, 8)", "integral(t = 0..a, integral(s = 0..b, s))",
            "integral(t = 0..a, integral(s = 0..b, t))",
        ];

        Assert.Distinct(unlike.Select(MeaningOf));
        Assert.Equal(MeaningOf(unlike[0]), MeaningOf("integral(s = 0..a, s * b)"));

        static UInt128 MeaningOf(string g) => Standard([g]).Compiled.Origin!.Meaning.Whole;
    }

    [Fact]
    public void NestingEndsInAnErrorAndNotInAHang()
    {
        string nested = Enumerable.Range(0, 12).Aggregate("a * b", (body, k) => $"integral(t{k} = 0..1, {body}, 2048)");

        Assert.Contains("nested too deeply", Assert.Throws<ModelException>(() => Standard([nested])).Message);
    }
}
