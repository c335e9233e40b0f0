using static HpcReliability.Tests.Support.Closeness;
using static HpcReliability.Tests.Support.StandardModels;

namespace HpcReliability.Tests.Modeling.Formulas;

/// <summary>Whole analyses of models that need special functions, steps, conditions and tables.</summary>
public class FormulaModelTests
{
    private static readonly AnalysisOptions Options = new() { TargetCov = 0.01, Threads = 1 };

    // The references are from closed forms or quadrature.
    [Theory]
    [InlineData("faults/chloride-erfc", 6.8575055e-3, null)]
    [InlineData("faults/chloride-erfinv", 6.7399812e-4, null)]
    [InlineData("faults/slope-degrees", 3.42759e-2, null)]
    [InlineData("faults/compound-condition", 1.94905627e-3, null)]
    [InlineData("faults/toml-numbers", 2.03476009e-4, 3.53553391)]
    [InlineData("language/table-rating", 4.31512757e-6, 4.375034)]
    [InlineData("language/integral-crack", 7.24917226e-4, 3.201032)]
    public void AModelAsEngineersWriteItHasItsExactAnswer(string name, double pf, double? beta)
    {
        Verification result = Reliability.Verify(Model.Load(Repository.PathOf($"tests/data/{name}.toml")), Options);

        Assert.Equal(Status.Ok, result.Status);
        Assert.All(result.Warnings, warning => Assert.Equal(WarningCodes.UndefinedSamples, warning.Code));
        AssertCovers(pf, result.Estimate);
        Assert.Equal(beta ?? result.Form.Beta!.Value, result.Form.Beta!.Value, 2e-6);
    }

    /// <summary>g is flat on each step, so only its branches lead FORM to the edge.</summary>
    [Theory]
    [InlineData("4 - floor(a)", 4)]
    [InlineData("4 - ceil(a)", 3)]
    [InlineData("floor(a) > 3", 4)]
    [InlineData("floor(a) >= 3", 3)]
    [InlineData("not floor(a) <= 3", 4)]
    [InlineData("4500 - floor(1000 * a)", 4.5)]
    [InlineData("if(floor(a / 5) == 1, -1, 1)", 5)]
    [InlineData("0.5 - sign(a - 4)", 4)]
    [InlineData("if(a > 4 and not a > 20 or a < -20, -1, 1)", 4)]
    [InlineData("1 - interp(a, [3, 5], [0, 2])", 4)]
    [InlineData("normcdf(a) - 5.725571222524577e-300", 37)]
    [InlineData("erfc(a / sqrt(2)) < 2 * 2.7536241186062337e-89", 20)]
    [InlineData("norminv(normcdf(a)) + 30", 30)]
    public void FormFindsTheEdgeOfAStepAndTheFarTail(string g, double beta)
    {
        Verification result = Reliability.Verify(Standard([g]), Options);

        Assert.Equal(Status.Ok, result.Status);
        Assert.Equal(beta, result.Form.Beta!.Value, 1e-5);
        AssertCovers(Tail(beta), result.Estimate);
    }

    /// <summary>Its branches hold safe points too. As n is whole and cancels, Pf is an integral over x.</summary>
    [Fact]
    public void ARampInPlaceOfStepsIsNotTakenForRounding()
    {
        Model model = new ModelBuilder().Variable("n", Distribution.Discrete([5, 2, 1], [250, 1, 25]))
            .Variable("x", Distribution.Table([-1, 0, 3], [Tail(1), 0.5, Tail(-1)]))
            .Variable("z[1..10]", Distribution.Normal(0, 1))
            .Define("load", "ceil(cbrt(x) - n) + (interp(x, [-2, 0, 1, 4], [3, 0, 2, 1]) + n)")
            .LimitState("g", "4.655 - load - 0.3 * sum(z) / sqrt(10)").Build();

        Verification result = Reliability.Verify(model, Options with { TargetCov = 0.02 });

        Assert.Equal(Status.Ok, result.Status);
        AssertCovers(6.1283e-4, result.Estimate);
    }

    [Fact]
    public void EachStepThatMayFailIsABranch()
    {
        double pf = Enumerable.Range(-9, 20).Sum(k => (Tail(k) - Tail(k + 1)) * Tail(5 - k));

        Verification result = Reliability.Verify(Standard(["5 + b - floor(a)"]), Options);

        Assert.Equal(Math.Sqrt(13), result.Form.Beta!.Value, 1e-6);
        AssertCovers(pf, result.Estimate);
    }

    [Fact]
    public void AFunctionThatOnlyRoundsToItsLimitIsNoFailure() => Assert.Contains(
        Reliability.Run(Standard(["1 - erf(2 * a)"]), Method.Subset, new() { TargetCov = 0.1, Threads = 1 }).Warnings,
        warning => warning.Code == WarningCodes.RoundingDecides);

    [Theory]
    [InlineData("a < 1", false)]
    [InlineData("a <= 1", true)]
    [InlineData("1 > a", false)]
    [InlineData("not a < 1", true)]
    [InlineData("a >= 1 and b < 0", false)]
    [InlineData("a >= 1 or b < 0", true)]
    [InlineData("not (a > 1 or b < 0)", true)]
    [InlineData("0 < a <= 1", true)]
    public void AConditionAsALimitStateFailsWhereItHoldsEvenAtATie(string condition, bool fails) =>
        Assert.Equal(fails, Standard([condition]).G(1, 0) <= 0);

    [Fact]
    public void ALongConditionDoesNotDoubleWithEachClause()
    {
        string clauses = string.Join(" and ", Enumerable.Range(1, 80).Select(k => $"(a < {k} or b > {k})"));
        Model model = Standard([$"if({clauses}, 7, 9)"]);

        Assert.Equal((7, 7, 9), (model.G(0, 0), model.G(40, 40.5), model.G(40, 40)));
    }

    [Theory]
    [InlineData("g1 and not g2 or g3")]
    [InlineData("g1 & !g2 | !!g3")]
    [InlineData("!(!g1 or g2) OR g3")]
    [InlineData("not all(any(!g1, g2), !g3)")]
    public void ASystemMayNeedALimitStateNotToFail(string fails)
    {
        Model model = Standard(["a", "b", "c"], $"[system]\nfails = '{fails}'");
        double[] values = [-1, 0, 1e-300, 1];

        Assert.Equal(["g1", "g2", "g3", "!g2"], model.LimitStateNames);
        Assert.DoesNotContain(model.Warnings, warning => warning.Code == WarningCodes.UnusedLimitState);
        Assert.All(
            from a in values from b in values from c in values select (a, b, c),
            x => Assert.Equal((x.a <= 0 && x.b > 0) || x.c <= 0, model.G(x.a, x.b, x.c) <= 0));
    }

    [Fact]
    public void ASystemWithSurvivalsIsAnalysedLikeAnyOther()
    {
        Model model = new ModelBuilder()
            .Variable("x[1..3]", Distribution.Normal(0, 1))
            .Variable("load", Distribution.Normal(0, 1))
            .LimitState("service", "load > 3")
            .LimitState("proof[i = 1..3]", "1 - x[i]")
            .FailsWhen("service and !any(proof)")
            .Build();
        double pf = Tail(3) * Math.Pow(Tail(-1), 3);

        SystemAnalysis system = Reliability.AnalyzeSystem(model, Options with { TargetCov = 0.03 });

        Assert.Equal((Status.Ok, SystemKind.Parallel), (system.Status, system.Kind));
        Assert.Equal(["service", "!proof[1]", "!proof[2]", "!proof[3]"], system.Modes.Select(mode => mode.Name));
        AssertClose(pf, system.FirstOrderPf, 1e-5);
        AssertCovers(pf, system.Verification.Estimate);
    }

    [Fact]
    public void TheNewWordsAreStillFreeAsNames()
    {
        Model model = Model.Parse("""
            parameters = { erf = 1, sign = 2, and = 3, or = 4, phi = 5, interp = 6, integral = 7, floor = 8 }
            variables.not = { dist = 'normal', mean = 0, sd = 1 }
            [limit_states]
            and = 'erf + sign * and - or + phi + interp * integral / floor + if(not - 1 < 0, 100, 0)'
            not = 'not - sign(sign) + if(and < or and not not > 0, 10, 0)'
            or = '1'
            [system]
            fails = 'not or and and or'
            """);

        Assert.Equal([113.25, 9, 1], model.Modes(0));
        Assert.Equal(9, model.G(0));
    }

    [Fact]
    public void ATableFollowsItsParametersWithoutAnotherStructure()
    {
        Model model = new ModelBuilder()
            .Parameter("xs", [0, 2, 6]).Parameter("ys", [0, 1, 5])
            .Variable("a", Distribution.Normal(0, 1))
            .LimitState("g", "3 - interp(a, xs, ys)")
            .Build();

        Model changed = model.With("ys[3]", 9);

        Assert.Equal(3, Reliability.Run(changed, Method.Form).Beta!.Value, 1e-8);
        Assert.Equal(model.Compiled.Graph.Count, changed.Compiled.Graph.Count);
        Assert.Contains("7 is followed by 6", Assert.Throws<ModelException>(() => model.With("xs[2]", 7)).Message);
    }

    [Fact]
    public void ALimitStateInCSharpHasTheSameFunctions()
    {
        const string Formula = "erf(a) + 2 * erfc(b) + erfinv(a / 9) + normcdf(b) / 3 + norminv(0.5 + a / 20)"
            + " + radians(a) + degrees(b) + sind(a) + cosd(b) + tand(a * b) + cot(b) + hypot(a, b) + cbrt(a)"
            + " + log2(9 + b) + log1p(a^2) + expm1(b) + asinh(a) + acosh(9 + a) + atanh(b / 9) + sign(a) + floor(b)"
            + " + 2 * ceil(a) + interp(a, [-1, 0, 2], [b, 1, 3]) + if(a < 0 and not b < 0 or floor(a) == 1, 7, 0)";
        Model coded = new ModelBuilder()
            .Variable("x[1..2]", Distribution.Normal(0, 1)).LimitState("g", new Everything()).Build();
        Model written = Standard([Formula]);

        Assert.All([(-0.5, 0.7), (-1.5, -0.3), (1.2, -2.0), (2.5, 0.1)], ((double A, double B) x) =>
        {
            Assert.Equal(written.G(x.A, x.B), coded.G(x.A, x.B));
            Assert.Equal(written.G(x.A, x.B), new Everything().Evaluate(new Sample<Real>(x.A, x.B)).Value, 1e-12);
        });
    }

    /// <summary>A type that implemented the released interface must still compile.</summary>
    [Fact]
    public void TheInterfaceOfNumbersHasNoNewAbstractMember()
    {
        string shipped = File.ReadAllText(Repository.PathOf("kernels/HpcReliability.Kernels/PublicAPI.Shipped.txt"));

        Assert.All(
            typeof(IReal<>).GetMethods().Where(method => method is { IsAbstract: true, IsSpecialName: false }),
            method => Assert.Contains($"IReal<T>.{method.Name}(", shipped));
    }

    private readonly struct Everything : ILimitState
    {
        public T Evaluate<T>(Sample<T> x) where T : struct, IReal<T>
        {
            T a = x[0], b = x[1];
            return T.Erf(a) + 2 * T.Erfc(b) + T.ErfInv(a / 9) + T.NormCdf(b) / 3 + T.NormInv(0.5 + a / 20)
                + T.Radians(a) + T.Degrees(b) + T.SinD(a) + T.CosD(b) + T.TanD(a * b) + T.Cot(b) + T.Hypot(a, b)
                + T.Cbrt(a) + T.Log2(9 + b) + T.Log1P(a * a) + T.ExpM1(b) + T.Asinh(a) + T.Acosh(9 + a)
                + T.Atanh(b / 9) + T.Sign(a) + T.Floor(b) + 2 * T.Ceil(a) + T.Interp(a, [-1, 0, 2], [b, 1, 3])
                + T.If(a < 0 & !(b < 0) | T.Equal(T.Floor(a), 1), 7, 0);
        }
    }
}
