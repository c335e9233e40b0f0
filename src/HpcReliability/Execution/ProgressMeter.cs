using HpcReliability.Jobs;

namespace HpcReliability.Execution;

/// <summary>Tells <see cref="AnalysisOptions.Progress"/> how far a stage is.</summary>
/// <param name="context">The run.</param>
/// <param name="stage">The stage.</param>
/// <param name="rule">When it ends.</param>
/// <param name="resumed">The samples that came from a checkpoint, and say nothing about the rate.</param>
internal sealed class ProgressMeter(RunContext context, Stage stage, StopRule rule, long resumed)
{
    private const double SecondsBetweenReports = 0.2, LongestForecast = 1e11;

    private readonly double started = context.SecondsWorking;

    public void Show(Sums total)
    {
        TimeSpan now = context.Budget.Elapsed;
        if ((now - context.ProgressShown).TotalSeconds < SecondsBetweenReports || total.Samples == resumed)
        {
            return;
        }

        (context.ProgressShown, context.Budget.Phase) = (now, null);
        double rate = (total.Samples - resumed) / (context.SecondsWorking - started);
        double left = Math.Clamp((stage.Expected(rule, total) - total.Samples) / rate, 0, LongestForecast);
        double allowed = Math.Max(context.Budget.TimeLeft?.TotalSeconds ?? left, 0);
        bool isForeseen = rule.TargetCov is null || total.Failures > 0;
        context.Options.Progress!.Report(new SamplingProgress
        {
            Step = stage.Job.Stream is >= Streams.Check and < Streams.CrudePilot
                ? $"{context.Step} check".TrimStart()
                : context.Step,
            Estimate = stage.EstimateOf(total),
            SamplesPerSecond = rate * stage.SamplesIn(total) / total.Samples,
            Elapsed = now,
            TimeLeft = isForeseen ? TimeSpan.FromSeconds(Math.Min(left, allowed)) : null,
        });
    }
}
