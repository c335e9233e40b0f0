namespace HpcReliability.Tests.Modeling;

public class ModelBuilderTests
{
    private static ModelBuilder Rod() => new ModelBuilder("Rod")
        .Parameter("d", 2)
        .Variable("R", Distribution.Normal(300, 30))
        .Variable("S", Distribution.Normal(400, 80))
        .Define("area", "d^2");

    [Fact]
    public void FormulasStructsAndDelegatesAgree()
    {
        Model model = Rod()
            .LimitState("formula", "R * area - S")
            .LimitState("listed", new Margin(), "R", "S", "area")
            .LimitState("byDefault", x => x[0] * 4 - x[1])
            .LimitState("delegated", x => x[1] * x[2] * x[2] - x[0], "S", "R", "d")
            .Build();

        Assert.Equal([1080, 1080, 1080, 1080], model.Modes(1, -2));
        Assert.Equal([2730, 2730, 1080, 2730], model.With("d", 3).Modes(1, -2));
        Assert.True(model.Compiled.IsBlackBox);
        Assert.False(Rod().LimitState("g", new Margin(), "R", "S", "area").Build().Compiled.IsBlackBox);
    }

    [Fact]
    public void TheSystemAndTheMeaningOfNaNReachTheCompiledModel()
    {
        Model model = Rod().LimitState("a", "R").LimitState("b", "-S").FailsWhen("a & b")
            .Undefined(UndefinedSamples.Safe).Build();

        Assert.Equal((300, UndefinedSamples.Safe), (model.G(), model.Compiled.Undefined));
    }

    [Fact]
    public void TheCopulaFactorReproducesTheCorrelationsAndSkipsZeros()
    {
        Model model = new ModelBuilder()
            .Variable("x[0..4]", Distribution.LognormalFromLogs(0, 0.5))
            .Correlation("x[3]", "x[0]", 0.5).Correlation("x[2]", "x[3]", -0.3).Correlation("x[0]", "x[4]", 0.2)
            .LimitState("g", "sum(x)")
            .Build();

        // z is linear in u, so the unit vectors give the columns of its factor.
        double[][] columns = [.. Enumerable.Range(0, 5).Select(
            k => model.X([.. new double[k], 1]).Select(x => Math.Log(x) / 0.5).ToArray())];
        double InCopula(int i, int j) => columns.Sum(column => column[i] * column[j]);
        static double Nataf(double rho) => Math.Log(1 + rho * (Math.Exp(0.25) - 1)) / 0.25;
        Assert.Equal(Nataf(0.5), InCopula(0, 3), 1e-12);
        Assert.Equal(Nataf(-0.3), InCopula(2, 3), 1e-12);
        Assert.Equal(0, InCopula(3, 4), 1e-12);
        Assert.All(Enumerable.Range(0, 5), i => Assert.Equal(1, InCopula(i, i), 1e-12));
        Assert.Equal(columns[0][4], model.Copula.Factor(4, 0), 1e-12);
        Assert.Equal([2], model.Compiled.Graph.Needed(model.Compiled.Variables[2]).Where(node => node < 5));
    }

    [Fact]
    public void BuildReportsAllErrors()
    {
        ModelBuilder builder = Rod().Define("bad", "1 +").LimitState("g", "bad + aera").Correlation("R", "T", 0.1);

        Assert.Equal(3, Assert.Throws<ModelException>(builder.Build).Errors.Count);
    }

    [Fact]
    public void ABuiltModelDoesNotChangeWithItsBuilder()
    {
        ModelBuilder builder = Rod().LimitState("g", "R - S");
        Model model = builder.Build();

        builder.LimitState("later", "R");

        Assert.Equal(["g"], model.With("d", 3).LimitStateNames);
    }

    private readonly struct Margin : ILimitState
    {
        public T Evaluate<T>(Sample<T> x) where T : struct, IReal<T> => x[0] * x[2] - x[1];
    }
}
