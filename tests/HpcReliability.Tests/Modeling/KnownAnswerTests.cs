using Tomlyn;
using Tomlyn.Model;

namespace HpcReliability.Tests.Modeling;

/// <summary>A model for each kind of variable and of dependence, with its exact answer.</summary>
public class KnownAnswerTests
{
    private static readonly TomlTable Expected =
        TomlSerializer.Deserialize<TomlTable>(File.ReadAllText(PathOf("expected")));

    public static TheoryData<string> Names => [.. Expected.Keys];

    internal static string PathOf(string name) => Repository.PathOf($"tests/data/variables/{name}.toml");

    [Theory]
    [MemberData(nameof(Names))]
    public void VerifyGivesTheExactAnswer(string name)
    {
        var expected = (TomlTable)Expected[name];
        double pf = (double)expected["pf"];

        Verification result = Reliability.Verify(Model.Load(PathOf(name)), new() { TargetCov = 0.01, Threads = 1 });

        Assert.Equal(Status.Ok, result.Status);
        Assert.Equal(pf, result.Estimate.Pf.Value, 4 * pf * result.Estimate.Cov.Value);
        Assert.True(result.Proof.PfBounds?.Contains(pf) ?? name.StartsWith("field", StringComparison.Ordinal));
        bool isDiscrete = name is "discrete" or "load-may-be-absent";
        Assert.Equal(isDiscrete ? [WarningCodes.FormNotApplicable] : [], result.Warnings.Select(each => each.Code));
        if (expected.TryGetValue("form_beta", out object beta))
        {
            Assert.Equal((double)beta, result.Form.Beta.Value, 2e-6);
        }
    }

    [Theory]
    [InlineData("percent-sd", 1, "cov = \"10%\"")]
    [InlineData("cov-as-percent", 0, "cov = \"25%\"")]
    public void ASlipIsNamed(string name, int exit, string advice)
    {
        ToolOutput output = Hpcrel.Run("verify", PathOf(name), "--cov", "0.05", "--format", "json");

        Assert.Equal(exit, output.Exit);
        Assert.Contains(advice, output["warnings.0.message"].GetString());
    }
}
