using CsCheck;
using HpcReliability.Analyses.Systems;
using HpcReliability.Analyses.Systems.Ordering;
using HpcReliability.Execution;
using HpcReliability.Tests.Modeling.Distributions;
using static HpcReliability.Tests.Support.Closeness;
using static HpcReliability.Tests.Support.StandardModels;

namespace HpcReliability.Tests.Analyses.Systems;

public class OrderingTests
{
    [Theory]
    [InlineData("case1", 140, 250), InlineData("case2", 140, 50), InlineData("case3", 280, 50)]
    [InlineData("unequal", 0, 0)]
    public void PublishedCasesAgreeWithQuadratureAndSampling(string name, double loadSd, double strengthSd)
    {
        Model model = name == "unequal"
            ? Model.Load(Repository.PathOf("tests/data/studies/ordering-unequal.toml"))
            : Chain(30, loadSd, strengthSd);
        SystemAnalysis system = Reliability.AnalyzeSystem(model, new() { TargetCov = 0.01 });
        var reference = Reference("ordering", name);

        Assert.Equal(Status.Ok, system.Status);
        foreach (var (quantity, (value, tolerance)) in reference)
        {
            AssertClose(value, quantity switch
            {
                "pf_system" => system.Ordering.Pf,
                "sum_a" => system.Ordering.SumA,
                "pf_mode" or "pf_mode_1" => system.Modes[0].Pf,
                _ => system.Modes[(int)MapChecks.Number(quantity[2..]) - 1].A,
            }, tolerance);
        }

        AssertCovers(reference["pf_system"].Value, system.Verification.Estimate);
        Assert.True(system.DitlevsenBounds.Value.Contains(reference["pf_system"].Value));
        Assert.All(system.Modes, mode =>
        {
            AssertCovers(mode.Pf.Value, mode.SampledPf);
            AssertCovers(mode.M.Value, mode.SampledM);
            AssertCovers(mode.A.Value, mode.SampledA);
        });
    }

    [Theory]
    [InlineData("40 - a - b", 28.284271247461902)]
    [InlineData("3 - a - 1e-5 * b", 2.99999999985)]
    [InlineData("3 - a", 3)]
    [InlineData("3 - b + 0 * a", 3)]
    [InlineData("-1 + a + b", -0.7071067811865475)]
    [InlineData("exp(6 - b - 2 * c - 2 * a) - 1", 2)]
    [InlineData("if(a + b > 5, 0, 1)", 3.5355339059327378)]
    [InlineData("(6 - b - 2 * c - 2 * a) * (2 + sin(c))", 2)]
    public void AModeInDisguiseKeepsItsProbability(string g, double beta) =>
        AssertClose(Tail(beta), Quadrature(Standard([g, "5 - a - d"])).Method.Pf[0], 1e-7);

    [Fact]
    public void NarrowAndTwoSidedRegionsAreFound()
    {
        var method = Quadrature(Standard(["abs(a + b - 1) - 0.01", "16 - (a + c)^2"])).Method;
        AssertClose(Tail(0.99 / Math.Sqrt(2)) - Tail(1.01 / Math.Sqrt(2)), method.Pf[0], 1e-7);
        AssertClose(2 * Tail(4 / Math.Sqrt(2)), method.Pf[1], 1e-7);
    }

    [Fact]
    public void ASumOfNormalLoadsIsOneLoad()
    {
        var two = Quadrature(Standard(["9 - 3 * a - 4 * b - c", "20 - 6 * a - 8 * b - d"])).Method;
        var one = Quadrature(Standard(["9 - 5 * a - c", "20 - 10 * a - d"])).Method;
        Assert.Equal(["a", "b"], two.Load);
        AssertClose(Tail(20 / Math.Sqrt(101)), two.Pf[1], 1e-8);
        AssertClose(one.M[1], two.M[1], 1e-8);
    }

    [Fact]
    public void IndependentModesNeedNoLoad()
    {
        var method = Quadrature(Standard(["1 - a", "2 - b"])).Method;
        Assert.Empty(method.Load);
        AssertClose(Tail(2) * Tail(-1), method.M[1], 1e-10);
    }

    [Theory]
    [InlineData("3 - a - b - c", "3 - a + b - d", "", "share a and b, which do not act as one load")]
    [InlineData("3 - a - max(b, c * d)", "3 - a", "", "g1 has more than two variables of its own (b, c and d)")]
    [InlineData("3 - a - b", "3 - a - c", "[[correlation]]\nbetween = ['b', 'c']\nrho = 0.5", "b and c are correlated")]
    [InlineData("3 - a - b", "3 - a - c", "[[correlation]]\nbetween = ['a', 'c']\nrho = 0.5", "a and c are correlated")]
    [InlineData("1 + (a + b)^2", "1 + (a + c)^2", "", "found no failure")]
    public void OtherStructuresAreRefusedWithTheReason(string first, string second, string rest, string reason)
    {
        var (method, obstacle) = Quadrature(Standard([first, second], rest));
        Assert.Null(method);
        Assert.Contains(reason, obstacle, StringComparison.Ordinal);
    }

    [Fact]
    public void ThePfOfTheSystemDoesNotDependOnTheOrderAndLiesWithinTheBounds()
    {
        var random = new PCG(1, 5);
        for (int trial = 0; trial < 10; trial++)
        {
            int[] numbers = Gen.Int[-9, 9].Array[6].Generate(random, null, out _);
            string[] modes =
                [.. "bcd".Select((own, i) => $"{12 + numbers[i]} / 3 - a * ({numbers[i + 3]}) / 3 - {own}")];
            OrderingMethod forward = Quadrature(Standard(modes)).Method;
            OrderingMethod backward = Quadrature(Standard([.. modes.Reverse()])).Method;
            var (lower, upper) = SystemBounds.Ditlevsen(forward.Pf, forward.BothFail)!.Value;
            AssertClose(forward.M.Sum(), backward.M.Sum(), 1e-9);
            Assert.InRange(forward.M.Sum(), lower * (1 - 1e-9), upper * (1 + 1e-9));
        }
    }

    [Fact]
    public void AThousandDifferentModesAreIntegrated()
    {
        var method = Quadrature(Chain(1000, 140, 250, "2500 + i")).Method;
        AssertClose(Tail(2100 / double.Hypot(140, 250)), method.Pf[^1], 1e-9);
    }

    private static (OrderingMethod Method, string Obstacle) Quadrature(Model model)
    {
        using var context = new RunContext();
        return OrderingMethod.Apply(
            context, model, ModeFunction.Of(model, [.. model.Compiled.Modes.Select((_, i) => i)]));
    }
}
