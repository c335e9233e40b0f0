using System.Globalization;
using CsCheck;
using HpcReliability.Cli.Output;

namespace HpcReliability.Tests.Cli;

public class TextOutputTests
{
    public const int ScreenLines = 32;

    [Fact]
    public void TheVerdictComesFirstAndSaysHowFarFormIsOff()
    {
        // Pf is 2.810e-6 and FORM's Phi(-3.5) is 2.326e-4: 83 times as much.
        string text = Hpcrel.Run("verify", Repository.PathOf("tests/data/cases/strong-curvature.toml")).Out;
        Assert.Matches(@"^OK: Pf = 2\.[78]\d\de-6, beta = 4\.5[34]", text);
        Assert.Matches(@"\nFORM +2\.326e-4 +3\.500 +8[1-5] times too high\n", text);
    }

    [Fact]
    public void ADoubtfulEstimateDoesNotJudgeForm()
    {
        // FORM is exact here if undefined samples fail, although it is 17% above the estimate that leaves them out.
        string text = Hpcrel.Run("verify", Repository.PathOf("tests/data/cases/undefined-samples.toml")).Out;
        Assert.Matches(@"^DOUBTFUL: .*\nFORM gives 0\.1587; the comparison below is as doubtful", text);
    }

    [Fact]
    public void ImportanceFromAFormThatIsFarOffCarriesACaution() => Assert.Contains(
        "These come from FORM, which is far off here",
        Hpcrel.Run("verify", Repository.PathOf("tests/data/cases/strong-curvature.toml"), "--cov=0.05").Out);

    [Fact]
    public void WithoutADesignPointImportanceComesFromTheFailures()
    {
        Model model = Model.Parse("""
            variables."x[1..3]" = { dist = "normal", mean = 0, sd = 1 }
            limit_states.g = "4 - abs(0.6 * x[2] + 0.8 * x[3])"
            """);
        List<Influence> ranked = Influence.Of(Finding.Of(Reliability.Verify(model) with { Form = new FormResult() }));

        // Over 4,000 failures, a share's standard error is about 0.006.
        Assert.Equal([2, 1, 0], ranked.Select(influence => influence.Index));
        Assert.Equal(0.64, ranked[0].Share, 0.025);
        Assert.Equal(0, ranked[2].Share);
    }

    [Fact]
    public void ASormFormulaOutsideItsRangeIsNotApplicable()
    {
        string text = Hpcrel.Run("verify", Repository.PathOf("tests/data/cases/sorm-out-of-range.toml")).Out;
        Assert.Matches(@"SORM, Breitung +6\.749e-3", text);
        Assert.Matches("SORM, Tvedt +not applicable", text);
    }

    [Theory]
    [InlineData("30 - sum(x)")]
    [InlineData("4 - max(i = 1..50, x[i])")]
    public void ManyVariablesOrDesignPointsFitOneScreen(string g)
    {
        string model = $$"""
            variables."x[1..100]" = { dist = "normal", mean = 0, sd = 1 }
            limit_states.g = "{{g}}"
            """;
        ToolOutput output = Hpcrel.Pipe(model, "verify", "-", "--cov", "0.05");
        Assert.Matches("\n94 others ", output.Out + output.Error);
        Assert.InRange(output.Out.Count('\n'), 10, ScreenLines);
        Assert.All(output.Out.Split('\n'), line => Assert.InRange(line.Length, 0, 100));
    }

    [Fact]
    public void IdleVariablesShareOneRowAndSoDoSormFormulasThatDoNotApply()
    {
        const string Corner = """
            variables."x[1..20]" = { dist = "normal", mean = 0, sd = 1 }
            limit_states.g = "max(2 - x[1], 2 - x[2])"
            """;
        string text = Hpcrel.Pipe(Corner, "run", "-", "--method=sorm").Out;
        Assert.Matches(@"\nx\[2\] +50\.0%.*\n18 others +0\.0%\n", text);
        Assert.Matches("\nSORM +not applicable", text);
    }

    [Theory]
    [InlineData(1.025e-3, "2.5% higher, within the error")]
    [InlineData(1.035e-3, "3.5% too high")]
    [InlineData(2.5e-4, "4 times too low")]
    public void AnApproximationIsOffOnlyBeyondThreeStandardErrors(double pf, string words) => Assert.Equal(
        words, Figures.Deviation(pf, new Estimate { Pf = 1e-3, Cov = 0.01, Ci95 = new(0.98e-3, 1.02e-3) }));

    [Fact]
    public void VariablesAreRankedByAlphaSquared()
    {
        ToolOutput output = Hpcrel.Pipe(
            """
            [variables]
            small = { dist = "normal", mean = 0, sd = 3 }
            large = { dist = "normal", mean = 0, sd = 4 }
            [limit_states]
            g = "15 + small - large"
            """,
            "run", "-", "--method", "form");
        Assert.Matches(@"\nlarge +64\.0% +0\.800 +0 +9\.6\nsmall +36\.0% +-0\.600 +0 +-5\.4\n", output.Out);
    }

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
