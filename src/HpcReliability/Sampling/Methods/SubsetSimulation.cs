using HpcReliability.Backends;
using HpcReliability.Compilation;
using HpcReliability.Results;
using HpcReliability.Sampling.Particles;

namespace HpcReliability.Sampling.Methods;

/// <summary>
/// Subset simulation with an honest standard error. A pilot run chooses the levels; independent runs then repeat
/// them, and the error comes from their scatter. The usual formula ignores the correlation between levels.
/// </summary>
internal sealed class SubsetSimulation
{
    private const int FewestRuns = 20, FewestChains = 16;

    private readonly RunContext context;
    private readonly CompiledModel model;
    private readonly StopRule rule;
    private readonly List<(long, double, double)> history = [];
    private Estimate counts = new() { Method = Method.Subset };
    private int runs;
    private double sum, squares;

    private SubsetSimulation(RunContext context, CompiledModel model) =>
        (this.context, this.model, rule) = (context, model, StopRule.Of(context.Options, model));

    private double Cov => Math.Sqrt(Math.Max(runs * squares / (sum * sum) - 1, 1e-12) / (runs - 1));

    public static Estimate Run(RunContext context, CompiledModel model, Findings findings) => new SubsetSimulation(context, model).Run(findings);

    /// <summary>Student's 97.5% quantile, to 0.5% from 4 degrees of freedom on (Abramowitz and Stegun, 26.7.5).</summary>
    private static double Student(int freedom) =>
        freedom < 4 ? (freedom == 1 ? 12.71 : freedom == 2 ? 4.31 : 3.19) : Estimates.Z95 + (2.372 + (2.823 + 2.556 / freedom) / freedom) / freedom;

    private Estimate Run(Findings findings)
    {
        int mostChains = model.IsBlackBox ? 64 : Math.Clamp(200_000 / Math.Max(model.Dimension, 1) / 256, 1, 8) * 256;
        int pilotChains = (int)Math.Clamp(rule.Limit / 200, FewestChains, mostChains);
        Population pilot = PopulationOf(context.Simd, 0, pilotChains);
        (Cloud failures, List<Level> levels) = SubsetLevels.Descend(context, pilot, pilotChains * Population.ChainLength);
        Stop stop = Stop.CutShort;
        double undefinedShare = 0;
        if (failures.Count > 0)
        {
            double callsOfChain = 1 + (Population.ChainLength - 1.0) * levels.Count;
            int chains = (int)Math.Clamp(Math.Min(rule.Limit, 4e3 / Math.Pow(rule.TargetCov ?? 0, 2)) / FewestRuns / callsOfChain, FewestChains, mostChains);
            stop = Repeat(levels, chains, failures.LogProbability, (long)(chains * callsOfChain), out undefinedShare);
        }
        else if (!context.MustStop)
        {
            counts = counts with { Samples = pilot.Calls, Undefined = pilot.Undefined, Ci95 = new(0, Estimates.Missable(pilotChains * Population.ChainLength)) };
            stop = Stop.Reached;
        }

        double pf = sum / runs * Math.Exp(failures.LogProbability);
        Estimate estimate = pf >= Estimates.SmallestPf
            ? Estimates.With(counts, pf, runs > 1 ? Cov : 1, Student(Math.Max(runs - 1, 1))) with { History = history }
            : counts with { Ci95 = sum > 0 ? new(0, Estimates.SmallestPf) : counts.Ci95 };
        SamplingFindings.ReportPrecision(findings, context, estimate, stop, estimate.Failures);
        if (estimate.Pf is not null && sum * sum / squares < FewestRuns / 2)
        {
            findings.Doubt("few-runs", $"The standard error rests on about {Findings.Rounded(sum * sum / squares)} effective runs, too few to trust. Draw more samples.");
        }

        SamplingFindings.ReportUndefined(findings, model, estimate, undefinedShare);
        return estimate;
    }

    private Stop Repeat(List<Level> levels, int chains, double logUnit, long callsOfRun, out double undefined)
    {
        undefined = 0;
        IBackend backend = context.BackendForPoints(model);
        while (!context.MustStop)
        {
            Population population = PopulationOf(backend, runs + 1, chains);
            (double logProbability, int failures, double ofUndefined) = SubsetLevels.Repeat(population, chains * Population.ChainLength, levels);
            context.CountCalls(population.Calls);
            double value = Math.Exp(logProbability - logUnit);
            (runs, sum, squares) = (runs + 1, sum + value, squares + value * value);
            undefined += (ofUndefined - undefined) / runs;
            counts = counts with { Samples = counts.Samples + population.Calls, Failures = counts.Failures + failures, Undefined = counts.Undefined + population.Undefined };
            if (runs > 1 && sum > 0 && (history.Count == 0 || counts.Samples > 1.25 * history[^1].Item1))
            {
                history.Add((counts.Samples, sum / runs * Math.Exp(logUnit), Cov));
            }

            if (sum * sum / squares >= FewestRuns && Cov <= rule.TargetCov)
            {
                return Stop.Reached;
            }

            if (counts.Samples + callsOfRun > rule.Limit)
            {
                return rule.TargetCov is null ? Stop.Reached : Stop.SampleLimit;
            }
        }

        return Stop.CutShort;
    }

    private Population PopulationOf(IBackend backend, int run, int chains) =>
        new(model, backend, new NormalSource(context.Simd, model.Dimension, context.Options.Seed, Streams.Subset + (uint)run), chains);
}
