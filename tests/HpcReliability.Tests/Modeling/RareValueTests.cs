using HpcReliability.Compilation.Branches;
using static HpcReliability.Tests.Support.Closeness;
using static HpcReliability.Tests.Support.StandardModels;

namespace HpcReliability.Tests.Modeling;

/// <summary>Rare values, components and events, beside too many variables for a proof to find them.</summary>
public class RareValueTests
{
    private static readonly AnalysisOptions Rough = new() { TargetCov = 0.03, Threads = 1, MaxSamples = 1_000_000 };

    [Theory]
    [InlineData(0.5, 1e-5)]
    [InlineData(0.999, 1e-9)]
    [InlineData(0.3, 1e-18)]
    public void ARareValueBetweenCommonOnesIsFound(double below, double rare)
    {
        Verification result = Reliability.Verify(
            Beside(Distribution.Discrete([1, 2, 3], [below, rare, 1 - below - rare]), "if(x == 2, 9, 0)").Build(),
            Rough);

        Assert.Equal(Status.Ok, result.Status);
        Assert.Equal(2, result.Form.DesignPoints[0].X[0]);
        AssertCovers(Tail(10) + rare * Tail(1), result.Estimate);
    }

    [Fact]
    public void OneThatRoundingWouldLoseIsRefusedWhereTheMapMustRise()
    {
        ModelBuilder builder = Beside(Distribution.Discrete([1, 2, 3], [0.3, 1e-18, 0.7]), "x")
            .Copula("x", "z[1]", CopulaFamily.Frank, 2);

        Assert.Contains("the value 2 is too rare", Assert.Throws<ModelException>(builder.Build).Message);
    }

    [Theory]
    [InlineData(8, 0.3)]
    [InlineData(12, 1e-3)]
    [InlineData(50, 1e-7)]
    public void ComponentsMayLieFarApart(double distance, double share)
    {
        var mixture = Distribution.Mixture(
            [Distribution.Normal(0, 1), Distribution.Normal(distance, 1)], [1 - share, share]);

        Verification result = Reliability.Verify(Beside(mixture, "x").Build(), Rough);

        double valley = mixture.ToStandardNormal(distance / 2);
        Assert.All(
            Enumerable.Range(2, 11).SelectMany(k => new[] { valley - Math.Pow(10, -k), valley + Math.Pow(10, -k) }),
            u => Assert.Equal(u, mixture.ToStandardNormal(mixture.FromStandardNormal(u)), 1e-11));
        Assert.Equal(Status.Ok, result.Status);
        AssertCovers(
            (1 - share) * Tail(10 / Math.Sqrt(2)) + share * Tail((10 - distance) / Math.Sqrt(2)), result.Estimate);
    }

    [Fact]
    public void ARareComponentBetweenCommonOnesIsNotPassedOverInSilence()
    {
        var mixture = Distribution.Mixture(
            [Distribution.Normal(0, 1), Distribution.Normal(50, 1), Distribution.Normal(100, 1)], [0.5, 1e-7, 0.5]);

        Verification result = Reliability.Verify(Beside(mixture, "30 * exp(-((x - 50) / 10)^2)").Build(), Rough);

        Assert.True(result.Status == Status.Doubtful || Math.Abs(result.Estimate.Pf!.Value / 1e-7 - 1) < 0.12);
    }

    [Fact]
    public void NoBranchHasTwoValuesOfOneVariable()
    {
        Model model = new ModelBuilder()
            .Variable("n", Distribution.Discrete([1, 2, 3], [0.3, 0.3, 0.4]))
            .LimitState("low", "n - 1.5").LimitState("high", "1.5 - n").FailsWhen("low & high").Build();

        Assert.Empty(Branch.Of(model.Compiled));
    }

    /// <summary>Every event fails. Without one, the load must not be the 60 at which its own tail ends.</summary>
    [Fact]
    public void WithNoEventThereIsNoLoad()
    {
        Verification result =
            Reliability.Verify(Beside(Distribution.Normal(100, 5).MaxOfPoisson(1e-4), "x").Build(), Rough);

        Assert.Empty(result.Warnings);
        AssertCovers(1 - Math.Exp(-1e-4), result.Estimate);
    }

    /// <summary>A resistance of mean 10 and sd 1, in twelve parts, against a load that is a formula of x.</summary>
    private static ModelBuilder Beside(Distribution x, string load) => new ModelBuilder()
        .Variable("x", x).Variable("z[1..12]", Distribution.Normal(0, 1))
        .LimitState("g", $"10 + sum(z) / sqrt(12) - {load}");
}
