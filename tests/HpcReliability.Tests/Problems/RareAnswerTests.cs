using HpcReliability.Problems.Modes;
using HpcReliability.Problems.Numerics;
using MathNet.Numerics;
using static HpcReliability.Tests.Support.Closeness;

namespace HpcReliability.Tests.Problems;

/// <summary>The generator's numerical routes, far in the tail, on cases that have a closed form.</summary>
public sealed class RareAnswerTests
{
    private static readonly Rule Fine = new(0.125);

    /// <summary>Phi(-7).</summary>
    private const double SevenSigma = 1.279812543885835e-12;

    [Fact]
    public void TheMeanOverASharedFactorReachesTheTail() =>
        AssertClose(SevenSigma, Fine.Mean(Marginal.Gaussian(0, 4), q => Marginal.Gaussian(35, 3).Below(q)), 1e-7);

    [Theory]
    [InlineData(-7)]
    [InlineData(7)]
    public void EachMarginalInvertsItsTails(double u) => Assert.All(
        [Marginal.Lognormal(1, 0.3), Marginal.Gumbel(5, 2), Marginal.Frechet(4, 2), Marginal.Weibull(9, 3)],
        (Marginal x) => AssertClose(SevenSigma, (u < 0 ? x.Below : x.Above)(x.At(u)), 1e-8));

    [Theory]
    [InlineData(1.0)]
    [InlineData(-0.5)]
    public void TwoExponentialsHaveTheirKnownTail(double q) => AssertClose(
        (2 * Math.Exp(-50 / 2.0) - (q > 0 ? q * Math.Exp(-50 / q) : 0)) / (2 - q),
        Broad.GammaPair(1, 2, 1, q, 50, new Rule(1.0 / 32)), 1e-6);

    [Fact]
    public void ConvolvedGammaVariablesAreAGammaVariable()
    {
        HeavySum one = HeavySum.Of(4, 4, (t, _) => Math.Pow(t, 4) * Math.Exp(-t) / 6), two = one.Plus(one);
        LogTable five = two.Plus(two).Plus(one).Density(Fine);
        AssertClose(SpecialFunctions.GammaUpperRegularized(20, 68), five.Integral(68, 1e9, Fine, _ => 1), 1e-5);
    }

    [Fact]
    public void AWalkWithoutMemoryIsASeriesSystem() =>
        AssertClose(200 * SevenSigma, Walk.Passage(0, 100, 7, Fine), 1e-7);

    /// <summary>The first step alone passes with a probability of 4e-23.</summary>
    [Fact]
    public void AWalkOfTwoStepsPassesAtItsEnd() =>
        AssertClose(2 * SevenSigma, Walk.Passage(1, 2, 7 * Math.Sqrt(2), Fine), 1e-7);

    /// <summary>Both are weaker than the load, and not both stronger than half of it.</summary>
    [Fact]
    public void ABundleOfTwoHasItsClosedForm()
    {
        Marginal a = Marginal.Weibull(8, 100), b = Marginal.Weibull(10, 120);
        double expected = a.Below(30) * b.Below(30) - a.Between(15, 30) * b.Between(15, 30);
        AssertClose(expected, Members.Collapse([a, b], 1, 1, 30), 1e-9);
    }
}
