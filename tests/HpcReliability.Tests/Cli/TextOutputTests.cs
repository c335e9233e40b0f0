namespace HpcReliability.Tests.Cli;

public class TextOutputTests
{
    public const int ScreenLines = 32;

    [Fact]
    public void TheVerdictComesFirstAndSaysHowFarFormIsOff()
    {
        // Pf is 2.810e-6 and FORM's Phi(-3.5) is 2.326e-4: 83 times as much.
        string text = Hpcrel.Run("verify", Repository.PathOf("tests/data/cases/strong-curvature.toml")).Out;
        Assert.Matches(@"^RESULT: Pf = 2\.[78]\d\de-6, beta = 4\.5[34]", text);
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
}
