using HpcReliability.Compilation;
using HpcReliability.Jobs;
using static HpcReliability.Tests.Backends.Devices.DeviceModels;

namespace HpcReliability.Tests.Backends.Devices;

/// <summary>What every back end must do.</summary>
public class EveryBackendTests
{
    // Phi(-3 / sqrt(2)) and Phi(-1).
    private const double PfOfMargin = 0.016947426762344637, BeyondOne = 0.15865525393145707;

    public static TheoryData<Backend> Backends => Hardware.All;

    public static TheoryData<Backend, Method> Methods => new MatrixTheoryData<Backend, Method>(
        Backends.Select(row => row.Data),
        [Method.Crude, Method.Importance, Method.CrossEntropy, Method.Line, Method.Subset, Method.QuasiLine]);

    [Theory]
    [MemberData(nameof(Methods))]
    public void EachMethodFindsTheExactPfFromTheSameSamples(Backend backend, Method method)
    {
        int samples = method switch { Method.Line => 200, Method.QuasiLine => 1024, _ => 10_000 };
        AnalysisOptions options = Hardware.Options(backend) with { Samples = samples };

        MethodResult result = Reliability.Run(Margin(), method, options);

        Assert.Equal(backend, result.Run.Backend);
        Assert.Equal(1, result.Pf!.Value / PfOfMargin, 4 * result.Estimate!.Cov!.Value + 1e-6);
        Hardware.AssertSame(
            Reliability.Run(Margin(), method, options with { Backend = Backend.Simd }).Estimate, result.Estimate);
    }

    [Theory]
    [MemberData(nameof(Backends))]
    public void UndefinedSamplesCountAsTheModelSays(Backend kind)
    {
        const int Samples = 8192;
        using IBackend backend = Hardware.Open(kind);
        Sums Sum(UndefinedSamples rule) =>
            backend.SumAll(Crude(Margin(rule).With("limit", 1)), new Chunk(0, Samples))[0];

        Sums safe = Sum(UndefinedSamples.Safe), fails = Sum(UndefinedSamples.Fails);

        Assert.Equal(Samples * BeyondOne, safe.Undefined, 4 * Math.Sqrt(Samples * BeyondOne));
        Assert.Equal(Samples * PfOfMargin * (1 - BeyondOne), safe.Failures, 4 * Math.Sqrt(Samples * PfOfMargin));
        Assert.Equal((safe.Undefined, safe.Failures + safe.Undefined), (fails.Undefined, fails.Failures));
    }

    [Theory]
    [MemberData(nameof(Backends))]
    public void EqualProductsCancelExactly(Backend kind)
    {
        using IBackend backend = Hardware.Open(kind);
        SamplingJob job = Crude(ClippedDepth());

        Sums sums = backend.SumAll(job, new Chunk(0, 8192))[0];

        Assert.Equal(0, sums.Undefined);
        Assert.InRange(sums.Failures, 30, 150);
        Hardware.AssertSumsAsSimd(backend, job, new Chunk(0, 8192));
    }

    [Theory]
    [MemberData(nameof(Backends))]
    public void EveryKindOfVariableAndDependenceFailsInTheSameSamples(Backend kind)
    {
        using IBackend backend = Hardware.Open(kind);
        SamplingJob job = Crude(Model.Load(Repository.PathOf("tests/data/every-kind.toml")));
        using IBackend simd = Hardware.Simd();

        Assert.InRange(simd.SumAll(job, new Chunk(0, 256))[0].Failures, 10, 246);
        Hardware.AssertSumsAsSimd(backend, job, new Chunk(0, 256));
    }

    [Theory]
    [MemberData(nameof(Backends))]
    public void AChunkOfAnyLengthAnywhereInTheSequenceHasTheSameSums(Backend kind)
    {
        using IBackend backend = Hardware.Open(kind);
        int[] counts = [1, 2, 63, 64, 65, 255, 257, 1000, 20_001];
        Chunk[] chunks = [.. counts.Select((count, i) => new Chunk((1L << (16 + 2 * i)) - 256, count))];

        Hardware.AssertSumsAsSimd(backend, MixtureWithEvents(), [.. chunks, new Chunk(1L << 60, 300)]);
    }

    [Theory]
    [MemberData(nameof(Backends))]
    public void TheSumsOfAChunkDoNotDependOnItsBatch(Backend kind)
    {
        using IBackend backend = Hardware.Open(kind);
        SamplingJob job = MixtureWithEvents();
        Chunk[] chunks = [new(0, 256), new(256, kind == Backend.IlgpuCpu ? 17_000 : 300_000), new(1 << 20, 100)];

        Sums[] together = backend.SumAll(job, chunks);

        Assert.All(chunks, (chunk, i) => Assert.Equal(together[i].Values, backend.SumAll(job, chunk)[0].Values));
    }

    [Theory]
    [MemberData(nameof(Backends))]
    public void AStopLeavesOnlyWholeLeadingChunks(Backend kind)
    {
        using IBackend backend = Hardware.Open(kind);
        SamplingJob job = Crude(Margin());
        Chunk[] chunks = [new(0, 256), new(256, 1 << 30), new(1L << 31, 256)];
        int asked = 0;

        Sums[] finished = backend.Sum(job, chunks, () => Interlocked.Increment(ref asked) > 2);

        Assert.Equal(backend.SumAll(job, chunks[0])[0].Values, Assert.Single(finished).Values);
        Assert.Empty(backend.Sum(job, chunks, () => true));
    }

    [Theory]
    [MemberData(nameof(Backends))]
    public void EachFunctionMatchesTheRuntimesOwnAtOrdinaryAndSpecialValues(Backend kind)
    {
        double[] sizes = [0, 1e-310, 1e-9, 0.3, 1, 2, 2.5, 3, 11.75, 400, 709.5, 1e6 + 0.5, double.PositiveInfinity];
        double[] values = [.. sizes, .. sizes[1..].Select(size => -size), double.NaN];
        List<double[]> points =
        [
            .. from k in Enumerable.Range(0, Functions.Length)
               from a in Functions[k] == Op.If ? [0, 1, double.NaN] : values
               from b in Functions[k].HasSecondOperand() ? values : [0]
               select new[] { k, a, b, 7 },
        ];
        using IBackend backend = Hardware.Open(kind);

        double[] g = backend.Evaluate(AllFunctions(), PointSet.Of(4, points));

        Assert.Empty(
            from pair in points.Zip(g)
            let op = Functions[(int)pair.First[0]]
            let expected = Operation.Apply(op, pair.First[1], pair.First[2], pair.First[3])
            let tolerance = double.IsFinite(expected) ? 1e-13 * Math.Abs(expected) + 1e-322 : 0
            where !expected.Equals(pair.Second) && !(Math.Abs(pair.Second - expected) <= tolerance)
            select $"{op.Name()}({pair.First[1]}, {pair.First[2]}) is {pair.Second}, not {expected}");
    }
}
