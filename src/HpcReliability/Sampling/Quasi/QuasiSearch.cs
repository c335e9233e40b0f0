using System.Numerics;
using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Numerics;
using HpcReliability.Sampling.Fitting;

namespace HpcReliability.Sampling.Quasi;

/// <summary>
/// Chooses a plan by pilot runs: the direction and the density, the step of the scan, and the size of a randomization.
/// Any plan is unbiased, so a poor choice costs only time.
/// </summary>
internal sealed class QuasiSearch(RunContext context, SamplingJob job, StopRule rule, int pilotPoints)
{
    // The scan ends at the hypotenuse of this and Pf's beta, beyond which lies less than 3e-7 of Pf.
    private const double BeyondBeta = 5.5;

    // Steps are halved from the widest to the finest, which only shows what the others miss.
    private const double WidestSpacing = 2, FirstSpacing = 0.5, FinestSpacing = 0.125;

    // Lines converge faster as the points grow in number, so a pilot underrates them by about this factor.
    private const double BonusOfLines = 4;

    // The variance of a randomization is taken to fall as its size to a power between these. Small sizes often show
    // a lower one, which does not last.
    private const double UsualRate = 1.5, FastestRate = 2.5;

    // A size is measured while its pilot costs at most this share of the run.
    private const double ShareOfPilots = 1.0 / 16;

    // In the unit of the model's cost: a randomization takes up to about a second, so that it can be saved and shared.
    private const double MostWork = 1L << 33;

    // Narrower components lose the digits of their feet's densities.
    private const double NarrowestOfLines = 1e-3;

    private readonly QuasiPilot pilot =
        new(context, job with { Stream = Streams.QuasiPilot + job.Stream, Events = [] }, pilotPoints);

    private double Target => rule.TargetCov ?? 1.0 / rule.Limit;

    /// <summary>The number of pilot points that suits a run which would otherwise take so many samples.</summary>
    public static int PilotPoints(double samples) =>
        1 << BitOperations.Log2((uint)Math.Clamp(samples / 4096, 512, 8192));

    /// <summary>A plan with lines that suit most models, if its density allows any.</summary>
    public static QuasiPlan WithLines(QuasiPlan plan, double logPf)
    {
        double beta = -StandardNormal.QuantileOfLog(Math.Min(logPf, Math.Log(0.5)));
        return plan with
        {
            Spacing = HasNarrow(plan.Density) ? 0 : FirstSpacing,
            Reach = Math.Ceiling(Math.Sqrt(beta * beta + BeyondBeta * BeyondBeta)),
        };
    }

    /// <summary>The best of some lines, each with a density; with mayOmitLines, perhaps the points alone.</summary>
    /// <param name="densities">From <see cref="QuasiPlan.Stratified"/>. The directions are tried on the first.</param>
    /// <param name="directions">Unit vectors.</param>
    /// <param name="logPf">A guess.</param>
    /// <param name="mayOmitLines">Whether the points alone may win.</param>
    public QuasiTrial Lines(Mixture[] densities, double[][] directions, double logPf, bool mayOmitLines)
    {
        QuasiPlan Plan(Mixture density, double[] direction) => WithLines(First(density, direction), logPf);

        QuasiTrial best = Best(pilot.FitAndTry([.. directions.Select(direction => Plan(densities[0], direction))]));
        best = Best([best, .. pilot.FitAndTry([.. densities[1..].Select(each => Plan(each, best.Plan.Direction))])]);
        if (!best.Plan.HasLines || !double.IsFinite(best.Variance))
        {
            return best;
        }

        best = pilot.Try(best.Plan with { Spacing = SpacingFor(best) });
        QuasiTrial alone = mayOmitLines ? pilot.Try(best.Plan with { Spacing = 0, Controls = [] }) : best;
        return BonusOfLines * Forecast(alone) * alone.Cost < Forecast(best) * best.Cost ? alone : best;
    }

    /// <summary>The points alone.</summary>
    public QuasiTrial Points(Mixture density, double[] direction) => pilot.Try(First(density, direction));

    /// <summary>
    /// Larger randomizations need fewer points, but the COV cannot be claimed with fewer than
    /// <see cref="QuasiStage.UnseenFailures"/> demands. So they are no larger than that needs: the rest of the points
    /// are better spent on more of them, which makes the error well known.
    /// </summary>
    /// <returns>The plan, and the work that it is expected to take.</returns>
    public (QuasiPlan Plan, double Work) Sized(QuasiTrial trial)
    {
        double largest = Math.Min(MostWork / trial.Cost, 1 << Sobol.IndexBits);
        largest = Math.Min(largest, (double)rule.Limit / QuasiStage.FewestRandomizations);
        if (rule.TargetCov is null || !double.IsFinite(trial.Variance))
        {
            double size = rule.TargetCov is null ? largest : Math.Min(largest, trial.Plan.Size);
            return (trial.Plan.Sized(size), double.PositiveInfinity);
        }

        (QuasiTrial start, double fewest, double rate) = (trial, FewestPoints(trial), UsualRate);
        while (trial.Plan.Size > trial.Plan.LeastSize && (Needed(trial) < fewest || trial.Plan.Size > largest))
        {
            trial = pilot.Try(trial.Plan.Sized(trial.Plan.Size / 2));
        }

        while (trial.Plan.Size >= start.Plan.Size && 2.0 * trial.Plan.Size <= largest && !context.MustStop)
        {
            QuasiTrial next = trial with
            {
                Plan = trial.Plan.Sized(2.0 * trial.Plan.Size),
                Variance = trial.Variance / Math.Pow(2, rate),
            };
            double inPilot = (double)QuasiPilot.FewestRandomizations * next.Plan.Size;
            if (inPilot <= ShareOfPilots * Math.Min(Forecast(next), rule.Limit) && inPilot * next.Cost <= MostWork)
            {
                next = pilot.Try(next.Plan);
                double doublings = Math.Log2(next.Plan.Size / start.Plan.Size);
                rate = Math.Clamp(Math.Log2(start.Variance / next.Variance) / doublings, UsualRate, FastestRate);
            }

            // A size that is too large costs more than one that is too small, so the last doubling is left out.
            if (!(Needed(next) >= Math.Max(fewest / 2, 1.5 * QuasiStage.FewestRandomizations * next.Plan.Size)))
            {
                break;
            }

            trial = next;
        }

        double points = Math.Max(Needed(trial), (double)QuasiStage.FewestRandomizations * trial.Plan.Size);
        return (trial.Plan, Math.Max(points, fewest) * trial.Cost);
    }

    private static bool HasNarrow(Mixture density) => Array.Exists(density.Components, component =>
        component.Scale.Concat(component.Axes.Select(axis => axis.Factor)).Any(scale => scale < NarrowestOfLines));

    private QuasiPlan First(Mixture density, double[] direction) =>
        new QuasiPlan(density, direction).Sized((double)pilot.Points / QuasiPilot.FewestRandomizations);

    private QuasiTrial Best(QuasiTrial[] trials) => trials.MinBy(trial => (float)(Forecast(trial) * trial.Cost))!;

    /// <summary>The points that a trial's own size would take.</summary>
    private double Needed(QuasiTrial trial) => trial.Plan.Size * trial.Variance / (Target * Target);

    /// <summary>Roughly the points that the best size would take.</summary>
    private double Forecast(QuasiTrial trial)
    {
        double inFewest = (double)QuasiStage.FewestRandomizations * trial.Plan.Size;
        return FewestPoints(trial) + inFewest * Math.Pow(Needed(trial) / inFewest, 1 / UsualRate);
    }

    private double FewestPoints(QuasiTrial trial) => QuasiStage.UnseenFailures * trial.SecondMoment / Target;

    /// <summary>
    /// What a scan misses is left to single points, at the cost of importance sampling. Its share is measured against
    /// a finer scan of the same lines.
    /// </summary>
    private double SpacingFor(QuasiTrial trial)
    {
        List<QuasiPlan> plans = [];
        for (double spacing = FinestSpacing; spacing <= WidestSpacing; spacing *= 2)
        {
            plans.Add(trial.Plan with { Spacing = spacing });
        }

        (double[] Integrals, double Cost)[] scans = pilot.Scan([.. plans]);
        double[] finest = scans[0].Integrals;
        double Work(int k)
        {
            double missed = finest.Zip(scans[k].Integrals, (a, b) => Math.Abs(a - b)).Sum() / finest.Sum();
            return (Forecast(trial) + missed * trial.SecondMoment / (Target * Target)) * scans[k].Cost;
        }

        return plans[Enumerable.Range(1, plans.Count - 1).MinBy(k => (float)Work(k))].Spacing;
    }
}
