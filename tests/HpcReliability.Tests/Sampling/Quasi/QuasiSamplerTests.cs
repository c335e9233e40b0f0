using CsCheck;
using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Numerics;
using HpcReliability.Sampling.Quasi;
using static HpcReliability.Tests.Support.StandardModels;

namespace HpcReliability.Tests.Sampling.Quasi;

public sealed class QuasiSamplerTests : IDisposable
{
    private static readonly double[] AlongA = [1, 0, 0, 0];

    private static readonly Gen<double[]> Direction = Gen.Double[-1, 1].Array[4]
        .Where(vector => Vectors.Norm(vector) > 0.1)
        .Select(vector => Vectors.Scaled(vector, 1 / Vectors.Norm(vector)));

    private static readonly Gen<Component> Shaped = Gen.Select(
        Gen.Double[0.01, 1], Gen.Double[-1, 1].Array[4], Gen.Double[0.7, 1.4].Array[4], Direction, Gen.Double[0.3, 2],
        (share, mean, scale, axis, factor) => Component.Dense(share, mean, scale, [new(axis, factor)]));

    private readonly RunContext context = new(new AnalysisOptions { Threads = 1 });

    public void Dispose() => context.Dispose();

    /// <summary>Each g depends on a alone, so every line along a holds exactly Pf.</summary>
    [Theory]
    [InlineData("3 - a", new[] { 3.0 })]
    [InlineData("exp(-4 * a) - exp(-12)", new[] { 3.0 })]
    [InlineData("if(a > 2.5, -1, 1)", new[] { 2.5 })]
    [InlineData("max(0, 2.5 - a)", new[] { 2.5 })]
    [InlineData("a + 2", new[] { double.NegativeInfinity, -2 })]
    [InlineData("9 - (a - 0.5)^2", new[] { double.NegativeInfinity, -2.5, 3.5 })]
    [InlineData("(a - 3)^2 - 0.0001", new[] { 2.99, 3.01 })]
    [InlineData("abs(a - 3) - 0.001", new[] { 2.999, 3.001 })]
    [InlineData("0.001 - abs(a - 3)", new[] { double.NegativeInfinity, 2.999, 3.001 })]
    [InlineData("sqrt(a + 1) - 1", new[] { -1.0, 0 })]
    public void ALineHoldsTheProbabilityOfEveryStretch(string g, double[] changes)
    {
        QuasiSampler sampler = Sampler(g, new(Mixture.Standard, AlongA) { Spacing = 0.5, Reach = 7 });
        sampler.Run(0, 64);
        double pf = changes.Select((t, k) => (k % 2 == 0 ? 1 : -1) * (double.IsFinite(t) ? Tail(t) : 1)).Sum();
        Assert.All(sampler.Integrals[..64], integral => Assert.Equal(pf, integral, 1e-6 * pf));
    }

    [Fact]
    public void APlaneTakesFewCallsOnEachLine()
    {
        QuasiSampler sampler = Sampler("3 - a - 0.3 * b", new(Mixture.Standard, AlongA) { Spacing = 2, Reach = 6 });
        sampler.Run(0, 256);
        Assert.InRange(sampler.Calls / 256.0, 1 + 7 + 1, 1 + 7 + 3);
    }

    /// <summary>g is flat, so nothing leads the scan to the stretch between its steps.</summary>
    [Fact]
    public void ThePointsMakeUpForAStretchThatTheScanMisses()
    {
        var plan = new QuasiPlan(Mixture.Standard, AlongA) { Spacing = 2, Reach = 6, Size = 256 };
        Estimate estimate = Run("if(a > 0.5, if(a < 1 + if(b > 0, 0.1, 0), -1, 1), 1)", plan, 1 << 15);
        Assert.InRange(estimate.Cov.Value, 1e-4, 0.01);
        Closeness.AssertCovers(Tail(0.5) - (Tail(1) + Tail(1.1)) / 2, estimate);
    }

    /// <summary>Beyond b = 3.9, where about three lines pass, a line holds 370 times as much as elsewhere.</summary>
    [Theory]
    [InlineData("if(b > 3.9, 0, 3) - a", true)]
    [InlineData("3 + 0.1 * b - a", false)]
    public void AFewLinesThatMakeAllTheScatterAreAHeavyTail(string g, bool isHeavy)
    {
        var density = new Mixture([Component.Around([3, 0, 0, 0], 1)], -7);
        var plan = new QuasiPlan(density, AlongA) { Spacing = 2, Reach = 6, Size = 256 };
        int heavy = Enumerable.Range(1, 6).Count(seed =>
        {
            Stage stage = new QuasiStage(JobOf(g) with { Seed = (ulong)seed }, plan);
            Sums sums = HpcReliability.Execution.Sampler.Run(context, ref stage, new(null, 1 << 16)).Sums;
            return stage.Judge(new(0.1, 1 << 20), sums) == Stop.HeavyTail;
        });

        // In one run of 23, no line passes there.
        Assert.InRange(heavy, isHeavy ? 4 : 0, isHeavy ? 6 : 0);
    }

    [Fact]
    public void AnyPlanIsUnbiased() =>
        Gen.Select(Shaped.Array[1, 4], Direction, Gen.Double[-0.2, 0.2], Gen.Int[0, 2].Select(k => k * k / 2.0)).Sample(
            (components, direction, control, spacing) =>
            {
                Mixture density = QuasiPlan.Stratified([.. components, Component.Standard(0.5)], 0);
                QuasiPlan plan = new QuasiPlan(density, direction).Sized(64) with
                {
                    Spacing = spacing,
                    Reach = 6,
                    Controls = spacing == 0 ? [] : [.. density.Components.Select((_, k) => k * control)],
                };

                // Outside a circle of radius 2.
                Closeness.AssertCovers(Math.Exp(-2), Run("4 - (a + b)^2 / 2 - d^2", plan, 1 << 14));
            },
            seed: "0N0XIzNsQ0O2", iter: Trials.Of(25), threads: 1);

    [Fact]
    public void APointHasTheWeightThatIndependentSamplingGivesIt() => Gen.Select(Shaped.Array[1, 4], Direction).Sample(
        (components, direction) =>
        {
            Mixture density = QuasiPlan.Stratified(components, -3);
            QuasiSampler sampler = Sampler("a", new QuasiPlan(density, direction).Sized(64));
            sampler.Run(0, 64);
            Assert.All(Enumerable.Range(0, 64), i => Assert.Equal(
                -HostDensity.LogWeight(density, sampler.Points.U.Point(i, 0, 4), new double[components.Length]),
                Math.Log(sampler.Points.Ratios[i]), 1e-8));
        },
        seed: "0N0XIzNsQ0O2", iter: Trials.Of(20), threads: 1);

    [Fact]
    public void SharesArePowersOfTwoThatFillARandomization() => Gen.Double[1e-9, 1].Array[1, 40].Sample(
        wanted =>
        {
            var plan = new QuasiPlan(QuasiPlan.Stratified([.. wanted.Select(Component.Standard)], 0), AlongA);
            double[] points = [.. plan.Density.Components.Select(component => component.Share * plan.LeastSize)];
            Assert.All(points, count => Assert.True(count >= 1 && double.IsPow2(count)));
            Assert.Equal(points.OrderDescending(), points);
            Assert.Equal(plan.LeastSize, points.Sum());
        },
        seed: "0N0XIzNsQ0O2", iter: Trials.Of(100));

    private static SamplingJob JobOf(string g) => new(Standard([g]).Compiled, Mixture.Standard, 1, 0);

    private QuasiSampler Sampler(string g, QuasiPlan plan) => new(JobOf(g), plan, context.Host, context.Host);

    private Estimate Run(string g, QuasiPlan plan, int samples)
    {
        Stage stage = new QuasiStage(JobOf(g), plan);
        return stage.EstimateOf(HpcReliability.Execution.Sampler.Run(context, ref stage, new(null, samples)).Sums);
    }
}
