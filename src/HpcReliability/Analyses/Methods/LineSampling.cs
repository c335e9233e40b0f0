using HpcReliability.Compilation;
using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Sampling;
using HpcReliability.Sampling.Lines;

namespace HpcReliability.Analyses.Methods;

/// <summary>
/// Line sampling (Koutsourelakis, Pradlwarter and Schueller, 2004): each sample is a whole line parallel to a design
/// point's direction, along which the probability of failure is integrated exactly. With several design points, each
/// direction answers for the part of space that lies nearer to it than to any other.
/// </summary>
internal static class LineSampling
{
    // On a plane all lines agree, and only the tolerance of the roots is left.
    private const double SmallestCov = 1e-6;

    public static MethodResult Run(MethodRun run) =>
        MethodRun.ResultOf(Sample(run.Context, run.Compiled, run.DesignPoints(), run.Findings));

    private static Estimate Sample(RunContext context, CompiledModel model, FormResult form, Findings findings)
    {
        if (!form.Converged)
        {
            return new Estimate { Method = Method.Line };
        }

        // The limit bounds the work, and a line costs dozens of calls.
        StopRule rule = StopRule.Of(context.Options, model);
        rule = context.Options is { Samples: null, MaxSamples: null }
            ? rule with { Limit = rule.Limit / LineStage.CallsOfLine }
            : rule;
        Stage stage = new LineStage(
            new SamplingJob(model, Mixture.Standard, context.Options.Seed, Streams.Lines),
            [.. form.DesignPoints.Select(point => point.Alpha.ToArray())],
            [.. form.DesignPoints.Select(point => point.Beta)]);
        SamplingRun run = Sampler.Run(context, ref stage, rule);
        Estimate estimate = stage.EstimateOf(run.Sums, run.History);
        estimate = estimate is { Pf: { } pf, Cov: < SmallestCov }
            ? Estimates.With(estimate, pf, SmallestCov, Estimates.Z95)
            : estimate;
        SamplingFindings.Report(findings, context, run, estimate);
        return estimate;
    }
}
