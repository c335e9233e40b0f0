using HpcReliability.Analyses.Verifying;
using HpcReliability.Backends.Simd;
using HpcReliability.Compilation;
using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Sampling;
using HpcReliability.Tests.Modeling;

namespace HpcReliability.Tests.Backends.Simd;

public class SimdBackendTests
{
    private static readonly Op[] Exact =
    [
        Op.Negate, Op.Abs, Op.Sqrt, Op.Add, Op.Subtract, Op.Multiply, Op.Divide, Op.Min, Op.Max, Op.Either, Op.Both,
        Op.If,
    ];

    public static TheoryData<string> Sets => Widths.Names;

    public static TheoryData<string> Problems => [.. References.In("benchmarks/problems").Keys];

    /// <summary>These operations are exact, so any slip in fusing them or in reusing rows shows in the bits.</summary>
    [Theory]
    [MemberData(nameof(Sets))]
    public void RandomGraphsGiveTheBitsOfTheHost(string set)
    {
        var random = new Random(1);
        using var backend = new SimdBackend(1, Widths.Named(set));
        for (int trial = 0; trial < 25; trial++)
        {
            CompiledModel model = RandomModel(random);
            double[][] points = new double[random.Next(1, 300)][];
            for (int p = 0; p < points.Length; p++)
            {
                points[p] = [.. Enumerable.Range(0, model.Dimension).Select(_ => 3 * random.NextDouble() - 1)];
            }

            Assert.Equal(
                points.Select(u => model.ValuesAt(u)[model.System]),
                backend.Evaluate(model, PointSet.Of(model.Dimension, points)));
        }
    }

    [Theory]
    [MemberData(nameof(Sets))]
    public void SumsAreThoseOfTheSamplesForEveryLength(string set)
    {
        Model model = ModelProbe.OfFormula("sqrt(x + 1.5) - 1");
        Mixture shifted = new([Component.Around([-1], 2), Component.Standard(1)], 0);
        using var context = new RunContext(set: Widths.Named(set));
        foreach (Mixture density in new[] { Mixture.Standard, shifted })
        {
            var job = new SamplingJob(model.Compiled, density, 1, 0);
            DrawnSamples drawn = new SampleDrawer(context, job).Draw(256, 600);
            foreach (int count in Enumerable.Range(1, 70).Concat([255, 256, 257, 600]))
            {
                double[] u = [.. Enumerable.Range(0, count).Select(i => drawn.U(i)[0])];
                double[] failures = [.. u.Where(x => x is >= -1.5 and <= -0.5)];
                Sums sums = context.Host.Sum(job, [new Chunk(256, count)], () => false)[0];
                Assert.Equal((failures.Length, u.Count(x => x < -1.5)), (sums.Failures, sums.Undefined));
                double weights = failures.Sum(x => density.IsStandard ? 1 : 3 / (1 + 2 * Math.Exp(-x - 0.5)));
                Assert.Equal(weights, sums.Weights, 1e-11);
            }
        }
    }

    [Fact]
    public void SamplesDoNotRepeatAfterTwoToTheThirtyTwo()
    {
        using var context = new RunContext();
        var drawer = new SampleDrawer(context, new(ModelProbe.OfFormula("x").Compiled, Mixture.Standard, 1, 0));
        double[] across = drawer.Draw((1L << 32) - 256, 512).G.ToArray();
        Assert.Equal(across[256..], drawer.Draw(1L << 32, 256).G.ToArray());
        Assert.Empty(across.Intersect(drawer.Draw(0, 256).G.ToArray()));
    }

    [Theory]
    [MemberData(nameof(Problems))]
    public void EveryWidthVerifiesToTheSameCountsAndPf(string name)
    {
        Model model = Model.Load(Repository.PathOf($"benchmarks/problems/{name}.toml"));
        Estimate[] estimates = Array.ConvertAll(InstructionSet.Available, set =>
        {
            using var context = new RunContext(new() { TargetCov = 0.03, Threads = 1 }, set: set);
            return Verifier.Verify(context, model.Compiled).Estimate;
        });
        Assert.All(estimates[1..], other =>
        {
            Assert.Equal((estimates[0].Samples, estimates[0].Failures), (other.Samples, other.Failures));
            Assert.Equal(1, other.Pf!.Value / estimates[0].Pf!.Value, 1e-12);
        });
    }

    [Fact]
    public void ALongerChunkAllocatesNothingMore()
    {
        Model model = Model.Load(Repository.PathOf("benchmarks/speed/fad.toml"));
        Mixture density = new([Component.Around([1, -1, 2, 1], 1), Component.Standard(1)], 0);
        var job = new SamplingJob(model.Compiled, density, 1, 0);
        using var backend = new SimdBackend(1, InstructionSet.Best);
        long Allocated(int samples)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            backend.Sum(job, [new Chunk(0, samples)], () => false);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Allocated(256);
        long ofOneBlock = Allocated(256);
        Assert.InRange(Allocated(1 << 20), 0, ofOneBlock);
    }

    private static CompiledModel RandomModel(Random random)
    {
        var graph = new Graph(random.Next(1, 20));
        Node total = graph.NodeAt(0);
        int Operand() => random.Next(6) == 0 ? graph.IdOf(random.NextDouble()) : random.Next(graph.Count);
        for (int count = random.Next(1, 120); count > 0; count--)
        {
            Op op = Exact[random.Next(Exact.Length)];
            Node node = op switch
            {
                Op.If => Node.If(graph.NodeAt(Operand()) <= total, graph.NodeAt(Operand()), graph.NodeAt(Operand())),
                Op.Sqrt => Node.Sqrt(Node.Abs(graph.NodeAt(Operand())) - 0.01),
                _ => graph.Add(new Operation(op, Operand(), op >= Op.Add ? Operand() : -1)),
            };
            total = random.Next(3) == 0 ? total + node : total;
        }

        return Widths.ModelOf(graph, total);
    }
}
