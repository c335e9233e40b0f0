using HpcReliability.Analyses.Verifying;
using HpcReliability.Compilation;
using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Numerics;
using HpcReliability.Sampling;

namespace HpcReliability.Analyses.Costly;

/// <summary>
/// Verifies a model in a few hundred calls: learn a surrogate, probe far out for what it has missed, settle FORM, and
/// then sample it and correct that by fresh true calls. If those show it to be poor, it learns them and starts again.
/// </summary>
internal sealed class CostlyVerifier
{
    private const int MostAttempts = 3;

    // Calls that the correction needs at the least, and that learning leaves for it, the probes and FORM.
    private const int FewestCorrecting = 45, AfterLearning = 110;

    // The most and the least that learning may take of a budget that is too small for those.
    private const double MostLearningShare = 0.55, LeastLearningShare = 0.3;

    // Learning again pays if it may save this many calls of the correction.
    private const int WorthRelearning = 150;

    // The pool's COV as a share of the target, and the first batch's standard error as a share of what is left.
    private const double PoolShare = 0.25, FirstShare = 0.8;

    // Limits on the pool: samples times COV squared, samples, and operations, which are some seconds.
    private const double MostRelativeVariance = 1000, MostSamples = 4e6, MostWork = 1e11;

    // Crude sampling is chosen if it is expected to take at most this share of the calls that are left.
    private const double CrudeShare = 0.7;

    // Later densities keep samples around so many design points. Inputs are sought beyond the calls so many times.
    private const int MostWatched = 12, MostExcursions = 3;

    // With no failure known, probes are made for these values of beta.
    private static readonly double[] BlindBetas = [4, 8];

    private readonly RunContext context;
    private readonly FormResult? given;
    private readonly int models;
    private readonly TrueModel truth;
    private readonly Surrogate surrogate;
    private readonly Survey survey;
    private readonly Draws draws;
    private readonly Learner learner;
    private readonly FarProbes probes;
    private readonly IsolatedFailures isolated;
    private readonly CostlyReport report;
    private readonly double target;
    private readonly long budget;

    public CostlyVerifier(RunContext context, CompiledModel model, FormResult? given, int models)
    {
        (this.context, this.given, this.models, target) = (context, given, models, context.Options.TargetCov);
        truth = new TrueModel(context, model);
        (surrogate, survey, draws) = (new Surrogate(truth), new Survey(context), new Draws(context, truth.Dimension));
        (learner, budget) = (new Learner(truth, surrogate, survey, draws, target), truth.Left);
        (probes, isolated) = (new FarProbes(truth, surrogate, draws), new IsolatedFailures(truth, surrogate, draws));
        report = new CostlyReport(context, truth, surrogate);
    }

    // What learning leaves. A large budget is of no use to it, so beyond the limit this changes no call.
    private long Reserve => (long)Math.Min(
        Math.Max(AfterLearning, (1 - MostLearningShare) * budget), (1 - LeastLearningShare) * budget);

    public Verification Run()
    {
        IEnumerable<double[]> known = given?.DesignPoints.Select(point => point.U.ToArray()) ?? [];
        int first = (int)Math.Min(budget - Reserve, Learner.MostCalls);
        surrogate.Learn(truth.At(learner.FirstPoints().Concat(known).Take(first)));
        if (surrogate.Known.Count == 0)
        {
            return report.Of(null, null) with { Form = given ?? new() };
        }

        Pool pool = WithRareInputs(learner.Run(Reserve));
        pool = Probed(learner.Explore(pool, Reserve) ? learner.Run(Reserve, calmRounds: 1) : pool);
        (FormResult form, SormResult sorm) = Approximations();
        learner.Watched.AddRange(form.DesignPoints.Take(MostWatched).Select(point => point.U.ToArray()));
        Verification result = IsCrudeAffordable(pool.Pf) ? Crude() : Corrected();
        return CostlyReport.WithForm(context, result, form, sorm);
    }

    private Pool WithRareInputs(Pool pool)
    {
        var excursions = new Excursions(truth, surrogate, survey);
        for (int round = 0; round < MostExcursions; round++)
        {
            List<double[]> points = excursions.Find(StandardNormal.Cdf(-BetasOf(pool)[^1]));
            report.LacksProbes |= points is not [] && truth.Left < points.Count + FewestCorrecting;
            if (points is [] || report.LacksProbes)
            {
                break;
            }

            surrogate.Learn(truth.At(points));
            learner.Watched.AddRange(points.Take(MostWatched));
            learner.Resurvey(1);
            pool = learner.Run(Reserve, calmRounds: 1);
        }

        return pool;
    }

    private double[] BetasOf(Pool pool) => pool.Pf > 0 && surrogate.Known.Any(call => call.Fails)
        ? [-StandardNormal.Quantile(Math.Min(pool.Pf, 0.5))]
        : BlindBetas;

    private Pool Probed(Pool pool)
    {
        foreach (double beta in BetasOf(pool))
        {
            if (truth.Left < probes.Count + FewestCorrecting)
            {
                report.LacksProbes = true;
            }
            else if (probes.Run(beta, learner.Centres.MinBy(u => Vectors.Norm(u))!))
            {
                return learner.Run(Math.Min(Reserve, AfterLearning));
            }
        }

        return pool;
    }

    // A design has found its points on g itself, and needs them replaced only by a nearer one.
    private (FormResult Form, SormResult Sorm) Approximations()
    {
        const double Nearer = 0.02;
        (FormResult form, SormResult sorm) = surrogate.Known.Any(call => call.Fails)
            ? new SurrogateForm(truth, surrogate).Solve(learner.Centres, Math.Min(FewestCorrecting, budget / 3))
            : (new FormResult(), new SormResult());
        return given?.Beta is not { } beta || Math.Abs(form.Beta ?? beta) < Math.Abs(beta) - Nearer ? (form, sorm)
            : (given, Math.Abs(beta - form.Beta ?? 1) < Nearer ? sorm : new SormResult());
    }

    private bool IsCrudeAffordable(double pf) => context.Options.Samples is null
        && Math.Max((1 - pf) / (target * target), StopRule.FewestFailures) / pf <= CrudeShare * truth.Left / models;

    private Verification Crude()
    {
        var job = new SamplingJob(truth.Model, Mixture.Standard, context.Options.Seed, Streams.Estimate);
        SamplingRun run = Sampler.Run(context, job, StopRule.Of(context.Options, truth.Model));
        (Estimate estimate, var findings) = (Estimates.Of(run, Method.Crude), new Findings { AreOfVerify = true });
        SamplingFindings.Report(findings, context, run, estimate);
        return new Verification { Estimate = estimate, Status = findings.Status, Warnings = findings.Warnings };
    }

    private Verification Corrected()
    {
        for (int attempt = 1; ; attempt++)
        {
            learner.Run(Math.Min(truth.Left, Math.Max(Reserve, 2 * truth.Left / 3)), calmRounds: attempt == 1 ? 1 : 2);
            Pool pool = FinalPool();
            if (!(pool.Pf > Estimates.SmallestPf) || !surrogate.Known.Any(call => call.Fails))
            {
                return report.Of(null, null);
            }

            report.Surveyed = learner.Surveyed;
            var correction = new Correction(truth, pool, draws);
            if (Correct(pool, correction, mayRelearn: attempt < MostAttempts))
            {
                report.Isolated = isolated.InSurrogate(BetasOf(pool)[0]) ?? isolated.AmongCalls(probes.Surprises);
                return report.Of(pool, correction);
            }

            surrogate.Learn(correction.Calls);
        }
    }

    private Pool FinalPool()
    {
        double most = Math.Min(MostRelativeVariance / (target * target), MostSamples);
        most = Math.Min(most, MostWork / surrogate.Cost);
        learner.Resurvey(1);
        Pool pool = learner.NewPool().Grow();
        while (pool.Cov > PoolShare * target && pool.Count < most && !context.MustStop)
        {
            pool.Grow();
        }

        return pool;
    }

    // False if the calls are better spent on learning.
    private bool Correct(Pool pool, Correction correction, bool mayRelearn)
    {
        AnalysisOptions options = context.Options;
        long limit = Math.Min(options.Samples ?? int.MaxValue, options.MaxSamples ?? int.MaxValue);

        // If the pool alone misses the target, the correction need only be as good as the pool.
        double allowed = pool.Cov < target ? Math.Sqrt(target * target - pool.Cov * pool.Cov) : pool.Cov;
        allowed = Math.Max(allowed, target / 3);
        double wanted = options.Samples ?? Math.Max(correction.CallsFor(FirstShare * allowed), FewestCorrecting);
        while (Math.Min(Math.Min(Math.Ceiling(wanted), limit) - correction.Calls.Count, truth.Left) is > 0 and var more)
        {
            correction.Extend((int)more);
            int made = correction.Calls.Count;
            double error = allowed * Math.Max(correction.Factor, CostlyReport.LeastFactor);
            if (options.Samples is not null || made == 0 || correction.StandardError <= error)
            {
                break;
            }

            double needed = correction.CallsFor(error);
            if (mayRelearn && needed - made > WorthRelearning && truth.Left > 2 * WorthRelearning
                && surrogate.Known.Count + made <= Learner.MostCalls)
            {
                return false;
            }

            wanted = Math.Clamp(needed, 1.2 * made, 1.6 * made);
        }

        return true;
    }
}
