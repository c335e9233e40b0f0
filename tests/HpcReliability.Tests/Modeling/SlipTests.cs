using static HpcReliability.Tests.Support.Closeness;
using static HpcReliability.Tests.Support.StandardModels;
using static HpcReliability.WarningCodes;

namespace HpcReliability.Tests.Modeling;

/// <summary>Valid models that probably mean something else, and their neighbours that do not.</summary>
public class SlipTests
{
    private static readonly string[] Slips =
        [AngleInDegrees, DecimalComma, WholeListSet, DenominatorThroughZero, FailsAtMedians, IntegralError];

    private static readonly AnalysisOptions Rough = new() { TargetCov = 0.03, Threads = 1 };

    [Theory]
    [InlineData("degrees-in-tan", AngleInDegrees, "radians")]
    [InlineData("reversed-sign", FailsAtMedians, "sign")]
    [InlineData("ratio-pole", DenominatorThroughZero, "'S' passes through zero")]
    public void TheToolNamesTheLikelyCauseAndStillAnswers(string name, string code, string mention)
    {
        ToolOutput output = Hpcrel.Run("verify", PathOf(name), "--cov", "0.03", "--format", "json");

        Assert.Equal(0, output.Exit);
        Assert.Equal(code, output["warnings.0.code"].GetString());
        Assert.Contains(mention, output["warnings.0.message"].GetString());
    }

    [Fact]
    public void APoleIsCountedAsWritten() =>
        AssertCovers(4.29278468e-4, Reliability.Verify(Model.Load(PathOf("ratio-pole")), Rough).Estimate);

    [Theory]
    [InlineData("tan(phi)", true)]
    [InlineData("sin(slope - phi / 9)", true)]
    [InlineData("tan(pi / 4 + phi / 2)", true)]
    [InlineData("cos(half)", true)]
    [InlineData("cos(max(slope, 0))", true)]
    [InlineData("tan(share * phi)", true)]
    [InlineData("sin(30)", true)]
    [InlineData("cos(tilt)", true)]
    [InlineData("tand(phi) + sin(radians(slope)) + cos(half * pi / 180) + cot(phi / 57.3)", false)]
    [InlineData("sin(share * slope) + cos(2 * pi * slope) + sin(100 * share) + cos(10 * pi / 3 * share)", false)]
    [InlineData("sin(share) + cos(atan(phi))", false)]
    public void AnAngleOfTensOfRadiansIsNoticedButAPhaseIsNot(string formula, bool warns)
    {
        Model model = new ModelBuilder()
            .Parameter("slope", 25).Parameter("share", 0.67)
            .Variable("phi", Distribution.Normal(32, 3)).Variable("tilt", Distribution.Normal(0, 15))
            .Define("half", "phi / 2")
            .LimitState("g", formula)
            .Build();

        Assert.Equal(warns, model.Warnings.Any(warning => warning.Code == AngleInDegrees));
    }

    [Theory]
    [InlineData("[1,5, 2,5]", true)]
    [InlineData("[1, 2,5, 3]", true)]
    [InlineData("[1,000, 2,000]", true)]
    [InlineData("[\n1,5,\n2,5,\n]", true)]
    [InlineData("[1.5, 2.5]", false)]
    [InlineData("[1,5,2,5]", false)]
    [InlineData("[1,2,3,\n4,5,6]", false)]
    [InlineData("[0.5,1, 2]", false)]
    [InlineData("['1,5', '2,5']", false)]
    public void DecimalCommasInAListAreNoticed(string list, bool warns) => Assert.Equal(
        warns, Standard(["max(p) - a"], $"[parameters]\np = {list}").Warnings.Any(each => each.Code == DecimalComma));

    [Fact]
    public void SoAreThoseInTheListsOfAVariable() => Assert.Contains(
        Model.Parse("variables.n = { dist = 'discrete', values = [1,5, 2,5], weights = [1, 1, 1, 1] }\n"
            + "limit_states.g = 'n'").Warnings,
        warning => warning.Code == DecimalComma && warning.Message.Contains("'n.values' is read as 4 numbers"));

    [Theory]
    [InlineData("S.sd=10%", true)]
    [InlineData("S.cov=10%", false)]
    public void AnSdThatIsSetInPercentIsNoticed(string change, bool warns) => Assert.Equal(
        warns, Hpcrel.Run("run", PathOf("ratio-pole"), "--method", "form", "--set", change).Error.Contains("set cov"));

    [Theory]
    [InlineData("run --method form --set A=900", true)]
    [InlineData("run --method form --set A[2]=900", false)]
    [InlineData("design --solve A --beta 3 --cov 0.1", true)]
    [InlineData("sweep --method form --vary A=800,900", true)]
    public void OneValueForAWholeListIsNoticed(string command, bool warns)
    {
        ToolOutput output = Hpcrel.Run([.. command.Split(' '), PathOf("list-parameter")]);

        Assert.Equal(0, output.Exit);
        Assert.Equal(warns, output.Out.Contains("'A' is a list"));
    }

    [Theory]
    [InlineData("20 / (3 + a) - 1", "too high")]
    [InlineData("min(5 - b, (20 + c) / (3 + a) - 1)", "too high")]
    [InlineData("1 - 10 / (100 + 30 * a)", "too low")]
    [InlineData("1 - 70 / (100 + 10 * a)", null)]
    [InlineData("(20 + b) / (10 + 3 * a) - 1 + if(a < -3.3, 1e9, 0) * abs(1 / (10 + 3 * a))", null)]
    [InlineData("4 - a + atan(b / c) / 9", null)]
    public void APoleIsNoticedOnlyWhereItDecides(string g, string? mention)
    {
        Warning? warning = Reliability.Verify(Standard([g]), Rough).Warnings
            .SingleOrDefault(each => each.Code == DenominatorThroughZero);

        Assert.Equal(mention is null, warning is null);
        Assert.Contains(mention ?? "", warning?.Message ?? "");
    }

    [Theory]
    [InlineData(-1, true)]
    [InlineData(3, false)]
    public void ASweepDoubtsTheSignOnlyIfEveryPointFails(double last, bool warns)
    {
        Model model = Standard(["p - a"], "[parameters]\np = 0");

        SweepResult sweep = Reliability.Sweep(model, [new SweepAxis("p", [-3, last])], Method.Form);

        Assert.Equal(warns, sweep.Points[0].Warnings.Any(warning => warning.Code == FailsAtMedians));
    }

    [Fact]
    public void NoReferenceProblemOrExampleRaisesAFalseAlarm()
    {
        string[] files =
        [
            .. Directory.GetFiles(Repository.PathOf("benchmarks/problems"), "*.toml"),
            .. Directory.GetFiles(Repository.PathOf("examples"), "*.toml"),
        ];

        Assert.True(files.Length > 40);
        Assert.Empty(
            from path in files
            let model = Model.Load(path)
            where !model.Compiled.IsBlackBox
            from warning in Reliability.Run(model, Method.Form).Warnings
            where Slips.Contains(warning.Code)
            select $"{path}: {warning.Message}");
    }

    private static string PathOf(string name) => Repository.PathOf($"tests/data/faults/{name}.toml");
}
