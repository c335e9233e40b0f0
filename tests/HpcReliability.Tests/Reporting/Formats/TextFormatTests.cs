using System.Globalization;
using CsCheck;
using HpcReliability.Reporting.Formats;

namespace HpcReliability.Tests.Reporting.Formats;

public class TextFormatTests
{
    [Theory]
    [InlineData(1.025e-3, "2.5% higher, within the error")]
    [InlineData(1.035e-3, "3.5% too high")]
    [InlineData(2.5e-4, "4 times too low")]
    public void AnApproximationIsOffOnlyBeyondThreeStandardErrors(double pf, string words) => Assert.Equal(
        words, Figures.Deviation(pf, new Estimate { Pf = 1e-3, Cov = 0.01, Ci95 = new(0.98e-3, 1.02e-3) }));

    [Fact]
    public void ColumnsLineUpUnderWideAndCombiningCharacters() => Assert.Equal(
        ["Name   x", "応力   1", "e\u0301     22"],
        new TextTable("Name", ">x").Row("応力", "1").Row("e\u0301", "22").Lines());

    [Fact]
    public void NoTextCanSteerTheTerminal() => Gen.String[Gen.Char["a \t\r\n\a\u001b\u009b\u202e["], 0, 40].Sample(
        text => new TextPage().Line(text).Paragraph(text).Table(new TextTable(text).Row(text)).ToString()
            .All(character => character is '\n' or (>= ' ' and <= '~')),
        seed: "0000000000001", iter: 200, threads: 1);

    [Theory]
    [InlineData(2.48489e-5, "2.485e-5")]
    [InlineData(9.99996e-5, "1.000e-4")]
    [InlineData(0.1717047, "0.1717")]
    [InlineData(4.90671393e-198, "4.907e-198")]
    [InlineData(0.9999997, "1 - 3e-7")]
    public void ProbabilitiesKeepFourDigits(double pf, string shown) =>
        Assert.Equal(shown, Figures.Probability(pf));

    [Theory]
    [InlineData(0.005, "0.5%")]
    [InlineData(9.96e-6, "0.001%")]
    [InlineData(2.5e-7, "0.000025%")]
    public void AFineCovIsWrittenWithoutAnExponent(double cov, string shown) =>
        Assert.Equal(shown, Figures.Percent(cov));

    [Theory]
    [InlineData(1.012, 1.016, "1.012 to 1.016")]
    [InlineData(1.01371, 1.01379, "1.01371 to 1.01379")]
    public void AnIntervalHasTheDecimalsThatTellItsEndsApart(double lower, double upper, string shown) =>
        Assert.Equal(shown, Figures.IntervalOf(new SampledValue { Ci95 = new(lower, upper) }, 3));

    [Fact]
    public void ANumberReadsBackWithinItsDigits() => Gen.Select(Gen.Double[-9.9, 9.9], Gen.Int[-300, 300]).Sample(
        (mantissa, exponent) =>
        {
            double value = mantissa * Math.Pow(10, exponent);
            double shown = double.Parse(Figures.Number(value), CultureInfo.InvariantCulture);
            return Math.Abs(shown - value) <= 5.01e-4 * Math.Abs(value);
        },
        seed: "0000000000001", iter: 500, threads: 1);
}
