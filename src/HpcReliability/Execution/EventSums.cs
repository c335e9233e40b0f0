using HpcReliability.Jobs;

namespace HpcReliability.Execution;

/// <summary>The sums of a job's further events, numbered as in <see cref="SamplingJob.Events"/>.</summary>
internal sealed class EventSums(SamplingRun run)
{
    public long Samples => run.Sums.Samples;

    private int FirstEvent => run.Sums.Values.Length - 2 * run.Job.Events.Length;

    /// <summary>The sum of the weights of the samples in an event, in the density's unit.</summary>
    public double Weights(int index) => run.Sums.Values[FirstEvent + 2 * index];

    /// <summary>The sum of their squares, in that unit squared.</summary>
    public double Squares(int index) => run.Sums.Values[FirstEvent + 2 * index + 1];

    public double Probability(int index) => Weights(index) / Samples * Math.Exp(run.Job.Density.LogUnit);

    /// <summary>How many samples of equal weight the probability rests on.</summary>
    public double EffectiveCount(int index) =>
        Weights(index) > 0 ? Weights(index) / Squares(index) * Weights(index) : 0;

    /// <summary>Infinite if no sample fell in the event.</summary>
    public double Cov(int index) => Math.Sqrt(Math.Max(1 / EffectiveCount(index) - 1.0 / Samples, 0));
}
