namespace HpcReliability.Tests.Modeling;

public class FamilyTests
{
    private const string Chain = """
        [parameters]
        n = 30
        [variables]
        P = { dist = "normal", mean = 1400.0, sd = 140.0 }
        R[1..n] = { dist = "normal", mean = 2500.0, sd = 250.0 }
        [limit_states]
        link[1..n] = "R[i] - P"

        """;

    [Fact]
    public void AFamilyEqualsItsMembersTypedOut()
    {
        double[] u = [.. Enumerable.Range(0, 31).Select(i => Math.Sin(i))];

        Assert.Equal(
            Model.Load(Repository.PathOf("tests/data/studies/ordering-30.toml")).Modes(u), Model.Parse(Chain).Modes(u));
    }

    [Fact]
    public void AParameterSetsTheSizeOfAFamily()
    {
        Model model = Model.Parse(Chain).With("n", 1000);
        double[] u = new double[1001];
        u[777] = -5;

        Assert.Equal((1000, "link[777]"), (model.Logic.Parts.Length, model.LimitStateNames[776]));
        Assert.Equal(-150, model.G(u));
        Assert.Same(model.Variables[1].Distribution, model.Variables[1000].Distribution);
    }

    [Fact]
    public void AnOverrideReachesAWholeFamilyOrOneMember()
    {
        Model model = Model.Parse(Chain).With("R.mean", 2000).With("R[2].mean", 1000);

        Assert.Equal([1400, 2000, 1000, 2000], model.X()[..4]);
    }

    [Fact]
    public void MembersMayDifferAndBuildOnEachOther()
    {
        Model model = new ModelBuilder()
            .Variable("x[0..2]", Distribution.Normal(0, 1))
            .Define("s[k = 1..2]", "k * s[k - 1] + x[k]")
            .Define("s[0]", "x[0]")
            .LimitState("g", "s[2] + product(x) + max(x, 0)")
            .Build();

        Assert.Equal(2 * (2 + 3) + 5 + 30 + 5, model.G(2, 3, 5));
    }

    [Fact]
    public void TheLogicOfASystemIsFlattened()
    {
        var logic = Model.Parse(Chain + "[system]\nfails = 'all(link) | (link[1] | link[2])'").Logic;

        Assert.Equal([-1, 0, 1], logic.Parts.Select(part => part.Mode));
        Assert.Equal((false, true, 30), (logic.NeedsAll, logic.Parts[0].NeedsAll, logic.Parts[0].Parts.Length));
    }

    [Theory]
    [InlineData("R[i]", "R[i + 1]", "no 'R[31]'; that family runs from 1 to 30")]
    [InlineData("R[i]", "R", "sum(R)")]
    [InlineData("- P\"", "- Q\"", "unknown name 'Q'")]
    [InlineData("- P\"", "- P\"\n[system]\nfails = 'link & link[1]'", "any(link)")]
    [InlineData("R[1..n]", "R[n..1]", "is empty")]
    [InlineData("sd = 250.0", "sd = \"2 - i\"", "'R[3]'")]
    public void AFaultInAFamilyIsReportedOnce(string right, string wrong, string cause) =>
        Assert.Contains(cause, Assert.Single(ModelProbe.ErrorsOf(Chain.Replace(right, wrong))).Message);
}
