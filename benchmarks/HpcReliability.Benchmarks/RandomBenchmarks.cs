using BenchmarkDotNet.Attributes;

namespace HpcReliability.Benchmarks;

/// <summary>The time for one pair of random numbers.</summary>
public class RandomBenchmarks
{
    private readonly Pipeline generator = Pipeline.Generator(coordinates: 2), normals = Pipeline.NormalPair();

    [Benchmark(OperationsPerInvoke = Pipeline.Samples, Baseline = true)]
    public long Generator() => generator.Run();

    /// <summary>The generator is included.</summary>
    [Benchmark(OperationsPerInvoke = Pipeline.Samples)]
    public long Normals() => normals.Run();
}
