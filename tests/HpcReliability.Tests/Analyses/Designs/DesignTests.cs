using static HpcReliability.Tests.Support.Closeness;
using static HpcReliability.Tests.Support.StandardModels;

namespace HpcReliability.Tests.Analyses.Designs;

public class DesignTests
{
    private const string Linear = """
        [variables]
        R = { dist = "normal", mean = 300, cov = 0.1 }
        L1 = { dist = "normal", mean = 100, cov = 0.1 }
        L2 = { dist = "normal", mean = 50, cov = 0.3 }
        [limit_states]
        g = "R - L1 - L2"
        """;

    // The mean for which (m - 150)^2 = 9 (m^2 / 100 + 325).
    private static readonly double MeanForThree = (150 + Math.Sqrt(22500 - 0.91 * 19575)) / 0.91;

    private static readonly AnalysisOptions Quick = new() { TargetCov = 0.02 };

    [Fact]
    public void AMeanIsSolvedForAndCheckedBySampling()
    {
        var goal = new DesignGoal("R", 3)
        {
            Characteristics = new Dictionary<string, Characteristic>
            {
                ["R"] = Characteristic.Fractile(Tail(2)),
                ["L1"] = Characteristic.Deviations(2),
                ["L2"] = Characteristic.Fixed(80),
            },
        };
        DesignResult design = Reliability.Design(Model.Parse(Linear), goal, Quick);
        double spread = Math.Sqrt(MeanForThree * MeanForThree / 100 + 325);
        double[] onMeans = [1 - 0.03 * MeanForThree / spread, 1 + 3 / spread, 1 + 13.5 / spread];
        double[] characteristicOverMean = [0.8, 1.2, 1.6];

        Assert.Equal((Status.Ok, "R.mean"), (design.Status, design.Name));
        AssertClose(MeanForThree, design.Value, 1e-8);
        AssertCovers(Tail(3), design.Verification.Estimate);
        Assert.Equal(3, design.Factors.Count);
        Assert.All(design.Factors, (factor, i) =>
        {
            AssertClose(onMeans[i], factor.OnMean, 1e-7);
            AssertClose(onMeans[i] / characteristicOverMean[i], factor.OnCharacteristic, 1e-7);
        });
    }

    [Theory]
    [InlineData("offshore-joint", 65.186)]
    [InlineData("offshore-joint-lognormal", 51.403)]
    public void TheOffshoreJointGetsItsAllowableStress(string name, double stress)
    {
        Model model = Model.Load(Repository.PathOf($"tests/data/studies/{name}.toml"));

        AssertClose(stress, Reliability.Design(model, ByForm("Sm", 3)).Value, 2e-5);
    }

    [Theory]
    [InlineData("p - a", 1e-6, 3)]
    [InlineData("p - a", 0, 3)]
    [InlineData("p - a", 1e6, 3)]
    [InlineData("1e-10 / p - a", 1, 1e-10 / 3)]
    [InlineData("log(p) - a", 1, 20.085536923187668)]
    [InlineData("min(p, 3.5) - a", 50, 3)]
    [InlineData("-p - a", 2, -3)]
    [InlineData("3.0005 - abs(p - 7.3) - a", 1, 7.3)]
    public void TheSearchNeedsNeitherScaleNorSlope(string g, double start, double solution)
    {
        DesignResult design = Reliability.Design(WithParameter(g, start), ByForm("p", 3));

        AssertClose(solution, design.Value, 2e-4);
        Assert.Equal(3, design.Form.Beta.Value, 1e-6);
        Assert.Equal(solution < 0, design.Warnings.Any(warning => warning.Code == "design-changes-sign"));
    }

    [Fact]
    public void ARangeChoosesBetweenTwoSolutions()
    {
        Model model = WithParameter("4 - (p - 5)^2 - a", 4.5);

        AssertClose(4, Reliability.Design(model, ByForm("p", 3)).Value, 1e-7);
        AssertClose(6, Reliability.Design(model, ByForm("p", 3) with { Range = new(5, 9) }).Value, 1e-7);
    }

    [Fact]
    public void SamplingMeetsTheTargetWhereFormFallsShort()
    {
        // Failure on both sides makes Pf twice FORM's.
        Model model = WithParameter("p - abs(a)", 2);
        DesignResult byForm = Reliability.Design(model, new DesignGoal("p", 3), Quick);
        DesignResult sampled = Reliability.Design(model, new DesignGoal("p", 3) { Basis = DesignBasis.Sampled }, Quick);

        AssertClose(3, byForm.Value, 1e-7);
        Assert.Contains(byForm.Warnings, warning => warning.Code == "design-falls-short");
        Assert.Equal(Status.Ok, sampled.Status);
        AssertClose(Tail(3), 2 * Tail(sampled.Value.Value), 5 * Quick.TargetCov);
    }

    [Fact]
    public void ATargetOutOfReachGivesTheRangeThatWasFound()
    {
        // With a fixed COV of 0.1, no mean takes beta beyond 10.
        DesignResult design = Reliability.Design(Model.Parse(Linear), new DesignGoal("R", 12));

        Assert.Equal((Status.Doubtful, null, null), (design.Status, design.Value, design.Model));
        Assert.Equal(10, design.BetaRange.Value.Upper, 1e-6);
        Assert.Matches(@"ranged from \S+ to 10\.", Assert.Single(design.Warnings).Message);
    }

    [Theory]
    [InlineData("if(p < 5, 2, 4) - a", "jumps from 2 to 4")]
    [InlineData("2 + 0 * p - a", "does not depend on p")]
    [InlineData("p^2 + 1 + a^2", "No value of p")]
    public void TheMessageSaysWhyTheTargetIsMissed(string g, string cause) =>
        Assert.Contains(cause, Reliability.Design(WithParameter(g, 1), ByForm("p", 3)).Warnings[^1].Message);

    [Fact]
    public void ACountIsReportedAsMostlyInvalid()
    {
        Model model = Model.Load(Repository.PathOf("examples/shared-load.toml")).With("modes", 2);
        DesignResult design = Reliability.Design(model, ByForm("modes", 3) with { Range = new(1, 3) });

        Assert.Contains("Most values were not valid", design.Warnings[^1].Message);
    }

    [Fact]
    public void SamplingSoonGivesUpOnAModelThatNeverFails()
    {
        var goal = new DesignGoal("p", 3) { Basis = DesignBasis.Sampled };
        var options = new AnalysisOptions { MaxSamples = 10_000_000 };
        DesignResult design = Reliability.Design(WithParameter("p^2 + 1 + a^2", 1), goal, options);

        Assert.Equal((Status.Doubtful, null), (design.Status, design.BetaRange));
        Assert.InRange(design.Calls, 1, 8 * options.MaxSamples.Value);
    }

    [Fact]
    public void TheLinearMethodIsEquivalentToItsBeta()
    {
        LinearDesign given = Reliability.LinearFactors(Model.Parse(Linear), 3);
        LinearDesign tight = Reliability.LinearFactors(Model.Parse(Linear).With("R.mean", MeanForThree), 3);

        Assert.Equal([0.78138, 1.15765, 1.47296], given.Factors.Select(factor => Math.Round(factor.OnMean.Value, 5)));
        AssertClose(150 / 35.0, given.Beta, 1e-12);
        Assert.Equal(
            0, tight.Factors[0].DesignValue - tight.Factors[1].DesignValue - tight.Factors[2].DesignValue, 1e-9);
        Assert.Null(Reliability.LinearFactors(Standard(["3 - a * b"]), 3));
    }

    [Fact]
    public void ACancelledDesignHasNoValue()
    {
        DesignResult design =
            Reliability.Design(Model.Parse(Linear), new DesignGoal("R", 3), null, new(canceled: true));

        Assert.Equal((Status.Interrupted, null), (design.Status, design.Value));
    }

    [Theory]
    [InlineData("3", 0)]
    [InlineData("12", 1)]
    public void TheCommandWritesEveryFormat(string beta, int exit)
    {
        using var scratch = new Scratch();
        string[] command = ["design", "-", "--solve", "R", "--beta", beta, "--cov", "0.05", "--characteristic", "R=5%"];
        ToolOutput json = Hpcrel.Pipe(Linear, [.. command, "--format", "json"]);
        ToolOutput text = Hpcrel.Pipe(Linear, [.. command, "--report", scratch.PathOf("design.html")]);
        string[] csv = Hpcrel.Pipe(Linear, [.. command, "--format", "csv"]).Out.TrimEnd().Split('\n');

        Assert.Equal((exit, exit), (json.Exit, text.Exit));
        ResultSchema.AssertConforms(json);
        Assert.Equal("R.mean", json["solved.name"].GetString());
        Assert.Equal(exit == 0 ? 3 : 0, json["partial_factors"].EnumerateObject().Count());
        Assert.StartsWith(exit == 0 ? "RESULT: R.mean = 240.066" : "DOUBTFUL: No value", text.Out);
        Assert.Equal(exit == 0 ? 4 : 2, csv.Length);
        Assert.Single(csv.Select(row => row.Count(c => c == ',')).Distinct());
        Assert.Contains("<svg", File.ReadAllText(scratch.PathOf("design.html")));
    }

    [Theory]
    [InlineData("--solve L3 --beta 3", "'L3'")]
    [InlineData("--solve R.shape --beta 3", "unknown key 'shape'")]
    [InlineData("--solve R --beta 50", "--beta")]
    [InlineData("--solve R --beta 3 --range 5:1", "FROM below TO")]
    [InlineData("--solve R --beta 3 --characteristic L9=5%", "no variable")]
    [InlineData("--solve R --beta 3 --characteristic R=0.05", "write 5%")]
    public void BadInputIsRefusedWithItsCause(string arguments, string cause)
    {
        ToolOutput output = Hpcrel.Pipe(Linear, ["design", "-", .. arguments.Split(' ')]);

        Assert.Equal(2, output.Exit);
        Assert.Contains(cause, output.Error);
    }

    private static DesignGoal ByForm(string name, double beta) => new(name, beta) { Basis = DesignBasis.FormOnly };

    private static Model WithParameter(string g, double start) =>
        new ModelBuilder().Parameter("p", start).Variable("a", Distribution.Normal(0, 1)).LimitState("g", g).Build();
}
