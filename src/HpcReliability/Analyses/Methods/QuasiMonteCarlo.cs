using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Numerics;
using HpcReliability.Sampling;
using HpcReliability.Sampling.Fitting;
using HpcReliability.Sampling.Quasi;

namespace HpcReliability.Analyses.Methods;

/// <summary>Importance sampling around the design points on scrambled Sobol points, with or without lines.</summary>
internal static class QuasiMonteCarlo
{
    public static MethodResult OfPoints(MethodRun run) => Run(run, hasLines: false);

    public static MethodResult OfLines(MethodRun run) => Run(run, hasLines: true);

    private static MethodResult Run(MethodRun run, bool hasLines)
    {
        (RunContext context, FormResult form) = (run.Context, run.DesignPoints());
        if (!form.Converged || QuasiPlan.Rounded([.. form.DesignPoints[0].Alpha]) is not { } direction)
        {
            return MethodRun.ResultOf(new Estimate { Method = hasLines ? Method.QuasiLine : Method.QuasiMonteCarlo });
        }

        // At the precision that lines reach, the far feet matter that a textbook density leaves out.
        double logPf = StandardNormal.LogCdf(-form.Beta!.Value);
        List<Gaussian> points = Densities.OnDesignPoints(form);
        Mixture density = hasLines && points.Count > 0
            ? Densities.Defended(points, [], run.Compiled.Dimension, logPf)
            : Densities.AroundDesignPoints(form);
        density = QuasiPlan.Stratified(density.Components, density.LogUnit);

        var job = new SamplingJob(run.Compiled, density, context.Options.Seed, Streams.Estimate);
        StopRule rule = StopRule.Of(context.Options, run.Compiled);
        Stage stage = new QuasiStage(job, PlanFor(context, job, rule, direction, hasLines ? logPf : null));
        SamplingRun sampled = Sampler.Run(context, ref stage, rule);
        Estimate estimate = stage.EstimateOf(sampled.Sums, sampled.History);
        SamplingFindings.Report(run.Findings, context, sampled, estimate);
        return MethodRun.ResultOf(estimate) with { Job = sampled.Job };
    }

    private static QuasiPlan PlanFor(
        RunContext context, SamplingJob job, StopRule rule, double[] direction, double? logPfOfLines)
    {
        // A delegate's calls are too dear for pilots.
        if (job.Model.IsBlackBox)
        {
            QuasiPlan smallest = new QuasiPlan(job.Density, direction).Sized(0);
            return logPfOfLines is { } guess ? QuasiSearch.WithLines(smallest, guess) : smallest;
        }

        double samples = rule.TargetCov is { } cov ? 1 / (cov * cov) : rule.Limit;
        var search = new QuasiSearch(context, job, rule, QuasiSearch.PilotPoints(samples));
        return search.Sized(logPfOfLines is { } logPf
            ? search.Lines([job.Density], [direction], logPf, mayOmitLines: false)
            : search.Points(job.Density, direction)).Plan;
    }
}
