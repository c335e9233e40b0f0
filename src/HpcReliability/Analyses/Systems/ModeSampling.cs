using HpcReliability.Analyses.Verifying;
using HpcReliability.Compilation;
using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Numerics;

namespace HpcReliability.Analyses.Systems;

/// <summary>Chooses the samples in which the modes' events are counted.</summary>
internal static class ModeSampling
{
    /// <summary>A mode with less than this part of an even share of Pf gets too few of the system's samples.</summary>
    private const double RareShare = 0.1;

    /// <summary>The cosine from which a mode's design point is taken to be one of the system's.</summary>
    private const double SameDirection = 0.999;

    /// <summary>Verifies a series system, and counts its modes in the same pass.</summary>
    public static (Verification System, SampledMode?[] Modes) InSeries(
        RunContext context, CompiledModel model, ModeFunction[] modes, LinearMode?[] planes)
    {
        var (counted, events) = ModeEvents.Add(model, modes);
        Verification system = Verifier.Verify(context, counted, events: events);
        var sampled = new SampledMode?[modes.Length];
        for (int i = 0; i < modes.Length && system.EventSums is { } sums; i++)
        {
            sampled[i] = ModeEvents.Read(sums, i);
        }

        int[] rare = system.Estimate.Failures > 0 ? RareModes(planes, system.Form) : [];
        foreach (var (i, other) in AroundDesignPoints(context, counted, events, planes, rare, system))
        {
            sampled[i] = other.EffectiveFailures < sampled[i]?.EffectiveFailures ? sampled[i] : other;
        }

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
        var (counted, events) = ModeEvents.Add(model, modes);
        int[] known = [.. Enumerable.Range(0, planes.Length).Where(i => planes[i] is { CanBeSampled: true })];
        var sampled = new SampledMode?[modes.Length];
        foreach (var (i, mode) in AroundDesignPoints(context, counted, events, planes, known, system))
        {
            sampled[i] = mode;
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
            if (ModeEvents.Read(sums, k) is { } mode)
            {
                yield return (i, mode);
            }
        }
    }

    /// <summary>
    /// The modes that hardly count for the system, so that its samples are not drawn where they fail.
    /// </summary>
    private static int[] RareModes(LinearMode?[] planes, FormResult system)
    {
        double evenShare = planes.Sum(plane => plane?.Pf ?? 0) / planes.Length;
        return [.. Enumerable.Range(0, planes.Length).Where(i => planes[i] is { CanBeSampled: true } plane
            && (plane.Pf < RareShare * evenShare
                || (system.Unlisted is null
                    && !system.DesignPoints.Any(point => plane.CosineWith(point.Alpha) > SameDirection))))];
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
}
