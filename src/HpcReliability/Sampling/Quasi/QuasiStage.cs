using System.Runtime.CompilerServices;
using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Kernels;

namespace HpcReliability.Sampling.Quasi;

/// <summary>
/// Independent randomizations of a plan's points. The error comes from the scatter of their means. The sums of
/// <see cref="Tally"/> are those of importance sampling with the same points, except that the weights are the values.
/// </summary>
internal sealed class QuasiStage(SamplingJob job, QuasiPlan plan) : Stage(
    job with { Density = plan.Density }, new Chunks(Math.Max(plan.Size, job.Model.IsBlackBox ? 256 : 4096)))
{
    /// <summary>With so many, the scatter is known to 9%, and an error of 4 standard errors is one in 6,000.</summary>
    public const int FewestRandomizations = 64;

    /// <summary>
    /// No scatter shows a part of the region that no point has met. The COV is therefore at least this over the
    /// effective failures: a part that holds 4 such standard errors escapes once in 3,000 runs.
    /// </summary>
    public const double UnseenFailures = 2;

    // Normal scatter rests on a third of the randomizations. If it rests on fewer than this, the run goes on to this
    // part of the target, which gives rare large values the time to recur.
    private const double FewestBehindVariance = 8, Patience = 0.5;

    // The scatter of fewer says little. The points are then given the COV of independent ones, which is larger.
    private const int FewestToPlanBy = 16;

    // The calls of g, then the first four powers of each randomization's mean less the plan's centre.
    private const int Calls = Tally.FirstEvent, Powers = Calls + 1, FirstEvent = Powers + 4;

    public static StageKind Quasi { get; } = new(3, (job, reader) => new QuasiStage(job, QuasiPlan.Read(reader)));

    public override StageKind Kind => Quasi;

    public override int Length => FirstEvent + 2 * Job.Events.Length;

    public QuasiPlan Plan => plan;

    public override void WritePlan(BinaryWriter writer) => plan.Write(writer);

    public override long CallsIn(Sums sums) => (long)sums.Values[Calls];

    /// <summary>Only whole randomizations are unbiased.</summary>
    public override long Limit(StopRule rule) => Math.Max(rule.Limit / plan.Size, 1) * plan.Size;

    public long Randomizations(Sums sums) => sums.Samples / plan.Size;

    /// <summary>The standard error of the mean of the randomizations, over that mean.</summary>
    public double Scatter(Sums sums) => Randomizations(sums) is > 1 and var count && sums.Weights > 0
        ? Math.Sqrt(CentralSums(sums).Squares / (count - 1) / count) / (sums.Weights / sums.Samples)
        : double.PositiveInfinity;

    /// <summary>With lines, a heavy point is harmless unless it shows in the randomizations.</summary>
    public override bool IsHeavyTailed(Sums sums)
    {
        (double squares, double fourthPowers) = CentralSums(sums);
        return (!plan.HasLines && base.IsHeavyTailed(sums))
            || (Randomizations(sums) >= FewestRandomizations && squares * squares < FewestBehindVariance * fourthPowers
                && Scatter(sums) > Unseen(sums) / Patience);
    }

    public override Stop? Judge(StopRule rule, Sums sums)
    {
        bool isHeavy = IsHeavyTailed(sums);
        if (Randomizations(sums) >= FewestRandomizations && sums.EffectiveFailures >= StopRule.FewestFailures
            && Cov(sums) <= (isHeavy ? Patience : 1) * rule.TargetCov)
        {
            return isHeavy ? Stop.HeavyTail : Stop.Reached;
        }

        return sums.Samples < Limit(rule) ? null : rule.AtLimit;
    }

    public override double Expected(StopRule rule, Sums sums)
    {
        if (rule.TargetCov is not { } target)
        {
            return Limit(rule);
        }

        double growth = Randomizations(sums) < FewestToPlanBy || !(sums.EffectiveFailures > 0)
            ? 0
            : Math.Max(Math.Pow(Scatter(sums) / target, 2), Unseen(sums) / target);
        return Math.Min(Limit(rule), Math.Max(growth * sums.Samples, (double)FewestRandomizations * plan.Size));
    }

    public override Estimate EstimateOf(Sums sums, IReadOnlyList<Sums> history)
    {
        var counts = new Estimate
        {
            Method = plan.HasLines ? Method.QuasiLine : Method.QuasiMonteCarlo,
            Samples = sums.Samples,
            Failures = sums.Failures,
            Undefined = sums.Undefined,
        };
        bool IsKnown(Sums part) =>
            part.Failures > 0 && Mean(part) >= Estimates.SmallestPf && double.IsFinite(Cov(part));
        if (!IsKnown(sums))
        {
            double upper = sums.Failures == 0 ? Estimates.UpperBound(plan.Density, Randomizations(sums)) : 1;
            return counts with { Ci95 = new(0, upper) };
        }

        double quantile = Estimates.Student(Math.Max(Randomizations(sums), FewestToPlanBy) - 1);
        return Estimates.With(counts, Mean(sums), Cov(sums), quantile) with
        {
            History = [.. history.Where(part => part.Samples < sums.Samples && Randomizations(part) >= FewestToPlanBy)
                .Append(sums).Where(IsKnown).Select(part => (part.Samples, Mean(part), Cov(part)))],
        };
    }

    public override Sums[] Sum(RunContext context, Chunk[] batch, double expected)
    {
        var samplers = new ConditionalWeakTable<IHostBackend, QuasiSampler>();
        return EachOnItsOwn(context, batch, (host, backend, chunk) => Sum(
            samplers.GetValue(host, _ => new QuasiSampler(Job, plan, host, backend)), chunk, () => context.MustStop));
    }

    /// <summary>The sums of whole randomizations; null if it had to stop.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Sums? Sum(QuasiSampler sampler, Chunk chunk, Func<bool> mustStop)
    {
        double[] sums = new double[Length];
        (long calls, double total, int left) = (sampler.Calls, 0, plan.Size);
        for (long first = chunk.First; first < chunk.End; first += sampler.Block)
        {
            if (mustStop())
            {
                return null;
            }

            int count = (int)Math.Min(sampler.Block, chunk.End - first);
            sampler.Run(first, count);
            foreach (double value in sampler.Values.AsSpan(0, count))
            {
                total += value;
                if (--left == 0)
                {
                    double offset = total / plan.Size - plan.Centre, power = 1;
                    for (int k = Powers; k < FirstEvent; k++)
                    {
                        sums[k] += power *= offset;
                    }

                    (sums[Tally.Weights], total, left) = (sums[Tally.Weights] + total, 0, plan.Size);
                }
            }

            TallyPoints(sampler, count, sums);
        }

        sums[Calls] = sampler.Calls - calls;
        return new Sums(chunk.Count, sums);
    }

    private static double Unseen(Sums sums) => UnseenFailures / sums.EffectiveFailures;

    private double Cov(Sums sums) =>
        Math.Max(Randomizations(sums) < FewestToPlanBy ? sums.Cov : Scatter(sums), Unseen(sums));

    private double Mean(Sums sums) => sums.Weights / sums.Samples * Math.Exp(plan.Density.LogUnit);

    private (double Squares, double FourthPowers) CentralSums(Sums sums)
    {
        ReadOnlySpan<double> raw = sums.Values.AsSpan(Powers);
        double mean = raw[0] / Randomizations(sums);
        return (
            Math.Max(raw[1] - mean * raw[0], 0),
            raw[3] - mean * (4 * raw[2] - mean * (6 * raw[1] - 3 * mean * raw[0])));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TallyPoints(QuasiSampler sampler, int count, double[] sums)
    {
        (double[] g, double[] ratios) = (sampler.G.Values, sampler.Points.Ratios);
        for (int i = 0; i < count; i++)
        {
            double weight = 1 / ratios[i], failed = Model.Fails(g[i]) ? weight : 0;
            sums[Tally.Failures] += Model.Fails(g[i]) ? 1 : 0;
            sums[Tally.Squares] += failed * failed;
            sums[Tally.FourthPowers] += failed * failed * (failed * failed);
            if (double.IsNaN(g[i]))
            {
                sums[Tally.Undefined]++;
                sums[Tally.UndefinedWeights] += weight;
            }

            for (int sum = FirstEvent, place = i + sampler.Block; sum < sums.Length; sum += 2, place += sampler.Block)
            {
                failed = Model.Fails(g[place]) ? weight : 0;
                (sums[sum], sums[sum + 1]) = (sums[sum] + failed, sums[sum + 1] + failed * failed);
            }
        }
    }
}
