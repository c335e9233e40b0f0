using HpcReliability.Compilation;
using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Kernels;
using HpcReliability.Numerics;
using HpcReliability.Tests.Backends.Simd;
using static HpcReliability.Tests.Support.StandardModels;

namespace HpcReliability.Tests.Jobs;

/// <summary>Only if samples are placed as the density says do the weights undo the change of density.</summary>
public class HostDensityTests
{
    private const int Dimension = 5;

    public static TheoryData<string> Kinds => ["half-spaces", "products", "rotated", "all"];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void WeightsGiveKnownProbabilities(string kind)
    {
        var random = new Random(kind.Length);
        using var context = new RunContext();
        for (uint trial = 0; trial < Trials.Of(2); trial++)
        {
            SamplingJob job = JobOf(kind, random, trial);
            Sums sums = Sampler.Run(context, job, new StopRule(null, 200_000)).Sums;
            double unit = Math.Exp(job.Density.LogUnit) / sums.Samples;
            Assert.InRange(sums.Cov, 0, 0.04);
            Closeness.AssertClose(Tail(2), sums.Weights * unit, 4.5 * sums.Cov);

            // The events: all of space, whose weights have mean 1, and a corner.
            foreach ((int k, double pf) in new[] { 1, Tail(1) * Tail(0.5) }.Index())
            {
                double[] pair = sums.Values[(Tally.FirstEvent + 2 * k)..];
                double cov = Math.Sqrt(pair[1] / (pair[0] * pair[0]) - 1.0 / sums.Samples);
                Closeness.AssertClose(pf, pair[0] * unit, 4.5 * cov);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void NeitherThreadsNorAStoredPlanChangeAnySum(string kind)
    {
        var stage = new WeightedStage(JobOf(kind, new Random(9), 0));
        byte[] plan = Binary.BytesOf(stage.WritePlan);
        Stage read = WeightedStage.Weighted.Read(stage.Job with { Density = Mixture.Standard }, Binary.Reader(plan));
        Assert.Equal(plan, Binary.BytesOf(read.WritePlan));

        Chunk[] chunks = [new(0, 4096), new(4096, 1), new(1L << 40, 777), new(8192, 4096)];
        using var one = new RunContext(new AnalysisOptions { Threads = 1 });
        using var three = new RunContext(new AnalysisOptions { Threads = 3 });
        double[][] expected = [.. stage.Sum(one, chunks, 1e4).Select(sums => sums.Values)];
        Assert.InRange(expected[0][Tally.Failures], 50, 4000);
        Assert.Equal(expected, stage.Sum(three, chunks, 1e4).Select(sums => sums.Values));
        Assert.Equal(expected, read.Sum(three, [.. chunks.Reverse()], 1e4).Reverse().Select(sums => sums.Values));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(6)]
    [InlineData(30)]
    public void HalfSpacesAloneGiveTheProbabilityOfTheirUnion(double beta)
    {
        var graph = new Graph(Dimension);
        Node largest = Enumerable.Range(0, Dimension).Select(graph.NodeAt).Aggregate(Node.Max);
        var union = new HalfSpaceUnion([.. Enumerable.Range(0, Dimension).Select(i => new Face([i], [1], beta))]);
        var density = new Mixture([Component.Around([1], 1)], union.LogMass) { Others = [(1, union)] };
        using var context = new RunContext();
        var job = new SamplingJob(Widths.ModelOf(graph, beta - largest), density, 1, 0);
        Estimate estimate = Estimates.Of(Sampler.Run(context, job, new StopRule(null, 20_000)), Method.Importance);
        double pf = Enumerable.Range(0, Dimension).Sum(i => Tail(beta) * Math.Pow(1 - Tail(beta), i));
        Closeness.AssertClose(pf, estimate.Pf, 4.5 * estimate.Cov!.Value);
    }

    [Fact]
    public void AnAliasTableGivesEachChoiceItsShare()
    {
        var random = new Random(1);
        for (int trial = 0; trial < Trials.Of(200); trial++)
        {
            double[] sizes = [1, .. Enumerable.Range(0, random.Next(40)).Select(_ => Math.Pow(random.Next(4), 9))];
            double[] shares = Array.ConvertAll(sizes, size => size / sizes.Sum()), chances = new double[sizes.Length];
            (double[] thresholds, int[] aliases) = AliasTable.Of(shares);
            for (int cell = 0; cell < shares.Length; cell++)
            {
                chances[cell] += Math.Min(thresholds[cell], 1) / shares.Length;
                chances[aliases[cell]] += Math.Max(1 - thresholds[cell], 0) / shares.Length;
            }

            Assert.Equal(shares, chances, (a, b) => Math.Abs(a - b) < 1e-14);
        }
    }

    private static SamplingJob JobOf(string kind, Random random, uint stream)
    {
        HostComponent Rotated() => new RotatedComponent(
            [new Rotation([3, 0, 1], Orthonormal(random, 3))], Products(random)).Within([1, 2, 4, 0]);
        (double, HostComponent)[] others = kind switch
        {
            "half-spaces" => [(0.7, HalfSpaces(random))],
            "products" => [(0.8, Products(random))],
            "rotated" => [(0.8, Rotated())],
            _ => [(0.2, Rotated()), (0.3, HalfSpaces(random).Within([4, 3, 2, 1])), (0.25, Products(random))],
        };
        var density = new Mixture([Component.Standard(2), Component.Around([1, 0, -1], 1)], -3) { Others = others };
        var graph = new Graph(Dimension);
        Node[] u = [.. Enumerable.Range(0, Dimension).Select(graph.NodeAt)];
        int[] events = [graph.IdOf(-Node.Abs(u[0])), graph.IdOf(Node.Max(1 - u[1], 0.5 + u[3]))];
        return new(Widths.ModelOf(graph, 4 - (u[0] + u[1] - u[2] + u[4])), density, 1, stream) { Events = events };
    }

    private static HalfSpaceUnion HalfSpaces(Random random) => new([.. Enumerable.Range(0, 12).Select(k =>
    {
        int[] indices = [.. Enumerable.Range(k, 1 + k % 4).Select(i => i % 4)];
        return new Face(indices, Orthonormal(random, indices.Length)[0], 3 * random.NextDouble() - 0.5);
    })]);

    /// <summary>Rough bumps with empty cells. Those of the narrow cells end at 2, inside the usual space.</summary>
    private static ProductComponent Products(Random random)
    {
        Histogram Bump(double width)
        {
            double centre = 2 * random.NextDouble() - 0.5;
            return new(width, [.. Enumerable.Range(-Histogram.Cells / 2, Histogram.Cells).Select(
                cell => (float)(random.Next(8) * StandardNormal.Density((cell * width - centre) / 1.3)))]);
        }

        Histogram shared = Bump(1.0 / 64);
        return new(
            [3, 0, 1], [0.3, 0.7], [[shared, Bump(1.0 / 256), shared], [Bump(1.0 / 64), Bump(1.0 / 256), shared]]);
    }

    private static double[][] Orthonormal(Random random, int size)
    {
        List<double[]> axes = [];
        while (axes.Count < size)
        {
            double[] axis = RandomModels.Points(random, size, 1, 1).Values;
            Vectors.Orthogonalize(axis, axes);
            Vectors.Normalize(axis);
            axes.Add(axis);
        }

        return [.. axes];
    }
}
