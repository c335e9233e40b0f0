using System.Diagnostics;
using HpcReliability.Jobs;

namespace HpcReliability.Backends.Devices.Discovery;

/// <summary>How fast a back end runs a job.</summary>
/// <param name="SamplesPerSecond">Of the longest batch.</param>
/// <param name="StartSeconds">The first batch: compiling, and a device's check against the CPU.</param>
internal readonly record struct Throughput(double SamplesPerSecond, double StartSeconds)
{
    /// <summary>Runs ever larger batches, until one takes about <paramref name="seconds"/>.</summary>
    public static Throughput Measure(
        IBackend backend, SamplingJob job, int threads, double seconds, Func<bool> mustStop)
    {
        var chunks = new Chunks(job);
        long next = 0;
        (double rate, double start) = TimeBatch(1);
        for (double taken = 0, samples = next; taken < seconds / 2 && !mustStop();)
        {
            (rate, taken) = TimeBatch(samples);
            samples = Math.Min(rate * seconds, 16.0 * next);
        }

        return new Throughput(rate, start);

        (double Rate, double Seconds) TimeBatch(double samples)
        {
            Chunk[] batch = chunks.Batch(next, samples, threads, long.MaxValue);
            next = batch[^1].First + batch[^1].Count;
            long started = Stopwatch.GetTimestamp();
            long drawn = backend.Sum(job, batch, mustStop).Sum(sums => sums.Samples);
            double taken = Stopwatch.GetElapsedTime(started).TotalSeconds;
            return (drawn / taken, taken);
        }
    }
}
