using HpcReliability.Compilation;
using HpcReliability.Execution;

namespace HpcReliability.Analyses.Systems;

/// <summary>A mode's sampled Pf, M and a, and the number of failures of equal weight that they are worth.</summary>
internal sealed record SampledMode(SampledValue Pf, SampledValue M, SampledValue A, double EffectiveFailures);

/// <summary>Counts each mode's failures, and those of them that no earlier mode shares.</summary>
internal static class ModeEvents
{
    private const double FewestFailures = 10;

    /// <summary>Two events for each mode, which are 0 when they occur: it fails, and it is the first to fail.</summary>
    public static (CompiledModel Model, int[] Events) Add(CompiledModel model, ModeFunction[] modes)
    {
        Graph graph = model.Graph.Copy();
        List<int> events = [];
        Node earlierFailures = 0;
        foreach (ModeFunction mode in modes)
        {
            // Either drops a NaN beside 0, so that an undefined mode counts as it does for the system.
            Node fails = (graph.NodeAt(mode.Node) <= 0).Indicator;
            Node survives = model.Undefined == UndefinedSamples.Fails
                ? -Node.Either(fails - 1, 0)
                : 1 + Node.Either(-fails, 0);
            events.AddRange([survives.Id, (survives + earlierFailures).Id]);
            earlierFailures += 1 - survives;
        }

        return (model with { Graph = graph }, [.. events]);
    }

    /// <summary>What the sums say of the mode with this place among their events; null if too little.</summary>
    public static SampledMode? Read(EventSums sums, int mode)
    {
        int all = 2 * mode, first = all + 1;
        double effective = sums.EffectiveCount(all);
        if (!(effective >= FewestFailures && double.IsFinite(effective)))
        {
            return null;
        }

        // The first failures are among all failures, so the ratio's variance needs no further sum.
        double a = Math.Min(sums.Weights(first) / sums.Weights(all), 1);
        double firstSquares = Math.Min(sums.Squares(first) / sums.Squares(all), 1);
        Interval ratio =
            Score(a, ((1 - a) * (1 - a) * firstSquares + a * a * (1 - firstSquares)) / effective, effective);
        SampledValue pf = Probability(all);
        SampledValue m = sums.EffectiveCount(first) >= FewestFailures
            ? Probability(first)
            : new(a * pf.Value, new Interval(ratio.Lower * pf.Ci95.Lower, ratio.Upper * pf.Ci95.Upper));
        return new SampledMode(pf, m, new SampledValue(a, ratio), effective);

        SampledValue Probability(int index)
        {
            double value = Math.Min(sums.Probability(index), 1);
            double spread = Math.Exp(SampledValue.Quantile95 * sums.Cov(index));
            return new SampledValue(value, new Interval(value / spread, Math.Min(value * spread, 1)));
        }
    }

    /// <summary>
    /// Wilson's interval for the number of trials that would give this variance, but no more than the effective
    /// failures: near 0 and 1 the variance rests on a few samples, and the heavier ones may all be missing.
    /// </summary>
    private static Interval Score(double share, double variance, double effectiveFailures)
    {
        double trials = share * (1 - share) / variance;
        trials = trials > 0 ? Math.Min(trials, effectiveFailures) : effectiveFailures;
        double pull = SampledValue.Quantile95 * SampledValue.Quantile95 / trials;
        double centre = (share + pull / 2) / (1 + pull);
        double halfWidth = Math.Sqrt(pull * (share * (1 - share) + pull / 4)) / (1 + pull);
        return new Interval(Math.Clamp(centre - halfWidth, 0, share), Math.Clamp(centre + halfWidth, share, 1));
    }
}
