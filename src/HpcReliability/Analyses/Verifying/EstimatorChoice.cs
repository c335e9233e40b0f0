using HpcReliability.Compilation;
using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Numerics;
using HpcReliability.Sampling;
using HpcReliability.Sampling.Fitting;
using HpcReliability.Sampling.Quasi;

namespace HpcReliability.Analyses.Verifying;

/// <summary>
/// Chooses between independent samples of the density that the searches found, and quasi-Monte Carlo with it: whichever
/// is expected to reach the precision sooner.
/// </summary>
internal static class EstimatorChoice
{
    // Shorter runs of independent samples end before the pilots would. The work is about a tenth of a second.
    private const double FewestSamples = 2e6, LeastWork = 2e9;

    // Below this, the density of a foot can leave the range of double precision.
    private const double SmallestLogPf = -300;

    // Of the components that are fitted anew. Those of the searches keep the rest, so all that they cover stays so.
    private const double FittedShare = 0.6;

    // Keeping their share costs the searches' components a factor of up to 5. No region may lose much more.
    private const double MostLoss = 8;

    // Many components need large randomizations. For each point of one, the pilots cost about so many samples.
    private const double SamplesOfPilots = 8000;

    // Directions with a larger cosine are one.
    private const double SameDirection = 0.99999;

    /// <summary>Whether quasi-Monte Carlo may repay its pilots, against samples of some relative variance.</summary>
    public static bool IsLong(CompiledModel model, StopRule rule, double variance) =>
        rule.TargetCov is { } cov && !model.IsBlackBox && model.Dimension > 0
        && Math.Min(variance / (cov * cov), rule.Limit) is >= FewestSamples and var samples
        && samples * model.Cost >= LeastWork;

    /// <summary>The stages that a job may have been saved as.</summary>
    public static Stage[] Possible(SamplingJob job) =>
        [new WeightedStage(job), new QuasiStage(job, new QuasiPlan(Mixture.Standard, []))];

    /// <param name="context">The run.</param>
    /// <param name="job">The independent samples.</param>
    /// <param name="rule">When to stop.</param>
    /// <param name="form">The design points.</param>
    /// <param name="found">What the searches know.</param>
    public static Stage For(RunContext context, SamplingJob job, StopRule rule, FormResult form, SearchResult found)
    {
        double variance = found.RelativeVariance;
        Stage[] possible = Possible(job);
        Stage? saved = Array.Find(possible, stage => context.Checkpoint?.Keeps(stage) == true);
        double samples = variance / (rule.TargetCov * rule.TargetCov) ?? 0;
        bool isOpen = saved is not WeightedStage && IsLong(job.Model, rule, variance) && !context.MustStop;
        return isOpen && Quasi(context, job, rule, form, found, samples) is var (plan, work)
            && work < samples * (job.Model.Cost + job.Density.Cost)
            ? new QuasiStage(job, plan)
            : saved ?? possible[0];
    }

    private static (QuasiPlan Plan, double Work)? Quasi(
        RunContext context, SamplingJob job, StopRule rule, FormResult form, SearchResult found, double samples)
    {
        SamplingJob drawing = job with { Stream = Streams.QuasiFit + job.Stream, Events = [] };
        WeightedParticles failures = Pilot.Run(context, drawing, DensitySearch.PilotFailures(job.Model, 1)).Failures;
        if (!(failures.LogProbability > SmallestLogPf) || context.MustStop)
        {
            return null;
        }

        // Only normal components have lines, so those that are fitted must stand in for any others.
        WeightedParticles[] known =
            job.Density.IsNormal ? [] : [failures, found.Known, .. found.Branches.Select(branch => branch.Failures)];
        Mixture[] densities = [.. Candidates(job.Density, form, failures).Where(density =>
            SamplesOfPilots * new QuasiPlan(density, []).LeastSize <= samples
            && Array.TrueForAll(known, each => MeanWeight(each, density) <= MostLoss * MeanWeight(each, job.Density)))];
        if (densities.Length == 0)
        {
            return null;
        }

        var search = new QuasiSearch(context, job, rule, QuasiSearch.PilotPoints(samples));
        QuasiTrial trial = search.Lines(densities, Directions(form, failures), failures.LogProbability, true);
        return double.IsFinite(trial.Variance) ? search.Sized(trial) : null;

        double MeanWeight(WeightedParticles particles, Mixture density) =>
            Vectors.Dot(particles.Weights, particles.RelativeWeights(density, failures.LogProbability));
    }

    /// <summary>The searches stop at a density that suits independent samples. These may suit lines better.</summary>
    private static IEnumerable<Mixture> Candidates(Mixture found, FormResult form, WeightedParticles failures)
    {
        List<Gaussian> clusters = MixtureFit.Grow(Densities.OnDesignPoints(form), failures);
        clusters = MixtureFit.EmStep(MixtureFit.EmStep(clusters, failures), failures);
        double logUnit = Math.Round(failures.LogProbability);
        Mixture With(List<Gaussian> fitted) => QuasiPlan.Stratified(
            [
                .. fitted.Count == 0 ? [] : MixtureFit.Components(fitted, FittedShare / (1 - FittedShare)),
                .. found.Components,
            ],
            logUnit);

        yield return With(clusters);
        if (clusters.Count > 1)
        {
            yield return With(MixtureFit.One(failures));
        }

        if (found.IsNormal)
        {
            yield return With([]);
        }
    }

    /// <summary>
    /// To the nearest design point; to the mean of the failures, which is also the mean normal of the failure surface;
    /// across all the design points' planes; and along the weightiest variable, which crosses no switch of the others.
    /// </summary>
    private static double[][] Directions(FormResult form, WeightedParticles failures)
    {
        int dimension = failures.Points[0].Length;
        double[] mean = new double[dimension], across = new double[dimension];
        for (int p = 0; p < failures.Count; p++)
        {
            Vectors.AddScaled(mean, failures.Weights[p], failures.Points[p]);
        }

        foreach (DesignPoint point in form.DesignPoints)
        {
            double[] alpha = [.. point.Alpha];
            double weight = Math.Exp((form.Beta!.Value * form.Beta.Value - point.Beta * point.Beta) / 4);
            Vectors.AddScaled(across, Gaussian.OnGrid(Vectors.Dot(across, alpha)) < 0 ? -weight : weight, alpha);
        }

        double[] axis = new double[dimension];
        axis[Enumerable.Range(0, dimension).MaxBy(i => Gaussian.OnGrid(Math.Abs(mean[i])))] = 1;
        double[][] all = [.. form.DesignPoints.Take(1).Select(point => point.Alpha.ToArray()), mean, across, axis];
        List<double[]> directions = [];
        foreach (double[] each in all)
        {
            if (QuasiPlan.Rounded(each) is { } unit
                && !directions.Exists(other => Math.Abs(Vectors.Dot(other, unit)) > SameDirection))
            {
                directions.Add(unit);
            }
        }

        return [.. directions];
    }
}
