using BenchmarkDotNet.Attributes;
using HpcReliability.Execution;
using HpcReliability.Jobs;

namespace HpcReliability.Benchmarks;

/// <summary>What rank 0 does for each chunk that another rank has summed. It bounds the size of a cluster.</summary>
public class ClusterBenchmarks
{
    private const int ChunksInMessage = 1000;

    private readonly StopRule rule = new(1e-9, long.MaxValue);
    private readonly Sums chunk = new(1 << 22, [150, 0, 150, 150, 150, 0]);
    private readonly byte[] message;

    public ClusterBenchmarks() => message = Binary.BytesOf(
        writer => writer.WriteArray(Enumerable.Repeat(chunk, ChunksInMessage).ToArray(), writer.WriteSums));

    [Benchmark(OperationsPerInvoke = ChunksInMessage)]
    public bool ReadMergeAndJudge()
    {
        using BinaryReader reader = Binary.Reader(message);
        (Sums total, bool isOver) = (chunk, false);
        foreach (Sums sums in reader.ReadArray(reader.ReadSums))
        {
            total = total.Plus(sums);
            isOver |= rule.Judge(total) is not null;
        }

        return isOver;
    }
}
