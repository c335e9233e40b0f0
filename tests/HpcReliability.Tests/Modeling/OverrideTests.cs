using HpcReliability.Modeling.Distributions;

namespace HpcReliability.Tests.Modeling;

public class OverrideTests
{
    private static readonly Model Rod = Model.Parse("""
        [parameters]
        nominal = 100
        [define]
        expected = "1.2 * nominal"
        [variables]
        R = { dist = "lognormal", mean = "expected", cov = 0.1 }
        S = { dist = "gumbel", mean = 50, sd = 10 }
        [limit_states]
        g = "R - S + nominal"
        [[correlation]]
        between = ["R", "S"]
        rho = 0.3
        """);

    public static TheoryData<string> Families =>
        [.. DistributionCatalog.Names.Except(["discrete", "mixture", "table"])];

    [Theory]
    [InlineData("nominal", 200, 0, 240, 24)]
    [InlineData("R.mean", 200, 0, 200, 20)]
    [InlineData("R.sd", 5, 0, 120, 5)]
    [InlineData("S.mean", 80, 1, 80, 10)]
    [InlineData("S.COV", 0.5, 1, 50, 25)]
    public void AnOverrideKeepsTheOtherKeys(string name, double value, int variable, double mean, double sd)
    {
        Model changed = Rod.With(name, value);

        Assert.Equal(mean, changed.Variables[variable].Distribution.Mean, 1e-12);
        Assert.Equal(sd, changed.Variables[variable].Distribution.StandardDeviation, 1e-12);
        Assert.Equal(value, changed.ValueOf(name));
        Assert.Same(Rod.Variables[1 - variable].Distribution, changed.Variables[1 - variable].Distribution);
        Assert.Equal(100, Rod.Parameters["nominal"]);
    }

    [Fact]
    public void OverridesAddUpAndAreRecorded()
    {
        Model changed = Rod.With("S.cov", 0.1).With("S.mean", 70).With("S.mean", 80);

        Assert.Equal(8, changed.Variables[1].Distribution.StandardDeviation, 1e-12);
        Assert.Equal([("S.cov", 0.1), ("S.mean", 80)], changed.Overrides.Select(change => (change.Name, change.Value)));
        Assert.Same(Rod.Source, changed.Source);
    }

    [Fact]
    public void AnOverrideChangesOnlyTheConstantsOfTheGraph()
    {
        var (before, after) = (Rod.Compiled.Graph, Rod.With("nominal", 1).With("S.sd", 1).Compiled.Graph);

        Assert.Equal(before.Count, after.Count);
        Assert.All(Enumerable.Range(0, before.Count), id => Assert.Equal(before.OperandsOf(id), after.OperandsOf(id)));
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void SettingAnyKeyToItsPresentValueChangesNothing(string family)
    {
        Dictionary<string, double> values = new()
        {
            ["mean"] = 5,
            ["sd"] = 1.5,
            ["lower"] = 1,
            ["mode"] = 2,
            ["upper"] = 12,
            ["value"] = 3,
            ["dof"] = 4,
            ["location"] = 1,
            ["scale"] = 0.5,
            ["xi"] = 0.2,
            ["p"] = 0.3,
        };
        Distribution given = DistributionCatalog.Create(
            family, DistributionCatalog.FormsOf(family)[0].ToDictionary(key => key, key => values[key]));
        Model model = new ModelBuilder().Variable("x", given).LimitState("g", "x").Build();

        IEnumerable<string> keys = DistributionCatalog.KeysOf(family)
            .Except(["characteristic", "fractile", "max_of_poisson"])
            .Select(key => DistributionCatalog.IsList(family, key) ? $"{key}[1]" : key);
        Assert.All(keys, key =>
        {
            Distribution same = model.With($"x.{key}", model.ValueOf($"x.{key}").Value).Variables[0].Distribution;
            Assert.Equal(given.Quantile(0.01), same.Quantile(0.01), 1e-10);
            Assert.Equal(given.Quantile(0.99), same.Quantile(0.99), 1e-10);
        });
    }

    [Fact]
    public void TheKeysOfATruncatedVariableDescribeItsParent()
    {
        Model model = new ModelBuilder()
            .Variable("x", Distribution.Normal(5, 2).Truncate(0, double.PositiveInfinity)).LimitState("g", "x").Build();

        Assert.Equal(2 * Math.Sqrt(2 / Math.PI), model.With("x.mean", 0).Variables[0].Distribution.Mean, 1e-9);
    }

    [Fact]
    public void AVariableFixedAtItsMeanLosesItsCorrelations()
    {
        Model fixedLoad = Rod.With("S", Distribution.Constant(50));

        Assert.Empty(fixedLoad.Correlations);
        Assert.Equal(50, fixedLoad.X(1, 3)[1]);
    }

    [Theory]
    [InlineData("nomnal", 1, "did you mean 'nominal'")]
    [InlineData("S.cvo", 1, "did you mean 'cov'")]
    [InlineData("S", 1, "S.mean")]
    [InlineData("expected", 1, "is a definition")]
    [InlineData("nominal.mean", 1, "not a variable")]
    [InlineData("nominal", double.NaN, "NaN")]
    [InlineData("S.sd", -1, "as overridden")]
    public void ABadOverrideIsRefused(string name, double value, string cause) =>
        Assert.Contains(
            cause, Assert.Single(Assert.Throws<ModelException>(() => Rod.With(name, value)).Errors).Message);
}
