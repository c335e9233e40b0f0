using HpcReliability.Modeling.Formulas;
using HpcReliability.Tests.Modeling;
using HpcReliability.Text;

namespace HpcReliability.Tests.Text;

/// <summary>Users follow hints, so a hint must never lead to something that means something else.</summary>
public class HintTests
{
    [Theory]
    [InlineData("strenght", "strength")]
    [InlineData("Strength", "strength")]
    [InlineData("lognromal", "lognormal")]
    [InlineData("weibul", "weibull")]
    [InlineData("gumble_min", "gumbel_min")]
    [InlineData("corelation", "correlation")]
    [InlineData("paramters", "parameters")]
    [InlineData("maen", "mean")]
    [InlineData("sqrrt", "sqrt")]
    [InlineData("--timelimit", "--time-limit")]
    [InlineData("-seed", "--seed")]
    public void ASlipOfTheFingersGetsAHint(string typed, string name) =>
        Assert.Equal(name, Spelling.Nearest(typed, [name]));

    [Theory]
    [InlineData("median", "mean")]
    [InlineData("log_median", "log_mean")]
    [InlineData("logmedian", "log_mean")]
    [InlineData("covar", "cov")]
    [InlineData("max", "min")]
    [InlineData("gumbel_max", "gumbel_min")]
    [InlineData("gumbelmax", "gumbel_min")]
    [InlineData("loguniform", "uniform")]
    [InlineData("logitnormal", "lognormal")]
    [InlineData("invgamma", "gamma")]
    [InlineData("gammaln", "gamma")]
    [InlineData("digamma", "gamma")]
    [InlineData("normpdf", "normcdf")]
    [InlineData("erfcinv", "erfinv")]
    [InlineData("weibull3", "weibull")]
    [InlineData("load2", "load1")]
    [InlineData("sigma_x", "sigma_y")]
    [InlineData("momentx", "momenty")]
    [InlineData("fy", "fu")]
    [InlineData("--min-samples", "--max-samples")]
    [InlineData("--no-prove", "--prove")]
    [InlineData("unsafe", "safe")]
    [InlineData("sorm", "form")]
    public void AnotherWordGetsNone(string typed, string name) => Assert.Null(Spelling.Nearest(typed, [name]));

    /// <summary>Had any of them been left out, as sind, expm1 and log2 once were, it would point to no other.</summary>
    [Fact]
    public void NoFunctionPassesForAMisspellingOfAnother()
    {
        string[] names = [.. FunctionTable.All.Select(function => function.Name)];

        Assert.All(names, name => Assert.Null(Spelling.Nearest(name, names.Except([name]))));
    }

    [Fact]
    public void TwoNamesThatAreEquallyNearGetNone() =>
        Assert.Null(Spelling.Nearest("strengt", ["strength", "strengte"]));

    [Theory]
    [InlineData("atand(x)", "write degrees(atan(...))")]
    [InlineData("besselj(x)", "abs acos acosh")]
    [InlineData("x if x > 0 else 2", "if(condition, then, otherwise)")]
    [InlineData("x % 2", "for a remainder write a - b * floor(a / b)")]
    [InlineData("x * sin(30°)", "sind(30)")]
    [InlineData("np.exp(x)", "no prefix")]
    [InlineData("max(x; 0)", "commas separate")]
    [InlineData("e^x", "write exp(x)")]
    [InlineData("log(x, 2)", "log(x) / log(base)")]
    [InlineData("normcdf(x, 1, 2)", "(x - mean) / sd")]
    public void AnotherProgramsWayGetsItsEquivalentOrTheList(string g, string advice) => Assert.Contains(
        advice, Assert.Single(Assert.Throws<ModelException>(() => ModelProbe.OfFormula(g)).Errors).Message);

    [Fact]
    public void AnotherCommandsOptionIsNoSlip()
    {
        string error = Hpcrel.Run("verify", "-", "--seeds", "10").Error;

        Assert.Contains("It belongs to bench", error);
        Assert.DoesNotContain("Did you mean", error);
    }
}
