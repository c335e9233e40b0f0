using HpcReliability.Kernels;

namespace HpcReliability.Jobs;

/// <summary>
/// Everything kept of a range of samples. Weights are in the unit of the job's <see cref="Mixture"/>.
/// </summary>
/// <param name="Samples">How many samples were drawn.</param>
/// <param name="Values">The sums, in the order of <see cref="Tally"/>. Counts are exact up to 9e15.</param>
internal sealed record Sums(long Samples, double[] Values)
{
    public long Failures => (long)Values[Tally.Failures];

    public long Undefined => (long)Values[Tally.Undefined];

    public double Weights => Values[Tally.Weights];

    public double Squares => Values[Tally.Squares];

    public double UndefinedWeights => Values[Tally.UndefinedWeights];

    /// <summary>How many failures of equal weight would give the same precision.</summary>
    public double EffectiveFailures => Failures == 0 ? 0 : Weights / Squares * Weights;

    /// <summary>The same for the variance: how many failures the standard error itself rests on.</summary>
    public double FailuresBehindVariance => Failures == 0 ? 0 : Squares / Values[Tally.FourthPowers] * Squares;

    /// <summary>
    /// The variance of one sample's contribution over Pf squared; never 0, even if all samples agree.
    /// </summary>
    public double RelativeVariance => Math.Max(Samples / EffectiveFailures - 1, 1.0 / Samples);

    /// <summary>The coefficient of variation of the estimate; infinite before the first failure.</summary>
    public double Cov =>
        Samples == 0 ? double.PositiveInfinity : Math.Sqrt(RelativeVariance / Math.Max(Samples - 1, 1));

    public static int Length(SamplingJob job) => Tally.FirstEvent + 2 * job.Events.Length;

    /// <summary>The sums of a batch up to the first chunk that was not finished.</summary>
    public static Sums[] Leading(Sums?[] batch) =>
        (Array.IndexOf(batch, null) is >= 0 and var end ? batch[..end] : batch)!;

    public Sums Plus(Sums later)
    {
        double[] total = new double[Values.Length];
        for (int i = 0; i < total.Length; i++)
        {
            total[i] = Values[i] + later.Values[i];
        }

        return new Sums(Samples + later.Samples, total);
    }
}
