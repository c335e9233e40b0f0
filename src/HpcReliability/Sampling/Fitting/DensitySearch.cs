using HpcReliability.Compilation;
using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Numerics;

namespace HpcReliability.Sampling.Fitting;

/// <summary>
/// Improves a density by rounds of pilot run and fit (the cross-entropy method). It tries the components that it is
/// given, then one broad component, which suits a ring-shaped region, and then ever more components. Where even those
/// are too few, a wide one around the origin may be the best.
/// </summary>
/// <param name="context">The run.</param>
/// <param name="model">The model.</param>
/// <param name="anchors">These stay in the density whatever the fit says.</param>
/// <param name="known">Failures found by other means, which the density must cover too.</param>
/// <param name="effort">How long the pilot runs are, and on which streams.</param>
internal sealed class DensitySearch(
    RunContext context, CompiledModel model, List<Gaussian> anchors, WeightedParticles known, Effort effort)
{
    private const int RoundsOfOne = 4, RoundsOfMany = 6, RoundsOfPolish = 4, RoundsOfProduct = 6;

    // With fewer coordinates, a few normal components follow any shape.
    private const int FewestDimensionsOfProduct = 4;

    // However small a region seems, its probability may be underrated.
    private const double LeastSquaredShare = 0.03;

    // A round stalls unless it cuts the work to this share: less may be the noise of a pilot's variance.
    private const double Progress = 0.7;
    private const int MostStalls = 2;

    // The more dimensions, the closer a wide density around the origin comes to crude sampling.
    private const int MostDimensionsAroundOrigin = 40;

    // At this relative variance 1% takes 1e7 samples. The work of a round is in the unit of CompiledModel.Cost.
    private const double WorthPolishing = 1000, WorkOfPolish = 4e9;

    // A pilot collects ten times the points a dimension that GaussianFit needs for axes, as unequal weights count for
    // less. Calls of a black box are dear, so it gets fewer. At effort 1 the coordinates fill at most 16 MB.
    private const int BaseFailures = 3000, FailuresPerDimension = 40, MostCoordinatesOfPilot = 2_000_000;
    private const int BaseFailuresOfBlackBox = 200, FailuresPerDimensionOfBlackBox = 10;

    // A shift to the design point of a plane gives a relative variance near 1.25 beta, and the defences add half.
    private const double GoodVariancePerBeta = 3, RoomInManyDimensions = 2;

    // Components that leave more of the known failures uncovered than this are not worth a pilot run of their own.
    private const double MostUncoveredAtStart = 0.2;

    // A variance that rests on n failures is good to about 1 / sqrt(n): 16% here. A short pilot needs one in twenty.
    private const double TameFailures = 40, FailuresPerTameFailure = 20;

    // A variance that rests on fewer is usually too low, so its trial wins only if it is better by this factor.
    private const double UntamePenalty = 3;

    // The known failures give a second, noisy estimate of the variance. It counts as far as it exceeds the pilot's by
    // the first factor. Beyond the second, the pilot has missed a region, and its Pf is too low.
    private const double NoiseAtKnown = 2, MissedRegion = 4;

    // More components than this can sit on the known failures themselves, and so seem to cover the whole region.
    private const int FewComponents = 4;

    private uint stream = Streams.Pilot + (uint)(Streams.OfAttempt * effort.Attempt);
    private DensityTrial? best;

    /// <summary>The best guess of log Pf so far.</summary>
    public double LogProbability { get; private set; } = known.LogProbability;

    /// <summary>Roughly the region's share of the Pf that is wanted. A small one may have more variance.</summary>
    public double Share { get; init; } = 1;

    /// <summary>
    /// Whether the best density has few enough components to have found the shape of the known failures.
    /// </summary>
    public bool IsPlain => best?.Gaussians.Count <= FewComponents;

    public bool IsGood =>
        best is { IsTame: true } && best.RelativeVariance * Math.Max(Share * Share, LeastSquaredShare) < GoodVariance;

    private bool IsDone => context.MustStop || IsGood;

    /// <summary>Within a small factor of what a plane at that distance costs; more dimensions get more room.</summary>
    private double GoodVariance =>
        GoodVariancePerBeta * (1 + Math.Sqrt(Math.Max(-2 * LogProbability, 0)))
        * (model.Dimension > GaussianFit.FewDimensions ? RoomInManyDimensions : 1);

    /// <summary>How many failures a pilot run collects: enough to fit a covariance, within tens of megabytes.</summary>
    public static int PilotFailures(CompiledModel model, double scale)
    {
        int fitting = MostCoordinatesOfPilot / Math.Max(model.Dimension, 1);
        int failures = model.IsBlackBox
            ? BaseFailuresOfBlackBox + FailuresPerDimensionOfBlackBox * model.Dimension
            : Math.Min(BaseFailures + FailuresPerDimension * model.Dimension, fitting);
        return (int)(scale * failures);
    }

    /// <param name="start">The components to try first; there may be none if failures are known.</param>
    /// <param name="curved">Gives those to try next, if there are any.</param>
    public DensityTrial Run(List<Gaussian> start, Func<List<Gaussian>>? curved = null)
    {
        bool startFits = start.Count > 0 && MixtureFit.Uncovered(start, known) < MostUncoveredAtStart;
        if (startFits)
        {
            Try(MixtureFit.Grow(start, known));
        }

        // In many dimensions a normal fit is slow and noisy, so the product comes first; in a few it comes last.
        bool hasMany = model.Dimension > GaussianFit.FewDimensions;
        if (!IsDone && curved?.Invoke() is [_, ..] shaped)
        {
            Refine(Try(shaped), hasMany ? 1 : RoundsOfOne, grow: false);
        }

        if (known.Count > 0 && (best is null || !IsDone))
        {
            DensityTrial one = Try(MixtureFit.One(known));
            if (hasMany)
            {
                TryProducts();
            }

            Refine(one, RoundsOfOne, grow: false);
        }

        if (!hasMany && model.Dimension >= FewestDimensionsOfProduct)
        {
            TryProducts();
        }

        // A design point's region can be so thin that neither the chains nor a pilot has met a failure.
        if (!IsDone && known.Count + best!.Failures.Count > 0)
        {
            // Both sets count the same, whatever their own estimates are.
            WeightedParticles failures = WeightedParticles.Pool(known.At(0), best.Failures.At(0)).At(LogProbability);
            Refine(Try(MixtureFit.EmStep(MixtureFit.Grow(start, failures), failures)), RoundsOfMany, grow: true);
        }

        if (!IsDone && model.Dimension <= MostDimensionsAroundOrigin)
        {
            Try([Densities.AroundOrigin(model.Dimension, LogProbability)]);
        }

        return Polished(best!);
    }

    /// <summary>
    /// Where the variance stays high, a short pilot has few effective failures, and the noise of the fit makes it
    /// higher still. Long pilots cost a small part of the run that follows. Their trials compete only with each other.
    /// </summary>
    private DensityTrial Polished(DensityTrial trial)
    {
        if (model.IsBlackBox || IsDone || !trial.Density.IsNormal || trial.RelativeVariance < WorthPolishing)
        {
            return trial;
        }

        best = null;
        for (int round = 0; round < RoundsOfPolish && trial.Failures.Count > 0 && !IsDone; round++)
        {
            double affordable = effort.Scale * WorkOfPolish / (model.Cost + trial.Density.Cost);
            double wanted = trial.RelativeVariance * PilotFailures(model, effort.Scale);
            int samples = (int)Gaussian.Rounded(Math.Min(wanted, affordable));
            trial = Try(round == 0 ? trial.Gaussians : MixtureFit.EmStep(trial.Gaussians, trial.Failures), samples);
        }

        return best ?? trial;
    }

    private void Refine(DensityTrial trial, int rounds, bool grow)
    {
        double lowest = trial.Work;
        int stalls = 0;
        for (int round = 1; round < rounds && stalls < MostStalls && trial.Failures.Count > 0 && !IsDone; round++)
        {
            List<Gaussian> gaussians = grow ? MixtureFit.Grow(trial.Gaussians, trial.Failures) : trial.Gaussians;
            gaussians = MixtureFit.EmStep(gaussians, trial.Failures);
            trial = Try(grow ? MixtureFit.Grow(gaussians, known.At(LogProbability)) : gaussians);
            stalls += trial.Work < Progress * lowest ? 0 : 1;
            lowest = Math.Min(lowest, trial.Work);
        }
    }

    private void TryProducts()
    {
        WeightedParticles failures = model.IsBlackBox ? WeightedParticles.Empty : known;
        double lowest = double.PositiveInfinity;
        int stalls = 0;
        Layering kept = Layering.None;
        for (int round = 0; round < RoundsOfProduct && stalls < MostStalls && failures.Count > 0 && !IsDone; round++)
        {
            // Each layering gets a round, and the best one the rest.
            Layering layering = round <= (int)Layering.ByExtreme ? (Layering)round : kept;
            HostComponent products = ProductFit.Of(model, failures.At(LogProbability), layering);
            DensityTrial trial = Try(Densities.Defended(products, anchors, model.Dimension, LogProbability), []);
            kept = trial.Work < lowest || kept == Layering.None ? layering : kept;
            stalls += trial.Work < Progress * lowest || round < (int)Layering.ByExtreme ? 0 : 1;
            (lowest, failures) = (Math.Min(lowest, trial.Work), trial.Failures);
        }
    }

    private DensityTrial Try(List<Gaussian> gaussians, int? samples = null) => Try(
        Densities.Defended(
            gaussians, anchors, model.Dimension, LogProbability, isLean: effort.Part < 1), gaussians, samples);

    private DensityTrial Try(Mixture density, List<Gaussian> gaussians, int? samples = null)
    {
        var job = new SamplingJob(model, density, context.Options.Seed, stream++);
        Pilot pilot = samples is { } count
            ? Pilot.RunLong(context, job, PilotFailures(model, effort.Scale), count, LogProbability)
            : Pilot.Run(context, job, PilotFailures(model, effort.Scale));
        WeightedParticles failures = pilot.Failures;
        bool isTame = failures.Count >= TameFailures
            && pilot.FailuresBehindVariance >= Math.Min(TameFailures, failures.Count / FailuresPerTameFailure);

        // A pilot cannot see a region that its density misses, so it errs low; but the known failures can see it.
        double higherEstimate = Math.Max(LogProbability, failures.LogProbability);
        double atKnown = Vectors.Dot(known.Weights, known.RelativeWeights(density, higherEstimate));
        double variance = Math.Max(pilot.RelativeVariance, atKnown / NoiseAtKnown);
        bool isFarBelow = failures.LogProbability <= known.LogProbability - Math.Log(MissedRegion);
        bool isTrusted = isTame && atKnown < MissedRegion * pilot.RelativeVariance
            && (gaussians.Count <= FewComponents || !isFarBelow);
        if (isTrusted || failures.LogProbability > LogProbability)
        {
            LogProbability = failures.LogProbability;
        }

        double cost = model.IsBlackBox ? 1 : model.Cost + density.Cost;
        double work = variance * cost * (isTame ? 1 : UntamePenalty);
        var trial = new DensityTrial(density, gaussians, failures, variance, isTame, work);
        best = best is null || trial.Work < best.Work ? trial : best;
        return trial;
    }
}
