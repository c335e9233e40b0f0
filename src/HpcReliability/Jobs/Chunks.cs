using System.Numerics;

namespace HpcReliability.Jobs;

/// <summary>A run of consecutive samples whose sums are formed together. It starts at a multiple of 256.</summary>
internal readonly record struct Chunk(long First, int Count)
{
    /// <summary>A block of vector code that starts at a multiple of this never crosses one of 2^32.</summary>
    public const int Alignment = 256;

    public long End => First + Count;

    /// <summary>The next multiple of <see cref="Alignment"/> that holds so many samples.</summary>
    public static int Aligned(int count) => (count + Alignment - 1) / Alignment * Alignment;

    public static long SamplesIn(Chunk[] chunks)
    {
        long samples = 0;
        foreach (Chunk chunk in chunks)
        {
            samples += chunk.Count;
        }

        return samples;
    }
}

/// <summary>
/// How a job's samples are cut into chunks. The cuts depend on the model alone, and chunk sums are merged in order,
/// so threads, devices, ranks and resuming are only ways to hand out chunks, and none changes the answer.
/// </summary>
/// <remarks>
/// Chunks start small, so that short runs stop close to their target, and double until one takes some milliseconds,
/// so that long runs have few sums to send and merge.
/// </remarks>
internal sealed class Chunks
{
    private const int OfEachSize = 64;
    private const int OperationsInLargest = 1 << 28;
    private readonly int smallest;
    private readonly int largest;

    public Chunks(SamplingJob job)
    {
        int fitting = 1 << BitOperations.Log2((uint)(OperationsInLargest / job.Model.Cost));
        smallest = job.Model.IsBlackBox ? 256 : 4096;
        largest = job.Model.IsBlackBox ? smallest : Math.Max(smallest, fitting);
    }

    /// <summary>Chunks of one size, for samples that no back end draws.</summary>
    public Chunks(int size) => smallest = largest = size;

    /// <summary>The whole chunk that starts at a sample, which is 0 or the end of another whole chunk.</summary>
    public Chunk At(long first)
    {
        int doublings = BitOperations.Log2((ulong)(first / OfEachSize / smallest + 1));
        return new Chunk(first, (int)Math.Min(largest, (long)smallest << Math.Min(doublings, 30)));
    }

    /// <summary>
    /// At least <paramref name="fewest"/> chunks that hold at least that many samples, cut off at a limit.
    /// </summary>
    public Chunk[] Batch(long first, double samples, int fewest, long limit)
    {
        var batch = new List<Chunk>();
        long next = first;
        while (next < limit && (batch.Count < fewest || next - first < samples))
        {
            batch.Add(new Chunk(next, (int)Math.Min(At(next).Count, limit - next)));
            next = batch[^1].End;
        }

        return [.. batch];
    }
}
