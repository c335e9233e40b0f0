using System.Numerics;
using HpcReliability.Execution;
using HpcReliability.Jobs;

namespace HpcReliability.Api;

/// <summary>
/// Finds the ranges of a job's samples in which any fail. Counting failures is many times as fast as keeping samples,
/// so rare failures are first counted in ranges that seldom hold one, and those that do are counted again in parts.
/// </summary>
/// <param name="context">The run.</param>
/// <param name="job">What was sampled.</param>
/// <param name="rate">The share of the samples that fail.</param>
internal sealed class FailureLocator(RunContext context, SamplingJob job, double rate)
{
    // So few failures are expected in a range that counting its parts again adds as small a share to the work.
    private const double FailuresInRange = 1.0 / 16;
    private const int LargestRange = 1 << 20, Parts = 16, SamplesInBatch = 1 << 24;

    /// <summary>Whether the smallest range is more often safe than not.</summary>
    public bool Pays => rate * Chunk.Alignment < 0.5 && job.Density.IsNormal && !job.Model.IsBlackBox;

    /// <summary>In order, and only as far as they are asked for. They end early if the run must stop.</summary>
    /// <param name="end">The number of samples to search.</param>
    /// <param name="wanted">About how many failures will be asked for.</param>
    public IEnumerable<Chunk> Ranges(long end, long wanted)
    {
        int size = 1 << BitOperations.Log2((uint)Math.Clamp(FailuresInRange / rate, Chunk.Alignment, LargestRange));
        double expected = Math.Min(end, wanted / rate);
        IBackend backend = context.BackendFor(job, expected);
        long batch = Math.Max(context.Threads, (long)Math.Min(expected / Parts, SamplesInBatch) / size) * size;
        for (long first = 0; first < end && !context.MustStop; first += batch)
        {
            foreach (Chunk range in Failing(backend, [.. Cut(first, Math.Min(first + batch, end), size)], size))
            {
                yield return range;
            }
        }
    }

    /// <summary>Consecutive ranges of one size, but for the last.</summary>
    public static IEnumerable<Chunk> Cut(long first, long end, int size)
    {
        for (; first < end; first += size)
        {
            yield return new Chunk(first, (int)Math.Min(size, end - first));
        }
    }

    private Chunk[] Failing(IBackend backend, Chunk[] ranges, int size)
    {
        Sums[] sums = backend.Sum(job, ranges, () => context.MustStop);
        Chunk[] failing = [.. ranges.Where((_, k) => k < sums.Length && sums[k].Failures > 0)];
        int part = Math.Max(size / Parts, Chunk.Alignment);
        return part == size || failing.Length == 0
            ? failing
            : Failing(context.Host, [.. failing.SelectMany(range => Cut(range.First, range.End, part))], part);
    }
}
