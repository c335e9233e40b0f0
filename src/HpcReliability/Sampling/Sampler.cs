using System.Diagnostics;
using HpcReliability.Backends;

namespace HpcReliability.Sampling;

/// <summary>The sums of a finished sampling stage.</summary>
/// <param name="Job">What was sampled.</param>
/// <param name="Sums">Of all its samples.</param>
/// <param name="Stop">Why it ended.</param>
/// <param name="History">The running sums, without events, each time the count had grown by a quarter.</param>
internal sealed record SamplingRun(SamplingJob Job, Sums Sums, Stop Stop, IReadOnlyList<Sums> History);

/// <summary>Hands a job's chunks to a back end in batches, and merges their sums in order until the rule is met.</summary>
internal static class Sampler
{
    private const double SecondsInBatch = 0.4;

    public static SamplingRun Run(RunContext context, SamplingJob job, StopRule rule)
    {
        var chunks = new Chunks(job);
        var history = new List<Sums>();
        var total = Sums.Empty(job);
        double affordable = 0;
        Stop? stop = null;
        while (stop is null && !context.MustStop)
        {
            // Samples beyond the stop are thrown away, and those of a delegate are too dear for that.
            double expected = rule.Expected(total), wanted = job.Model.IsBlackBox ? 0 : expected - total.Samples;
            Chunk[] batch = chunks.Batch(total.Samples, Math.Min(wanted, affordable), job.Model.IsBlackBox ? 1 : context.Threads, rule.Limit);
            IBackend backend = context.BackendFor(job.Model, expected);
            long started = Stopwatch.GetTimestamp(), before = total.Samples;
            foreach (Sums sums in backend.Sum(job, batch, () => context.MustStop))
            {
                total = total.Plus(sums);
                if (history.Count == 0 || total.Samples >= 1.25 * history[^1].Samples)
                {
                    history.Add(total with { Values = total.Values[..Kernels.Tally.FirstEvent] });
                }

                if ((stop = rule.Judge(total)) is not null)
                {
                    break;
                }
            }

            double rate = (total.Samples - before) / Stopwatch.GetElapsedTime(started).TotalSeconds;
            affordable = Math.Min(rate * SecondsInBatch, 8.0 * total.Samples);
        }

        context.CountCalls(total.Samples);
        return new SamplingRun(job, total, stop ?? Stop.CutShort, history);
    }
}
