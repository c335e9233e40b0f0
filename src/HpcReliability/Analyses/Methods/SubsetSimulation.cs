using HpcReliability.Compilation;
using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Sampling;
using HpcReliability.Sampling.MarkovChains;

namespace HpcReliability.Analyses.Methods;

/// <summary>
/// Subset simulation with an honest standard error. A pilot run chooses the levels; independent runs then repeat
/// them, and the error comes from their scatter. The usual formula ignores the correlation between levels.
/// </summary>
internal static class SubsetSimulation
{
    private const int FewestChains = 16;

    public static MethodResult Run(MethodRun run) =>
        MethodRun.ResultOf(Sample(run.Context, run.Compiled, run.Findings));

    private static Estimate Sample(RunContext context, CompiledModel model, Findings findings)
    {
        StopRule rule = StopRule.Of(context.Options, model);
        var job = new SamplingJob(model, Mixture.Standard, context.Options.Seed, Streams.Subset);
        int mostChains = model.IsBlackBox ? 64 : Math.Clamp(200_000 / Math.Max(model.Dimension, 1) / 256, 1, 8) * 256;
        int pilotChains = (int)Math.Clamp(rule.Limit / 200, FewestChains, mostChains);
        int pilotSize = pilotChains * Population.ChainLength;
        var normals = new NormalSource(context.Host, model.Dimension, job.Seed, job.Stream);
        var pilot = new Population(model, context.Host, normals, pilotChains);
        (WeightedParticles failures, List<Level> levels, double undefined) =
            SubsetLevels.Descend(context, pilot, pilotSize);
        if (failures.Count == 0)
        {
            var none = new Estimate { Method = Method.Subset };
            bool isCutShort = context.MustStop;
            none = isCutShort ? none : none with
            {
                Samples = pilot.Calls,
                Undefined = pilot.Undefined,
                Ci95 = new(0, Estimates.Missable(pilotSize)),
            };
            SamplingFindings.ReportPrecision(findings, context, none, isCutShort ? Stop.CutShort : Stop.Reached, 0);
            SamplingFindings.ReportUndefined(findings, model, none, undefined);
            return none;
        }

        double calls = Math.Min(rule.Limit, 4e3 / Math.Pow(rule.TargetCov ?? 0, 2)) / SubsetStage.FewestRuns;
        int chains = (int)Math.Clamp(calls / SubsetStage.CallsOfChain(levels), FewestChains, mostChains);
        Stage stage = new SubsetStage(job, levels, chains, failures.LogProbability);
        SamplingRun run = Sampler.Run(context, ref stage, rule);
        Sums sums = run.Sums;
        Estimate estimate = ((SubsetStage)stage).EstimateOf(sums, run.History);
        SamplingFindings.ReportPrecision(findings, context, estimate, run.Stop, estimate.Failures);
        if (estimate.Pf is not null && sums.EffectiveFailures < SubsetStage.FewestRuns / 2)
        {
            findings.Doubt(
                WarningCodes.FewRuns,
                $"The standard error rests on about {Findings.Rounded(sums.EffectiveFailures)} "
                + "effective runs, too few to trust. Draw more samples.");
        }

        RoundingCheck.Report(findings, context, model, failures);
        SamplingFindings.ReportUndefined(findings, model, estimate, sums.UndefinedWeights / Math.Max(sums.Samples, 1));
        return estimate;
    }
}
