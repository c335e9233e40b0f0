namespace HpcReliability.Tests.Cli;

public class AssessCommandTests
{
    private const string Steel = "--toughness 80 --yield 350", Unfactored = Steel + " --factors 1:1:1";

    private static ToolOutput Assess(string arguments) => Hpcrel.Run($"assess {arguments}".Split(' '));

    [Theory]
    [InlineData(40, 1.4, 1.43, 1.2, true)]
    [InlineData(20, 1.4, 1.43, 1.2, false)]
    [InlineData(80, 1.5, 1, 1, true)]
    public void ToughnessPicksTheFactorsOfApi579(
        int toughness, double onStress, double onK, double onCrack, bool passes)
    {
        ToolOutput result = Assess(
            $"shortcut --crack 2 --stress 150 --toughness {toughness} --yield 300 --beta 3.09 --stress-cov 0.1 " +
            "--format json");
        ResultSchema.AssertConforms(result);
        Assert.Equal(0, result.Exit);
        Assert.Equal(6.268 * toughness / 300, result.Number("rky"), 1e-12);
        Assert.Equal(
            150 * onStress * Math.Sqrt(Math.PI * 0.002 * onCrack) * onK / toughness, result.Number("kr"), 1e-12);
        Assert.Equal(150 * onStress / 300, result.Number("lr"), 1e-12);
        Assert.Equal(passes, result["acceptable"].GetBoolean());
    }

    // Y and L are rows of tests/data/study-values.csv.
    [Theory]
    [InlineData("plate-surface --half-width 10 --half-length 2.5 --thickness 5", 1, 0.9910246, 1.030111)]
    [InlineData("plate-through --half-width 5", 1, 0.7071068, 1.111111)]
    [InlineData("pipe-axial-surface --inner-radius 125 --thickness 25", 5, 1.256342, 0.8600113)]
    [InlineData("pipe-axial-through --inner-radius 22.5 --thickness 5", 40, 1.570211, 2.213115)]
    [InlineData("pipe-circumferential --inner-radius 22.5 --thickness 5", 20, 0.842773, 1.337035)]
    public void EachGeometryHasItsShapeFactors(string geometry, int crack, double y, double l)
    {
        ToolOutput result =
            Assess($"{geometry} --crack {crack} --stress 100 {Steel} --factors 1:1:1:1.25 --format json");
        Assert.Equal(y, result.Number("kr") * 80 / (100 * Math.Sqrt(Math.PI * crack / 1000)), 1e-6);
        Assert.Equal(l, result.Number("lr") * 350 / 125, 1e-6);
    }

    [Theory]
    [InlineData("pipe-axial-surface", 2 * 12.0 * 275 * 275 / (275 * 275 - 250 * 250))]
    [InlineData("pipe-axial-through", 12 * 262.5 / 25)]
    public void PressureBecomesTheStressOfTheFormula(string geometry, double stress) => Assert.Equal(
        stress,
        Assess($"{geometry} --crack 3 --inner-radius 250 --thickness 25 --pressure 12 {Unfactored} --format json")
            .Number("stress"),
        1e-9);

    [Theory]
    [InlineData("text")]
    [InlineData("json")]
    [InlineData("csv")]
    public void ExtrapolationIsDoubtfulAndNamesTheRange(string format)
    {
        ToolOutput result =
            Assess($"plate-through --crack 4 --half-width 10 --stress 10 {Unfactored} --format {format}");
        Assert.Equal(1, result.Exit);
        Assert.Contains("0 < a/(2b) <= 0.15", result.Out, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("shortcutt --stress 1 --factors 1:1:1", "Did you mean 'shortcut'?")]
    [InlineData("plate-through --stress 1 --factors 1:1:1", "needs --half-width")]
    [InlineData("shortcut --thickness 5 --stress 1 --factors 1:1:1", "does not take --thickness")]
    [InlineData("shortcut --pressure 1 --factors 1:1:1", "needs --stress")]
    [InlineData("shortcut --stress -1 --factors 1:1:1", "--stress must be a positive number")]
    [InlineData("shortcut --stress 1", "Give either")]
    [InlineData("shortcut --stress 1 --beta 2 --stress-cov 0.1 --factors 1:1:1", "Give either")]
    [InlineData("shortcut --stress 1 --beta 3 --stress-cov 0.1", "2, 3.09 or 4.75")]
    [InlineData("shortcut --stress 1 --factors 1:x:1", "three or four numbers")]
    public void BadInputIsRefused(string arguments, string message)
    {
        ToolOutput result = Assess($"{arguments} --crack 1 {Steel}");
        Assert.Equal((2, ""), (result.Exit, result.Out));
        Assert.Contains(message, result.Error, StringComparison.Ordinal);
    }
}
