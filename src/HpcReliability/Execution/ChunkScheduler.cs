using HpcReliability.Execution.Clusters;
using HpcReliability.Jobs;

namespace HpcReliability.Execution;

/// <summary>
/// Decides where and how many at a time a stage's chunks are summed: here, or on a cluster once that is worth its
/// messages. Clocks enter only here, and nothing that is decided here changes a sum.
/// </summary>
internal sealed class ChunkScheduler(RunContext context, Stage stage, StopRule rule)
{
    public const double SecondsWorthSharing = 0.05;

    private const double SecondsInBatch = 0.4;

    // A forecast of the samples needed is trusted from so many failures on. Until then, a run grows by a factor.
    private const double FailuresInForecast = 20, Growth = 8;

    private readonly long limit = stage.Limit(rule);
    private readonly double begun = context.SecondsWorking;
    private SharedStage? shared;
    private int batches;
    private double rate;

    /// <summary>The sums of the chunks that follow a total, in order. There may be none yet.</summary>
    public IReadOnlyList<Sums> Next(Sums total)
    {
        double expected = stage.Expected(rule, total);
        bool isForeseen = rule.TargetCov is null || total.EffectiveFailures >= FailuresInForecast;
        double horizon = isForeseen ? expected : Math.Min(expected, Growth * total.Samples);

        // The rule may ask for more than the precision, which no forecast shows.
        horizon = horizon > total.Samples ? horizon : Math.Min(1.05 * total.Samples, limit);

        // The first batch's time is mostly compiling.
        double secondsLeft = batches > 1 ? (horizon - total.Samples) / rate : 0;

        // Giving up wastes the searches, so it waits until the rate rests on more than a few small batches.
        if (secondsLeft > context.LongestStage && context.SecondsWorking - begun > context.LongestStage / 4)
        {
            throw new LongStageException();
        }

        if (shared is null && context.LongestStage is null && secondsLeft > SecondsWorthSharing
            && context.Options.Cluster is { } cluster && cluster.CanShare(stage))
        {
            shared = new SharedStage(cluster, context, stage, total.Samples, limit, rate);
        }

        return shared?.Next(horizon, expected) ?? SumHere(total, horizon, expected);
    }

    private Sums[] SumHere(Sums total, double horizon, double expected)
    {
        double affordable = stage.IsBatched ? Math.Min(rate * SecondsInBatch, Growth * total.Samples) : 0;
        Chunk[] batch = stage.Batch(
            total.Samples, Math.Min(horizon - total.Samples, affordable), stage.Width(context.Threads), limit);
        double started = context.SecondsWorking;
        Sums[] sums = stage.Sum(context, batch, expected);
        rate = (batch[^1].End - total.Samples) / Math.Max(context.SecondsWorking - started, 1e-6);
        batches++;
        return sums;
    }
}
