using HpcReliability.Reporting.Summaries;
using static HpcReliability.Tests.Support.StandardModels;

namespace HpcReliability.Tests.Cli;

/// <summary>The first words of a result must not read as a pass for the structure.</summary>
public sealed class LabelTests : IDisposable
{
    private const string Links = """
        parameters.c = 3
        variables."x[1..50]" = { dist = "normal", mean = 0, sd = 1 }
        limit_states."link[i = 1..50]" = "c - x[i]"
        """;

    private static readonly Warning[] Objections =
        [new(WarningCodes.CheckDisagrees, ""), new(WarningCodes.NotChecked, "")];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("verify", "3 - a", "RESULT: Pf = 1.", "plain")]
    [InlineData("verify", "-2.3 - a", "FAILURE IS LIKELY: Pf = 0.9", "bad")]
    [InlineData("run --method form", "-2.3 - a", "FAILURE IS LIKELY: FORM gives Pf = 0.9893", "bad")]
    [InlineData("system", "-2.3 - a", "FAILURE IS LIKELY: Series", "bad")]
    public void ALabelAndItsColourAreNeutralOrBad(string command, string g, string start, string tone)
    {
        (ToolOutput output, string page) = Run(StandardText([g]), command);

        Assert.Equal(0, output.Exit);
        Assert.StartsWith(start, output.Out);
        Assert.Matches($"class=\"[a-z ]*{tone}\">{start[..7]}", page);
        Assert.DoesNotMatch("class=\"[^\"]*good", page);
    }

    [Fact]
    public void ADesignThatFallsShortSaysSoFirst()
    {
        // Fifty independent links at beta = 3 have Pf = 1 - Phi(3)^50 = 0.0653, which is beta = 1.51.
        (ToolOutput output, string page) = Run(Links, "design --solve c --beta 3");

        Assert.Equal(0, output.Exit);
        Assert.Matches(@"^BELOW TARGET: Sampling gives only beta = 1\.[45]\d\d at c = 3, where FORM", output.Out);
        Assert.Contains("bad\">BELOW TARGET", page);
        Assert.StartsWith("RESULT: c = ", Run(Links, "design --solve c --beta 3 --sampled").Output.Out);
    }

    [Theory]
    [InlineData(1.0, 2.0, null, "passed: 1.000e-3 to 2.000e-3.")]
    [InlineData(1.6, 2.0, null, "passed: 1.600e-3 to 2.000e-3. Chance explains the gap")]
    [InlineData(3.0, 4.0, WarningCodes.CheckDisagrees, "failed: 3.000e-3 to 4.000e-3.")]
    [InlineData(1.0, 2.0, WarningCodes.NotChecked, "was cut short")]
    public void TheCheckSaysWhetherItPassed(double lower, double upper, string? warning, string words)
    {
        var estimate = new Estimate { Pf = 1.5e-3, Samples = 1000, Failures = 1, Method = Method.Crude };
        var result = new Verification
        {
            Estimate = estimate,
            Check = estimate with { Ci95 = new(lower / 1000, upper / 1000) },
            Warnings = [.. Objections.Where(objection => objection.Code == warning)],
        };

        Assert.Contains(words, PfSummary.Of(result).SamplingNote());
    }

    private (ToolOutput Output, string Page) Run(string model, string command)
    {
        string path = scratch.PathOf("report.html");
        ToolOutput output = Hpcrel.Pipe(model, [.. command.Split(' '), "-", "--cov", "0.03", "--report", path]);
        return (output, File.ReadAllText(path));
    }
}
