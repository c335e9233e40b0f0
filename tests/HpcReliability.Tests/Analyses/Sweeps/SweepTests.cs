using static HpcReliability.Tests.Support.Closeness;
using static HpcReliability.Tests.Support.StandardModels;

namespace HpcReliability.Tests.Analyses.Sweeps;

public class SweepTests
{
    private const string Margin = """
        [parameters]
        capacity = 4
        [variables]
        load = { dist = "normal", mean = 1, sd = 1 }
        [limit_states]
        g = "capacity - load"
        """;

    private static readonly AnalysisOptions Quick = new() { TargetCov = 0.02 };

    [Fact]
    public void AxesHoldTheirEndsAndRoundValues()
    {
        Assert.Equal([-0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3], SweepAxis.Linear("p", -0.3, 0.3, 7).Values);
        Assert.Equal([1000, 100, 10, 1, 0.1], SweepAxis.Logarithmic("p", 1000, 0.1, 5).Values);
        Assert.Equal([-1, -2, -4], SweepAxis.Logarithmic("p", -1, -4, 3).Values);
        Assert.ThrowsAny<ArgumentException>(() => SweepAxis.Logarithmic("p", 0, 1, 3));
        Assert.ThrowsAny<ArgumentException>(() => SweepAxis.Linear("p", 0, 1, 1));
        Assert.ThrowsAny<ArgumentException>(() => new SweepAxis("p", double.NaN));
    }

    [Fact]
    public void AGridIsVerifiedWithTheLastAxisFastest()
    {
        SweepResult sweep = Reliability.Sweep(
            Model.Parse(Margin), [new("capacity", 3, 7), new("load.sd", 0.5, 1, 2)], options: Quick);
        double[] betas = [4, 2, 1, 12, 6, 3];

        Assert.Equal((Status.Ok, 6), (sweep.Status, sweep.Points.Count));
        Assert.All(sweep.Points, (point, i) =>
        {
            Assert.Equal(betas[i], (point.Values[0] - 1) / point.Values[1]);
            Assert.Equal(betas[i], point.Form.Beta.Value, 1e-8);
            AssertClose(Tail(betas[i]), point.Sorm.Breitung, 1e-6);
            AssertCovers(Tail(betas[i]), point.Estimate);
        });
    }

    [Theory]
    [InlineData(Method.MeanValue)]
    [InlineData(Method.Form)]
    [InlineData(Method.Sorm)]
    [InlineData(Method.Crude)]
    [InlineData(Method.Importance)]
    [InlineData(Method.CrossEntropy)]
    [InlineData(Method.Line)]
    [InlineData(Method.Subset)]
    public void APointIsWhatItsMethodGivesAlone(Method method)
    {
        Model model = Model.Parse(Margin);
        var rough = new AnalysisOptions { TargetCov = 0.1 };
        SweepPoint last = Reliability.Sweep(model, [new("capacity", 2, 3)], method, rough).Points[1];

        AssertClose(Reliability.Run(model.With("capacity", 3), method, rough).Pf.Value, last.Pf, 1e-6);
    }

    [Fact]
    public void DesignPointsAreFollowedAsTheySplitAndChangePlaces()
    {
        // The point of 3 - a - k b^2 splits in two at k = 1/6, and the plane's is the nearest until they pass it.
        Model model = Standard(["3 - a - k * b^2", "2.5 - c"], "[parameters]\nk = 0");
        SweepResult sweep = Reliability.Sweep(model, [SweepAxis.Linear("k", 0, 1, 21)], Method.Form);

        Assert.All(sweep.Points, point =>
        {
            double k = point.Values[0], split = Math.Sqrt(3 / k - 1 / (4 * k * k));
            double[] expected = k < 1 / 6.0 ? [2.5, 3] : [2.5, split, split];
            Assert.Equal(
                expected.Order(), point.Form.DesignPoints.Select(p => p.Beta), (a, b) => Math.Abs(a - b) < 1e-6);
        });
    }

    [Theory]
    [InlineData("fad-approx")]
    [InlineData("fad-surface-plate")]
    public void FollowingFindsWhatAFreshSearchFinds(string name)
    {
        Model model = Model.Load(Repository.PathOf($"tests/data/studies/{name}.toml"));
        SweepAxis[] axes = [new("load_ratio", 0.2, 0.5), SweepAxis.Logarithmic("toughness_ratio", 1, 20, 12)];

        Assert.All(Reliability.Sweep(model, axes, Method.Form).Points, point =>
        {
            Model alone = model.With("load_ratio", point.Values[0]).With("toughness_ratio", point.Values[1]);
            Assert.Equal(Reliability.Run(alone, Method.Form).Beta.Value, point.Beta.Value, 1e-6);
        });
    }

    [Fact]
    public void AnInvalidOrHopelessPointLosesNoOther()
    {
        SweepResult sweep = Reliability.Sweep(Model.Parse(Margin), [new("load.sd", 1, -1, 0, 2)], Method.Form);

        Assert.Equal(Status.Doubtful, sweep.Status);
        Assert.Equal([3, null, null, 1.5], sweep.Points.Select(point => point.Beta));
        Assert.Equal(["invalid-model", "form-not-converged"], Codes(sweep));
    }

    [Fact]
    public void ADelegateThatThrowsLosesOnlyItsPoint()
    {
        Model model = new ModelBuilder().Parameter("p", 1).Variable("a", Distribution.Normal(0, 1))
            .LimitState("g", x => x[0] == 2 ? throw new InvalidOperationException("no mesh") : x[0] - x[1], "p", "a")
            .Build();
        SweepResult sweep = Reliability.Sweep(model, [new("p", 1, 2, 3)], Method.Form);

        Assert.Equal([Status.Ok, Status.Doubtful, Status.Ok], sweep.Points.Select(point => point.Status));
        Assert.Contains("no mesh", Assert.Single(sweep.Points[1].Warnings).Message);
        Assert.Equal(3, sweep.Points[2].Beta.Value, 1e-5);
    }

    [Fact]
    public void ARowNeverStatesAValueThatAnotherAxisHasChanged()
    {
        Model model = Model.Parse(Margin.Replace("normal", "gumbel"));

        Assert.Equal(
            ["axes-conflict"], Codes(Reliability.Sweep(model, [new("load", 1), new("load.scale", 2)], Method.Form)));
        Assert.Empty(Codes(Reliability.Sweep(model, [new("load.cov", 0.2, 0.5), new("load", 1, 2)], Method.Form)));
        Assert.Throws<ModelException>(() => Reliability.Sweep(model, [new("load.sd", 1), new("load.cov", 1)]));
    }

    [Fact]
    public void ACancelledSweepStillListsEveryPoint()
    {
        SweepResult sweep =
            Reliability.Sweep(Model.Parse(Margin), [new("capacity", 3, 4)], null, null, new(canceled: true));

        Assert.Equal(Status.Interrupted, sweep.Status);
        Assert.Equal(["not-run", "not-run"], Codes(sweep));
    }

    [Fact]
    public void TheNumberOfVariablesMayChangeAlongTheWay()
    {
        ToolOutput output = Hpcrel.Run(
            "sweep", Repository.PathOf("examples/shared-load.toml"), "--vary", "modes=3,1,4", "--method", "form",
            "--format", "json");

        Assert.Equal([4, 2, 5], Enumerable.Range(0, 3)
            .Select(i => output[$"points.{i}.form.design_points.0.x"].EnumerateObject().Count()));
    }

    [Fact]
    public void TheCommandWritesEveryFormat()
    {
        using var scratch = new Scratch();
        string[] command = ["sweep", "-", "--vary", "load.sd=-1,1", "--vary", "capacity=2:8:3:log", "--cov", "0.05"];
        ToolOutput json = Hpcrel.Pipe(Margin, [.. command, "--format", "json"]);
        ToolOutput text = Hpcrel.Pipe(Margin, [.. command, "--report", scratch.PathOf("sweep.html")]);
        string[] csv = Hpcrel.Pipe(Margin, [.. command, "--format", "csv"]).Out.TrimEnd().Split('\n');

        Assert.Equal((1, 1), (json.Exit, text.Exit));
        ResultSchema.AssertConforms(json);
        Assert.Equal(3, json.Number("points.4.form.beta"), 1e-8);
        Assert.StartsWith("DOUBTFUL: 6 points, 3 in doubt.", text.Out);
        Assert.Equal(7, csv.Length);
        Assert.StartsWith("1,4,ok,", csv[5]);
        Assert.Single(csv.Select(row => row.Count(c => c == ',')).Distinct());
        Assert.Contains("<svg", File.ReadAllText(scratch.PathOf("sweep.html")));
    }

    [Theory]
    [InlineData("capacty=1,2", "did you mean 'capacity'")]
    [InlineData("capacity=1:2", "FROM:TO:COUNT")]
    [InlineData("capacity=1:2:0.5", "whole number")]
    [InlineData("capacity=0:2:3:log", "same sign")]
    [InlineData("capacity=1,x", "'x' is not a number")]
    [InlineData("capacity=1:2:1e12", "100,000")]
    [InlineData("capacity=1:2:1000 --vary load=1:2:1000", "100,000")]
    [InlineData("load=1,2 --vary load.mean=3,4", "the same thing")]
    public void BadInputIsRefusedWithItsCause(string vary, string cause)
    {
        ToolOutput output = Hpcrel.Pipe(Margin, ["sweep", "-", "--vary", .. vary.Split(' ')]);

        Assert.Equal(2, output.Exit);
        Assert.Contains(cause, output.Error);
    }

    private static IEnumerable<string> Codes(SweepResult sweep) =>
        sweep.Points.SelectMany(point => point.Warnings).Select(warning => warning.Code);
}
