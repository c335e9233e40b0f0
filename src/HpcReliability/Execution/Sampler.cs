using HpcReliability.Execution.Checkpoints;
using HpcReliability.Jobs;

namespace HpcReliability.Execution;

/// <summary>The sums of a finished sampling stage.</summary>
/// <param name="Job">What was sampled. A checkpoint may have replaced the density with the one that it saved.</param>
/// <param name="Sums">Of all its samples.</param>
/// <param name="Stop">Why it ended.</param>
/// <param name="History">The running sums, without events, each time the count had grown by a quarter.</param>
internal sealed record SamplingRun(SamplingJob Job, Sums Sums, Stop Stop, IReadOnlyList<Sums> History)
{
    /// <summary>What drew the sums.</summary>
    public Stage Stage { get => field ?? new WeightedStage(Job); init; }
}

/// <summary>Merges the sums of a stage's chunks in order until the rule is met, saving as it goes.</summary>
internal static class Sampler
{
    public static SamplingRun Run(RunContext context, SamplingJob job, StopRule rule)
    {
        Stage stage = new WeightedStage(job);
        if (context.Solvers is not { PointsLeft: > 0 and var affordable } solvers || affordable >= rule.Limit
            || !stage.Model.IsCostly)
        {
            return Run(context, ref stage, rule);
        }

        // A solver's last chunk is cut to what the budget has left.
        SamplingRun run = Run(context, ref stage, rule with { Limit = affordable });
        if (run.Stop == Stop.CutShort || stage.Judge(rule, run.Sums) is not null)
        {
            return run;
        }

        solvers.RunOut();
        return run with { Stop = Stop.CutShort };
    }

    /// <param name="context">The run.</param>
    /// <param name="stage">What to sample. A checkpoint may replace its plan with the one that it saved.</param>
    /// <param name="rule">When to stop.</param>
    public static SamplingRun Run(RunContext context, ref Stage stage, StopRule rule)
    {
        using Budget.Scope phase = context.Budget.Begin("sampling");
        StageCheckpoint? saved = context.Checkpoint?.Open(stage, rule);
        stage = saved?.Stage ?? stage;
        Sums total = saved?.Sums ?? stage.NoSums;
        List<Sums> history = saved is null ? [] : [.. saved.History];
        var scheduler = new ChunkScheduler(context, stage, rule);
        ProgressMeter? meter = context.Options.Progress is null ? null : new(context, stage, rule, total.Samples);
        Stop? stop = total.Samples > 0 ? stage.Judge(rule, total) : null;
        while (stop is null && !context.MustStop)
        {
            // A last chunk that the limit has cut is not saved: a longer run needs the sums of the whole chunk.
            Sums whole = total;
            IReadOnlyList<Sums> batch = scheduler.Next(total);
            for (int i = 0; i < batch.Count && stop is null && !context.Budget.HasLostCalls; i++)
            {
                bool isWhole = batch[i].Samples == stage.Chunks.At(total.Samples).Count;
                total = total.Plus(batch[i]);
                whole = isWhole ? total : whole;
                if (history.Count == 0 || total.Samples >= 1.25 * history[^1].Samples)
                {
                    history.Add(total with { Values = total.Values[..(stage.Length - 2 * stage.Job.Events.Length)] });
                }

                stop = stage.Judge(rule, total);
            }

            saved?.Advance(whole, history);
            meter?.Show(total);
        }

        context.Budget.CountCalls(stage.CallsIn(total));
        return new SamplingRun(stage.Job, total, stop ?? Stop.CutShort, history) { Stage = stage };
    }
}
