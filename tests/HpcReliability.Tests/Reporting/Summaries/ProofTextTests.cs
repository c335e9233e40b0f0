using System.Globalization;
using CsCheck;
using HpcReliability.Reporting.Formats;
using HpcReliability.Reporting.Summaries;

namespace HpcReliability.Tests.Reporting.Summaries;

public class ProofTextTests
{
    [Theory]
    [InlineData(9.9996e-5, 1.0001e-4, 3.6999, true,
        "Proved: Pf lies between 9.999e-5 and 1.001e-4; no failure lies nearer than beta = 3.699, " +
        "so FORM's point is the nearest; sampling covered every way to fail.")]
    [InlineData(1e-40, 2e-3, 3.5, false,
        "Proved: Pf is at most 2.000e-3; no failure lies nearer than beta = 3.500. --prove may show more.")]
    [InlineData(5e-5, 1, 0.1, false, "Proved: Pf is at least 5.000e-5. --prove may show more.")]
    [InlineData(1e-40, 0.9, 0, false, "Nothing of use was proved; --prove may help.")]
    [InlineData(0, 0.1, 1, true, "Proved: sampling covered every way to fail.")]
    public void OnlyWhatSaysSomethingIsSaid(double lower, double upper, double distance, bool covered, string line)
    {
        var result = new Verification
        {
            Estimate = new Estimate { Pf = 1e-4, Samples = 1000 },
            Form = new FormResult { DesignPoints = [new DesignPoint { Beta = 3.7 }] },
            Proof = new Proof { PfBounds = new Interval(lower, upper), BetaLower = distance, Covered = covered },
        };
        Assert.Equal(line, PfSummary.Of(result).ProofNote());
    }

    [Fact]
    public void BoundsAreRoundedOutwards() => Gen.OneOf(
        Gen.Double[-300, 0].Select(exponent => Math.Pow(10, exponent)),
        Gen.Select(Gen.Int[1, 300], Gen.Double[-1e-4, 1e-4], (decade, off) => Math.Pow(10, -decade) * (1 + off)),
        Gen.Double[0.9998, 1]).Sample(
        value =>
        {
            Assert.InRange(Read(Figures.LowerBound(value)), value * 0.998, value);
            Assert.InRange(Read(Figures.UpperBound(value)), value, value * 1.002);
        },
        seed: "0N0XIzNsQ0O2", iter: 2000, threads: 1);

    [Fact]
    public void ADelegateIsNotPromisedAProof()
    {
        Model model = new ModelBuilder().Variable("x", Distribution.Normal(1, 1)).LimitState("g", x => x[0]).Build();
        string text = Reliability.Verify(model, new() { TargetCov = 0.1 }).ToText();
        Assert.Contains("Nothing can be proved about a delegate.", text);
    }

    private static double Read(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
