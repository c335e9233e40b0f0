namespace HpcReliability.Tests.Sampling;

/// <summary>Failures that only rounding makes must not give a confident Pf.</summary>
public class RoundingTests
{
    private const string Uniform = "dist = 'uniform', lower = 0, upper = 1";
    private const string Normal = "dist = 'normal', mean = 0, sd = 1";

    [Theory]
    [InlineData(Uniform, "1 - x")]
    [InlineData("dist = 'normal', mean = 5, sd = 1, truncate = [2, inf]", "x - 2")]
    [InlineData("dist = 'gamma', shape = 0.01, scale = 1", "log(x) + 1000")]
    [InlineData("dist = 'gamma', shape = 0.002, scale = 1", "x")]
    [InlineData("dist = 'normal', mean = 1e16, sd = 1", "1e16 + 4 - x")]
    [InlineData(Normal, "exp(-x^2)")]
    [InlineData(Normal, "1 - tanh(x)")]
    [InlineData(Normal, "1 / (1 + exp(50 * x))")]
    [InlineData(Normal, "1 + exp(-x^2) - 1")]
    [InlineData(Normal, "x^200")]
    public void AFailureByRoundingIsDoubtful(string variable, string g)
    {
        ToolOutput output = Verify(variable, g);

        Assert.Equal(1, output.Exit);
        Assert.Contains("rounding-decides", output["warnings"].ToString());
    }

    [Theory]
    [InlineData(Uniform, "1 - 1e-9 - x", 1e-9)]
    [InlineData("dist = 'normal', mean = 1e9, sd = 1e-3", "1e9 + 0.004 - x", 3.16712e-5)]
    [InlineData("dist = 'beta', mean = 0.5, sd = 0.495, lower = 0, upper = 1", "0.5 - x", 0.5)]
    [InlineData(Normal, "max(0, 3 - x)", 1.34990e-3)]
    [InlineData(Normal, "if(x > 3, 0, 1)", 1.34990e-3)]
    [InlineData(Normal, "tanh(100 * (3 - x)) + exp(-1000 - x)", 1.34990e-3)]
    public void RoundingThatDecidesNothingIsNotMentioned(string variable, string g, double pf)
    {
        ToolOutput output = Verify(variable, g);

        Assert.Equal(0, output.Exit);
        Assert.Equal(pf, output.Number("pf"), 4 * pf * output.Number("cov"));
    }

    [Theory]
    [InlineData(Method.Subset)]
    [InlineData(Method.CrossEntropy)]
    public void MethodsThatSearchForFailuresNoticeItToo(Method method)
    {
        var model = Model.Parse($"[variables]\nx = {{ {Uniform} }}\n[limit_states]\ng = '1 - x'");
        MethodResult result = Reliability.Run(model, method, new() { TargetCov = 0.1 });
        Assert.Equal(Status.Doubtful, result.Status);
        Assert.Contains(result.Warnings, warning => warning.Code == "rounding-decides");
    }

    [Fact]
    public void FailuresBelowTheSmallestPfAreDoubtful() => Assert.Equal(1, Verify(Uniform, "x").Exit);

    private static ToolOutput Verify(string variable, string g) => Hpcrel.Pipe(
        $"[variables]\nx = {{ {variable} }}\n[limit_states]\ng = '{g}'",
        "verify", "-", "--cov", "0.05", "--max-samples", "1e6", "--format", "json");
}
