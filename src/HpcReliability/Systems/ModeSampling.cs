using HpcReliability.Compilation;
using HpcReliability.Distributions;
using HpcReliability.Sampling;
using HpcReliability.Verifying;

namespace HpcReliability.Systems;

/// <summary>A mode's sampled Pf, M and a, and the number of failures of equal weight that they are worth.</summary>
internal sealed record SampledMode(SampledValue Pf, SampledValue? M, SampledValue? A, double EffectiveFailures);

/// <summary>Counts each mode's failures, and in a series those that no earlier mode shares.</summary>
internal static class ModeSampling
{
    private const double FewestFailures = 10;

    /// <summary>A mode with less than this part of an even share of Pf gets too few of the system's samples.</summary>
    private const double RareShare = 0.1;

    /// <summary>Verifies a series system, and counts its modes in the same pass.</summary>
    public static (Verification System, SampledMode?[] Modes) InSeries(
        RunContext context, CompiledModel model, ModeFunction[] modes, LinearMode?[] planes)
    {
        var (counted, events) = WithEvents(model, modes);
        Verification system = Verifier.Verify(context, counted, events: events);
        var sampled = new SampledMode?[modes.Length];
        for (int i = 0; i < modes.Length && system.EventSums is { } sums; i++)
        {
            sampled[i] = Read(sums, i);
        }

        int[] rare = system.Estimate.Failures > 0 ? RareModes(planes, system.Form) : [];
        foreach (var (i, other) in AroundDesignPoints(context, counted, events, planes, rare, system))
        {
            sampled[i] = other.EffectiveFailures < sampled[i]?.EffectiveFailures ? sampled[i] : other;
        }

        // No mode comes before the first, so its share is certain.
        sampled[0] = sampled[0] is { } leading ? leading with { A = new(1, new Interval(1, 1)) } : null;
        return (system, sampled);
    }

    /// <summary>
    /// Verifies any other system. Its samples lie where several modes fail at once, so the modes get a pass of their
    /// own.
    /// </summary>
    public static (Verification System, SampledMode?[] Modes) Apart(
        RunContext context, CompiledModel model, ModeFunction[] modes, LinearMode?[] planes)
    {
        Verification system = Verifier.Verify(context, model);
        var (counted, events) = WithEvents(model, modes);
        int[] known = [.. Enumerable.Range(0, planes.Length).Where(i => planes[i] is { Pf: > 1e-300 })];
        var sampled = new SampledMode?[modes.Length];
        foreach (var (i, mode) in AroundDesignPoints(context, counted, events, planes, known, system))
        {
            sampled[i] = mode with { M = null, A = null };
        }

        return (system, sampled);
    }

    /// <summary>One pass that some modes share. Those with too few failures are left out of the answer.</summary>
    private static IEnumerable<(int Index, SampledMode Mode)> AroundDesignPoints(
        RunContext context, CompiledModel counted, int[] events, LinearMode?[] planes, int[] chosen,
        Verification system)
    {
        long samples = (long)Math.Min(system.Estimate.Samples, 10 / Math.Pow(context.Options.TargetCov, 2));
        if (chosen.Length == 0 || samples == 0 || context.MustStop)
        {
            yield break;
        }

        Mixture density = Around(chosen.Select(i => planes[i]!));
        var job = new SamplingJob(counted, density, context.Options.Seed, Streams.RareModes)
        {
            Events = [.. chosen.SelectMany(i => events[(2 * i)..(2 * i + 2)])],
        };
        var sums = new EventSums(Sampler.Run(context, job, new StopRule(null, samples)));
        foreach (var (k, i) in chosen.Index())
        {
            if (Read(sums, k) is { } mode)
            {
                yield return (i, mode);
            }
        }
    }

    /// <summary>Two events for each mode, which are 0 when they occur: it fails, and it is the first to fail.</summary>
    private static (CompiledModel Model, int[] Events) WithEvents(CompiledModel model, ModeFunction[] modes)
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

    /// <summary>
    /// The modes that hardly count for the system, so that its samples are not drawn where they fail.
    /// </summary>
    private static int[] RareModes(LinearMode?[] planes, FormResult system)
    {
        double evenShare = planes.Sum(plane => plane?.Pf ?? 0) / planes.Length;
        return [.. Enumerable.Range(0, planes.Length).Where(i => planes[i] is { Pf: > 1e-300 } plane
            && (plane.Pf < RareShare * evenShare
                || !system.DesignPoints.Any(point => plane.CosineWith(point.Alpha) > 0.999)))];
    }

    /// <summary>
    /// The same number of samples for each mode, with a unit of weight midway between their probabilities.
    /// </summary>
    private static Mixture Around(IEnumerable<LinearMode> planes)
    {
        Component[] components =
            [.. planes.SelectMany(plane => plane.Beta <= 0 ? [Component.Standard(1)] : plane.Centres.Select(centre =>
                new Component(1.0 / plane.Centres.Length, plane.Inputs, centre, [.. centre.Select(_ => 1.0)], [])))];
        double[] logs = [.. planes.Select(plane => StandardNormal.LogCdf(-plane.Beta))];
        return new Mixture(components, (logs.Min() + logs.Max()) / 2);
    }

    private static SampledMode? Read(EventSums sums, int mode)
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
