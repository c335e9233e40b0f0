using HpcReliability.Compilation;
using HpcReliability.LinearAlgebra;

namespace HpcReliability.Sampling.Fitting;

/// <summary>A density, and what its pilot run promises.</summary>
/// <param name="Density">With its defences.</param>
/// <param name="Bells">The fitted components in it.</param>
/// <param name="Failures">Those of its pilot run.</param>
/// <param name="RelativeVariance">Of one sample.</param>
/// <param name="IsTame">Whether the variance rests on many samples.</param>
/// <param name="Work">Variance times the cost of a sample, which is what decides the time to an answer.</param>
internal sealed record Trial(Mixture Density, List<Bell> Bells, Cloud Failures, double RelativeVariance, bool IsTame, double Work);

/// <summary>
/// Improves a density by rounds of pilot run and fit (the cross-entropy method). It tries the components that it is
/// given, then one broad component, which suits a ring-shaped region, and then ever more components. Where even those
/// are too few, a wide one around the origin may be the best.
/// </summary>
/// <param name="context">The run.</param>
/// <param name="model">The model.</param>
/// <param name="anchors">These stay in the density whatever the fit says.</param>
/// <param name="known">Failures found by other means, which the density must cover too.</param>
/// <param name="effort">1, or more for a further attempt; it also picks the streams.</param>
internal sealed class DensitySearch(RunContext context, CompiledModel model, List<Bell> anchors, Cloud known, int effort)
{
    private const int RoundsOfOne = 4, RoundsOfMany = 6, RoundsOfPolish = 4, MostDimensionsAroundOrigin = 40;
    private const double WorthPolishing = 1000, WorkOfPolish = 4e9;
    private uint stream = Streams.Pilot + 0x100 * (uint)effort;
    private Trial? best;

    /// <summary>The best guess of log Pf so far.</summary>
    public double LogProbability { get; private set; } = known.LogProbability;

    /// <summary>Within a small factor of what a plane at that distance costs; more dimensions get more room.</summary>
    private bool IsDone => context.MustStop || (best is { IsTame: true }
        && best.RelativeVariance < (3 + 3 * Math.Sqrt(Math.Max(-2 * LogProbability, 0))) * (model.Dimension > 12 ? 2 : 1));

    /// <summary>How many failures a pilot run collects: enough to fit a covariance, within a few tens of megabytes.</summary>
    public static int PilotFailures(CompiledModel model, int effort) =>
        effort * (model.IsBlackBox ? 200 + 10 * model.Dimension : Math.Min(3000 + 40 * model.Dimension, 2_000_000 / Math.Max(model.Dimension, 1)));

    /// <param name="start">The components to try first; there may be none if failures are known.</param>
    /// <param name="curved">Gives those to try next, if there are any.</param>
    public Trial Run(List<Bell> start, Func<List<Bell>>? curved = null)
    {
        bool startFits = start.Count > 0 && MixtureFit.Uncovered(start, known) < 0.2;
        if (startFits)
        {
            Try(MixtureFit.Grow(start, known));
        }

        if (!IsDone && curved?.Invoke() is [_, ..] shaped && MixtureFit.Uncovered(shaped, known) < 0.5)
        {
            Refine(Try(shaped), RoundsOfOne, grow: false);
        }

        if (known.Count > 0 && (best is null || !IsDone))
        {
            Refine(Try(MixtureFit.One(known)), RoundsOfOne, grow: false);
        }

        if (!IsDone)
        {
            Cloud failures = Cloud.Pool(known with { LogProbability = 0 }, best!.Failures with { LogProbability = 0 }) with { LogProbability = LogProbability };
            Refine(Try(MixtureFit.Move(MixtureFit.Grow(start, failures), failures)), RoundsOfMany, grow: true);
        }

        if (!IsDone && model.Dimension <= MostDimensionsAroundOrigin)
        {
            Try([Densities.AroundOrigin(model.Dimension, LogProbability)]);
        }

        return Polished(best!);
    }

    /// <summary>
    /// Where the variance stays high, a short pilot has few effective failures, and the noise of the fit makes it higher
    /// still. Long pilots cost a small part of the run that follows. Their trials compete only with each other.
    /// </summary>
    private Trial Polished(Trial trial)
    {
        if (model.IsBlackBox || IsDone || trial.RelativeVariance < WorthPolishing)
        {
            return trial;
        }

        best = null;
        for (int round = 0; round < RoundsOfPolish && trial.Failures.Count > 0 && !IsDone; round++)
        {
            double affordable = effort * WorkOfPolish / (model.Cost + trial.Density.Cost);
            int samples = (int)Bell.Rounded(Math.Min(trial.RelativeVariance * PilotFailures(model, effort), affordable));
            trial = Try(round == 0 ? trial.Bells : MixtureFit.Move(trial.Bells, trial.Failures), samples);
        }

        return best ?? trial;
    }

    private void Refine(Trial trial, int rounds, bool grow)
    {
        double lowest = trial.Work;
        for (int round = 1, stalled = 0; round < rounds && stalled < 2 && trial.Failures.Count > 0 && !IsDone; round++)
        {
            List<Bell> bells = MixtureFit.Move(grow ? MixtureFit.Grow(trial.Bells, trial.Failures) : trial.Bells, trial.Failures);
            trial = Try(grow ? MixtureFit.Grow(bells, known with { LogProbability = LogProbability }) : bells);
            stalled += trial.Work < 0.7 * lowest ? 0 : 1;
            lowest = Math.Min(lowest, trial.Work);
        }
    }

    private Trial Try(List<Bell> bells, int? samples = null)
    {
        Mixture density = Densities.Defended(bells, anchors, model.Dimension, LogProbability);
        var job = new SamplingJob(model, density, context.Options.Seed, stream++);
        Pilot pilot = samples is { } count
            ? Pilot.RunLong(context, job, PilotFailures(model, effort), count, LogProbability)
            : Pilot.Run(context, job, PilotFailures(model, effort));
        Cloud failures = pilot.Failures;
        bool isTame = failures.Count > 0 && pilot.FailuresBehindVariance >= Math.Min(40, failures.Count / 20.0);

        // A pilot cannot see a region that its density misses, so it errs low; but the known failures can see it.
        double atKnown = Vectors.Dot(known.Weights, HostDensity.RelativeWeights(density, known, Math.Max(LogProbability, failures.LogProbability)));
        double variance = Math.Max(pilot.RelativeVariance, atKnown / 2);
        LogProbability = (isTame && atKnown < 4 * pilot.RelativeVariance) || failures.LogProbability > LogProbability ? failures.LogProbability : LogProbability;

        double cost = model.IsBlackBox ? 1 : model.Cost + density.Cost;
        var trial = new Trial(density, bells, failures, variance, isTame, variance * cost * (isTame ? 1 : 3));
        best = best is null || trial.Work < best.Work ? trial : best;
        return trial;
    }
}
