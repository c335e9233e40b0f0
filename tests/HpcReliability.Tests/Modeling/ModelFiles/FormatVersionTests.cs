namespace HpcReliability.Tests.Modeling.ModelFiles;

public class FormatVersionTests
{
    internal static string SampleText(string format) =>
        File.ReadAllText(Repository.PathOf($"tests/data/formats/model-1.{format}"));

    [Theory]
    [InlineData("toml")]
    [InlineData("json")]
    public void VersionOneKeepsItsMeaning(string format)
    {
        var model = Model.Parse(SampleText(format));

        // At u = 0 a lognormal is at its median, and truncation at five sd moves the load's by 1.4e-5.
        double strength = 300 / Math.Sqrt(1.01);
        double[] expected = [strength - 200, 1.5 * strength - 200, 2 * strength - 200, 4.5 * strength - 800];
        Assert.Equal(expected, model.Modes(), (a, b) => Math.Abs(a - b) < 1e-4);
        Assert.Equal(expected[1], model.G(), 1e-4);
        Assert.Equal(["hanger[1]", "hanger[2]", "hanger[3]", "collapse"], model.LimitStateNames);
        Assert.Equal(("Hangers", UndefinedSamples.Safe, 3), (model.Title, model.Undefined, model.Correlations.Count));
        Assert.Equal(0, model.Variables[3].Distribution.Support.Lower);
        Assert.Equal(format == "json", model.Source.IsJson);
        Assert.Empty(model.Warnings);
    }

    [Fact]
    public void ALaterVersionIsRefused() => Assert.Contains(
        "schema 2", Assert.Single(ModelProbe.ErrorsOf(SampleText("toml").Replace("schema = 1", "schema = 2"))).Message);
}
