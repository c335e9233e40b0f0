using MathNet.Numerics;
using static HpcReliability.Tests.Support.Closeness;

namespace HpcReliability.Tests.Analyses.Verifying;

/// <summary>Models with a way to fail that neither gradients nor Markov chains lead to.</summary>
public sealed class BranchAccountTests
{
    private static readonly Dictionary<string, Reference> Models = References.In("tests/data/branches");
    private static readonly AnalysisOptions Rough = new() { TargetCov = 0.03 };

    public static TheoryData<string> Names => [.. Models.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void EveryBranchIsInTheEstimate(string name) =>
        AssertRight(Models[name].Pf, Reliability.Verify(Models[name].Model, Rough));

    /// <summary>Three of six members, which hold most of Pf, or a plain mode; all feel the load q.</summary>
    [Theory]
    [InlineData("a = 'members'\nb = 'plain'")]
    [InlineData("g = 'min(members, plain)'")]
    [InlineData("g = '-max(-1000 * members, -plain / 1000)'")]
    [InlineData("g = '(members + plain - abs(members - plain)) / 2'")]
    [InlineData("g = 'if(members < plain, members, plain)'")]
    [InlineData("g = 'if(members <= 0, -1, plain)'")]
    [InlineData("g = 'plain - 100 * if(members <= 0, 1, 0)'")]
    [InlineData("g = 'if(members > 0, 1, 0) * if(plain > 0, 1, 0) - 0.5'")]
    [InlineData("g = '0.5 - if(members <= 0, 1, 0) - if(plain <= 0, 1, 0)'")]
    public void ASystemHasOnePfHoweverItIsWritten(string limitStates)
    {
        Model model = Model.Parse($$"""
            [variables]
            "r[1..6]" = { dist = "normal", mean = 0, sd = 1 }
            q = { dist = "normal", mean = 0, sd = 1 }
            y = { dist = "normal", mean = 0, sd = 1 }
            [define]
            members = "2.5 - sum(k = 1..6, if(r[k] + 0.3 * q > 3.5, 1, 0))"
            plain = "6 - y - 0.3 * q"
            [limit_states]
            {{limitStates}}
            """);
        double pf = MeanOverNormal(q =>
        {
            double members = SpecialFunctions.BetaRegularized(3, 4, Tail(3.5 - 0.3 * q)), plain = Tail(6 - 0.3 * q);
            return members + plain - members * plain;
        });
        AssertRight(pf, Reliability.Verify(model, Rough));
    }

    /// <summary>A band in ten variables, too many for a cover, holds most of Pf.</summary>
    [Theory]
    [InlineData("abs(s) - 0.001")]
    [InlineData("1 - 0.001 / abs(s)")]
    [InlineData("exp(1 - 0.001 / abs(s)) - 1")]
    [InlineData("log(abs(s) / 0.001)")]
    public void ABandHasOnePfHoweverItIsWritten(string band)
    {
        Model model = Model.Parse($$"""
            [variables]
            "x[1..9]" = { dist = "normal", mean = 0, sd = 1 }
            y = { dist = "normal", mean = 0, sd = 1 }
            z = { dist = "normal", mean = 0, sd = 1 }
            [define]
            s = "sum(x) / 3 - 3"
            [limit_states]
            g = "min(max({{band}}, 3 - y), 6 - z)"
            """);
        AssertRight((Tail(2.999) - Tail(3.001)) * Tail(3) + Tail(6), Reliability.Verify(model, Rough));
    }

    [Fact]
    public void FiftyAnnualMaximaNeedFewSamples()
    {
        Model model = Model.Parse("""
            [variables]
            "s[1..50]" = { dist = "normal", mean = 0, sd = 1 }
            r = { dist = "normal", mean = 0, sd = 1 }
            [limit_states]
            g = "6 + 0.4 * r - max(s)"
            """);
        double pf = MeanOverNormal(r => -SpecialFunctions.Expm1(50 * SpecialFunctions.Log1p(-Tail(6 + 0.4 * r))));
        AssertRight(pf, Reliability.Verify(model, Rough with { MaxSamples = 50_000 }));
    }

    [Theory]
    [InlineData(4, 60, 3.4)]
    [InlineData(20, 20, 0.2)]
    public void SoManyOfManyNeedFewSamples(int least, int members, double beta)
    {
        Model model = Model.Parse($$"""
            [variables]
            "x[1..{{members}}]" = { dist = "normal", mean = 0, sd = 1 }
            [limit_states]
            g = "{{least}} - 0.5 - sum(k = 1..{{members}}, if(x[k] > {{beta}}, 1, 0))"
            """);
        double pf = SpecialFunctions.BetaRegularized(least, members - least + 1, Tail(beta));
        AssertRight(pf, Reliability.Verify(model, Rough with { MaxSamples = 300_000 }));
    }

    /// <summary>Each term is a Levy variable, and their sum is one with 40 squared times the scale.</summary>
    [Fact]
    public void ASumOfHeavyTailsIsRight()
    {
        Model model = Model.Parse("""
            [variables]
            "x[1..40]" = { dist = "normal", mean = 0, sd = 1 }
            [limit_states]
            g = "1e8 - sum(k = 1..40, 1 / x[k]^2)"
            """);
        AssertRight(1 - 2 * Tail(40 / 1e4), Reliability.Verify(model, Rough with { MaxSamples = 2_000_000 }));
    }

    /// <summary>At the origin all fibres are equally strong, and there alone the formula counts none of them.</summary>
    [Fact]
    public void AFailureThatNeedsAnExactTieIsNoDesignPoint()
    {
        Verification result = Reliability.Verify(
            Model.Parse("""
                [variables]
                "r[1..2]" = { dist = "lognormal", log_mean = 0, log_sd = 0.2 }
                [define]
                "c[i = 1..2]" = "r[i] * (1 + sum(k = 1..2, if(r[k] > r[i], 1, 0)))"
                [limit_states]
                g = "max(c) - 1.02"
                """),
            Rough);

        // Both are weaker than the load, and not both stronger than half of it.
        double whole = Tail(-Math.Log(1.02) / 0.2), half = Tail(-Math.Log(0.51) / 0.2);
        AssertRight(whole * whole - (whole - half) * (whole - half), result);
        Assert.Equal(-Math.Log(0.51) / 0.2, result.Form.Beta.Value, 1e-4);
    }

    [Fact]
    public void FormFindsTheNearestPointOfACount()
    {
        // Two members fail together, each with a margin of variance 109, of which the load's 9 is shared.
        FormResult form = Reliability.Run(Models["two-of-four-and-fatigue"].Model, Method.Form).Form;
        AssertClose(40.8956 * Math.Sqrt(2 / (109.0 + 9)), form.Beta.Value, 1e-6);
        Assert.Equal(["a"], form.DesignPoints[0].LimitStates);
        Assert.Equal(["b"], form.DesignPoints[^1].LimitStates);
    }

    [Fact]
    public void AModelThatCannotFailNeedsNoSample()
    {
        Model model = Model.Parse("""
            [variables]
            r = { dist = "uniform", lower = 10, upper = 12 }
            s = { dist = "uniform", lower = 3, upper = 9.5 }
            [limit_states]
            g = "r - s"
            """);
        Verification result = Reliability.Verify(model);
        Assert.Single(Reliability.Sensitivity(model).Warnings);
        Assert.Equal(new Interval(0, 0), result.Proof.PfBounds);
        Assert.Equal((Status.Doubtful, 0), (result.Status, result.Estimate.Samples));
        Assert.StartsWith("The model cannot fail", Assert.Single(result.Warnings).Message);
    }

    [Fact]
    public void ASystemAndASweepHaveTheHiddenBranchToo()
    {
        Reference bolts = Models["bolts-and-welds"], scenario = Models["rare-scenario"];
        AssertRight(bolts.Pf, Reliability.AnalyzeSystem(bolts.Model, Rough).Verification);
        SweepResult sweep = Reliability.Sweep(scenario.Model, [new("p_impact", 1e-12, 1e-5)], options: Rough);
        Assert.Equal(Status.Ok, sweep.Status);
        Assert.InRange(scenario.Z(sweep.Points[1].Estimate), -4, 4);
    }

    [Fact]
    public void VariablesThatCauseMostOfPfAreNotCalledConstants()
    {
        Model model = Model.Parse("""
            [variables]
            "valve[1..3]" = { dist = "uniform", lower = 0, upper = 1 }
            surge = { dist = "normal", mean = 0, sd = 1 }
            [limit_states]
            g = "6 - surge - 9 * product(k = 1..3, if(valve[k] < 0.01, 1, 0))"
            """);
        SensitivityAnalysis result = Reliability.Sensitivity(model, Rough);
        AssertRight(1e-6 * Tail(-3) + Tail(6), result.Verification);
        Assert.DoesNotContain(result.Constants?.Variables ?? [], name => name.StartsWith("valve"));
    }

    private static double Tail(double x) => SpecialFunctions.Erfc(x / Math.Sqrt(2)) / 2;

    private static double MeanOverNormal(Func<double, double> f) =>
        Integrate.GaussLegendre(u => f(u) * Math.Exp(-u * u / 2) / Math.Sqrt(2 * Math.PI), -10, 10, 128);

    private static void AssertRight(double pf, Verification result)
    {
        Assert.True(result.Status == Status.Ok, string.Join(' ', result.Warnings));
        Assert.InRange(new Reference("", pf, 0).Z(result.Estimate), -4, 4);
        Assert.InRange(pf, result.Proof.PfBounds?.Lower ?? 0, result.Proof.PfBounds?.Upper ?? 1);
    }
}
