using HpcReliability.Compilation;
using HpcReliability.Jobs;

namespace HpcReliability.Execution;

/// <summary>Why sampling ended.</summary>
internal enum Stop
{
    /// <summary>The precision was reached, or the number of samples asked for was drawn.</summary>
    Reached,

    /// <summary>
    /// The precision seems reached several times over, but the standard error still rests on a few weights.
    /// </summary>
    HeavyTail,

    SampleLimit,

    /// <summary>Cancelled, or out of time.</summary>
    CutShort,
}

/// <summary>
/// When sampling ends. It is asked after every chunk, so the answer does not depend on how chunks are batched.
/// </summary>
/// <param name="TargetCov">The precision to reach; null to draw exactly <paramref name="Limit"/> samples.</param>
/// <param name="Limit">The most samples to draw.</param>
internal sealed record StopRule(double? TargetCov, long Limit)
{
    public const long DefaultLimit = 1_000_000_000, DefaultLimitOfDelegate = 10_000_000;

    /// <summary>
    /// Fewer effective failures than this could be luck, whatever coefficient of variation they show.
    /// </summary>
    public const double FewestFailures = 100;

    /// <summary>With fewer behind it, the standard error is itself uncertain by more than a tenth.</summary>
    public const double FewestBehindVariance = 20;

    /// <summary>
    /// Where samples are cheap, a tail is called heavy only at this precision, however loose the target.
    /// </summary>
    public double PatientUntil { get; init; } = 1;

    /// <summary>Why a run ends that has drawn <see cref="Limit"/> samples.</summary>
    public Stop AtLimit => TargetCov is null ? Stop.Reached : Stop.SampleLimit;

    public static StopRule Of(AnalysisOptions options, CompiledModel model)
    {
        if (options.Samples is { } samples)
        {
            return new StopRule(null, Math.Min(samples, options.MaxSamples ?? samples));
        }

        return model.IsBlackBox
            ? new StopRule(options.TargetCov, options.MaxSamples ?? DefaultLimitOfDelegate)
            : new StopRule(options.TargetCov, options.MaxSamples ?? DefaultLimit) { PatientUntil = 0.0025 };
    }

    public Stop? Judge(Sums sums)
    {
        if (sums.Cov <= TargetCov && sums.EffectiveFailures >= FewestFailures)
        {
            if (sums.FailuresBehindVariance >= FewestBehindVariance)
            {
                return Stop.Reached;
            }

            if (sums.Cov <= Math.Min(TargetCov.Value / 2, PatientUntil))
            {
                return Stop.HeavyTail;
            }
        }

        return sums.Samples < Limit ? null : AtLimit;
    }

    /// <summary>How many samples the whole run is likely to need, judging by those so far.</summary>
    public double Expected(Sums sums)
    {
        if (TargetCov is not { } target)
        {
            return Limit;
        }

        double needed = sums.RelativeVariance / (target * target);
        return Math.Min(Limit, sums.Failures > 0 && needed > 0 ? needed : (sums.Samples + 1.0) / (target * target));
    }
}
