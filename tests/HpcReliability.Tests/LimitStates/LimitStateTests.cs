using CsCheck;
using HpcReliability.LimitStates;

namespace HpcReliability.Tests.LimitStates;

public class LimitStateTests
{
    private const string Seed = "0000000000001";

    private static readonly TankPlate<Real> Tank = new(20000, 50000, 40, 20, 9.8e-7, 30, 0.3);

    private static readonly Func<Real, Crack<Real>>[] Geometries =
    [
        CrackGeometry.Shortcut,
        a => CrackGeometry.PlateSurface(a, 2.5, 5, 10),
        a => CrackGeometry.PlateThrough(a, 10),
        a => CrackGeometry.PipeAxialSurface(a, 250, 25),
        a => CrackGeometry.PipeAxialThrough(a, 25, 5),
        a => CrackGeometry.PipeCircumferential(a, 25, 5),
        a => CrackGeometry.PipeAxialSurface(a, 25, 25),
    ];

    private static ParisLaw<Real> Growth(double exponent) => new(0.003, 0.03, 3e-4, exponent, 59.4, 1, 17.6);

    [Fact]
    public void ReserveFactorPutsThePointOnTheCurve() => Gen.Select(Gen.Double[0.05, 3], Gen.Double[0.05, 3]).Sample(
        (kr, lr) =>
        {
            double reserve = new AssessmentPoint<Real>(kr, lr).ReserveFactor.Value;
            Assert.Equal(1, Math.Pow(reserve * kr, 5) + Math.Pow(reserve * lr, 2.5), 1e-12);
        },
        seed: Seed, threads: 1);

    [Fact]
    public void EverySampleHasAFiniteMargin() => Gen.Double[-300, 1000].Array[4].Sample(
        x => Assert.All(Geometries, geometry =>
            Assert.True(double.IsFinite(AssessmentDiagram.Assess(geometry(x[0]), x[1], x[2], x[3]).Margin.Value))),
        seed: Seed, threads: 1);

    [Theory]
    [InlineData(1, 16)]
    [InlineData(2, 21)]
    [InlineData(3, 26)]
    [InlineData(5, 160)]
    public void CrackWithNoLigamentFails(int geometry, double size) =>
        Assert.True(AssessmentDiagram.Assess(Geometries[geometry](size), 1, 1000, 100).Margin.Value < 0);

    [Fact]
    public void FormStartsFromASemicircularCrack()
    {
        // The mean depth is where the two branches of Y meet; beta must lie between those just either side of it.
        double[] betas = [.. new[] { 2.499, 2.5, 2.501 }.Select(depth => Reliability.Run(
            new ModelBuilder().Variable("K", Distribution.Weibull(1, 0.25))
                .Variable("a", Distribution.Normal(depth, 0.75))
                .LimitState("g", "fad_plate_surface(0.26, K, 1, a, 2.5, 10, 10)").Build(),
            Method.Form).Beta!.Value)];
        Assert.Equal((betas[0] + betas[2]) / 2, betas[1], 1e-5);
    }

    [Fact]
    public void AcceptanceRefusesANegativeStress() => Assert.Throws<ArgumentException>(
        () => AssessmentDiagram.Check(Geometries[0], 2, -100, 1000, 300, PartialFactors.None));

    [Fact]
    public void MisprintedCoefficientLowersYByUnderATenthOfAPercent()
    {
        double correct = CrackGeometry.PipeCircumferential<Real>(86, 25, 5).Y.Value;
        Assert.InRange(1 - CrackGeometry.PipeCircumferentialAsPrinted<Real>(86, 25, 5).Y.Value / correct, 1e-4, 8e-4);
    }

    [Theory]
    [InlineData(3.09, 0.1, 4.9, 1.4, 1.40, 1.43, 1.20)]
    [InlineData(3.09, 0.1, 4.9, 1.41, 1.50, 1, 1)]
    [InlineData(3.09, 0.1, 5, 1.9, 1.40, 1.67, 1.15)]
    [InlineData(4.75, 0.3, 8, 1.6, 4.10, 1, 1)]
    public void Api579SwitchesColumnsAtRcAndAtFiveMillimetres(
        double beta, double cov, double size, double rky, double stress, double toughness, double crack) =>
        Assert.Equal(new PartialFactors(stress, toughness, crack), Api579.Factors(beta, cov, size, rky));

    [Fact]
    public void Api579DoesNotInterpolate() => Assert.Throws<ArgumentException>(() => Api579.Factors(3, 0.1, 2, 1));

    [Fact]
    public void RkyIsInRootInches() => Assert.Equal(5 * 0.19821, Api579.Rky(1500, 300), 1e-4);

    [Fact]
    public void AcceptanceAppliesEachFactor()
    {
        Acceptance check = AssessmentDiagram.Check(Geometries[2], 2, 100, 1000, 300, new(1.5, 2, 1.25, 1.1));
        Assert.Equal(Math.Sqrt(Math.PI * 2.5 / 2) * 150 / 500, check.Point.Kr.Value, 1e-12);
        Assert.Equal(20 / 17.5 * 150 * 1.1 / 300, check.Point.Lr.Value, 1e-12);
        Assert.True(check.IsAcceptable);
        Assert.Empty(check.Warnings);

        Acceptance tooLong = AssessmentDiagram.Check(Geometries[2], 15, 100, 1e6, 300, PartialFactors.None);
        Assert.False(tooLong.IsAcceptable);
        Assert.Contains("0 < a/(2b) <= 0.15", Assert.Single(tooLong.Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e-13)]
    [InlineData(-1e-8)]
    public void ParisLifeIsLogarithmicAtExponentTwo(double offset)
    {
        double expected = Math.Log(10) / (3e-4 * Math.PI * Math.Pow(59.4 / 17.6, 2));
        Assert.Equal(1, Growth(2 + offset).Life.Value / expected, 1e-14 + 2 * Math.Abs(offset));
    }

    [Fact]
    public void ParisLifeIsTheIntegralOfTheGrowthLaw() => Gen.OneOf(Gen.Double[0.5, 6], Gen.Double[1.9, 2.1]).Sample(
        m =>
        {
            double life = MathNet.Numerics.Integrate.GaussLegendre(
                a => 1 / (3e-4 * Math.Pow(59.4 * Math.Sqrt(Math.PI * a) / 17.6, m)), 0.003, 0.03, 64);
            Assert.Equal(1, Growth(m).Life.Value / life, 1e-12);
            Assert.True(Growth(m).Margin(0.999 * life).Value > 0 && Growth(m).Margin(1.001 * life).Value < 0);
        },
        seed: Seed, threads: 1);

    [Fact]
    public void OmissionFactorsAreDefinedAtExponentTwo()
    {
        Assert.Equal(Math.Sqrt(1 + 4.0), Growth(2).OmissionFactors(100, 0.1, 0.05, 0).InitialSize.Value, 1e-12);
        Assert.Equal(double.PositiveInfinity, Growth(2).OmissionFactors(100, 0.1, 0, 0).InitialSize.Value);
    }

    [Theory]
    [InlineData(-1e-11, 0.7, 2)]
    [InlineData(5e-11, -0.7, -2)]
    public void JointWithoutAPositiveDriverDoesNotCrack(double c, double b, double k) =>
        Assert.Equal(1, new OffshoreJoint<Real>(c, b, k, 0.1, 17, 2.5, 0.5, 0.6, 1e8).Margin(1e6).Value);

    [Fact]
    public void AllowableStressOfOneLognormalFactorIsItsQuantile()
    {
        var joint = new OffshoreJoint<Real>(5e-11, 1, 2, 0.1, 17, 2, 0.5, 1, 1e8);
        double median = Math.Sqrt(Math.Log(170) * Math.Pow(Math.Log(1e8), 2) / (5e-11 * 1e8 * 2)) / 2;
        double? allowable =
            OffshoreJoint.AllowableStressRange(3, 1, u => joint with { StressError = Math.Exp(0.4 * u[0]) });
        Assert.Equal(median * Math.Exp(-1.2), allowable!.Value, 1e-5);
        Assert.Null(OffshoreJoint.AllowableStressRange(3, 1, _ => joint));
    }

    [Theory]
    [InlineData(LevelPattern.Uniform, 0.075983, 7.56225)]
    [InlineData(LevelPattern.MostlyLow, 0.082284, 6.28138)]
    [InlineData(LevelPattern.MostlyHigh, 0.074473, 7.87074)]
    [InlineData(LevelPattern.Parabolic, 0.079441, 6.63585)]
    public void DamageCovHasBothForms(LevelPattern pattern, double consistent, double printed)
    {
        var scatter = new TankScatter(0.01, 0.01, 0.01, 0.01, 0.01, 0.01, 0.01, 0.01);
        Assert.Equal(consistent, TankPlate.DamageCov(Tank, scatter, pattern), 1e-6);
        Assert.Equal(printed, TankPlate.DamageCov(Tank, scatter, pattern, MeanValueForm.AsPrinted), 1e-5);
    }

    [Theory]
    [InlineData(4400, 50000)]
    [InlineData(-1, 50000)]
    [InlineData(20000, -1)]
    public void ElasticPlateTakesNoDamage(double level, double radius) =>
        Assert.Equal(
            0, (Tank with { FullLevel = level, Radius = radius }).Damage(LevelPattern.MostlyHigh, 1e6, 1).Value);

    [Fact]
    public void GumbelPfKeepsItsDigitsInTheTail() =>
        Assert.Equal(1, TankPlate.GumbelPf(40) / Math.Exp(-0.5772156649015329 - 40 * Math.PI / Math.Sqrt(6)), 1e-13);
}
