using HpcReliability.Execution.Clusters;
using HpcReliability.Jobs;

namespace HpcReliability.Execution;

/// <summary>
/// Decides where and how many at a time a stage's chunks are summed: here, or on a cluster once that is worth its
/// messages. Clocks enter only here, and nothing that is decided here changes a sum.
/// </summary>
internal sealed class ChunkScheduler(RunContext context, Stage stage, StopRule rule)
{
    private const double SecondsInBatch = 0.4, SecondsWorthSharing = 0.05;

    // A forecast of the samples needed is trusted from so many failures on. Until then, a run grows by a factor.
    private const double FailuresInForecast = 20, Growth = 8;

    private readonly long limit = stage.Limit(rule);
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
        if (shared is null && batches > 1 && horizon - total.Samples > rate * SecondsWorthSharing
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
