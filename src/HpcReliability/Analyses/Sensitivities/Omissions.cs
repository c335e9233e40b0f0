using HpcReliability.Analyses.Costly;
using HpcReliability.Analyses.Updating;
using HpcReliability.Execution;
using HpcReliability.Modeling;

namespace HpcReliability.Analyses.Sensitivities;

/// <summary>Runs a model again with variables fixed at their means, and compares each run with the full one.</summary>
internal sealed class Omissions(RunContext context, Model model, Verification full)
{
    /// <summary>Below this |beta| a ratio of two betas says nothing about a variable.</summary>
    public const double SmallestBeta = 0.1;

    // The delta method needs a denominator that is well away from 0.
    private const double FewestStandardErrors = 8;
    private const int MaxAttempts = 5;

    private static readonly SampledValue One = new(1, new Interval(1, 1));

    private readonly HashSet<int> active = ActiveVariables(model);

    /// <summary>Findings that make the result doubtful.</summary>
    public List<Warning> Doubts { get; } = [];

    /// <summary>The variables without whose scatter failure is proved impossible, or too rare to sample.</summary>
    public List<string> Essential { get; } = [];

    public bool IsBetaNearZero => Math.Abs(full.Form.Beta ?? 1) < SmallestBeta
        || (full.Estimate.Beta is { } beta
            && Math.Abs(beta) < Math.Max(SmallestBeta, FewestStandardErrors * full.Estimate.ErrorOfBeta));

    /// <summary>The upper bound on Pf of a run whose proof left nothing to sample; else null.</summary>
    public static double? ProvedPf(Verification run) =>
        run.Estimate.Samples == 0 && run.Proof.PfBounds == run.Estimate.Ci95 && run.Job is null
            ? run.Estimate.Ci95.Upper
            : null;

    /// <summary>A variable's mean given any evidence; NaN if that is not known.</summary>
    public static double MeanOf(Model model, Verification full, int variable) => full.Evidence is { } evidence
        ? evidence.Variables.ElementAtOrDefault(variable)?.Mean ?? double.NaN
        : model.Variables[variable].Distribution.Mean;

    public OmissionFactor Of(int variable, double? fromAlpha)
    {
        if (IsBetaNearZero || full.Proof?.PfBounds?.Upper == 0)
        {
            return new OmissionFactor();
        }

        if (!active.Contains(variable))
        {
            return new OmissionFactor { FromAlpha = 1, Form = 1, Sampled = One };
        }

        context.Step = $"variable {variable + 1}/{model.Variables.Count}";

        // With nothing random left, or without a mean, there is no beta to compare.
        Verification? run = active.Count > 1 ? RunWithFixed([variable]) : null;
        return new OmissionFactor
        {
            FromAlpha = fromAlpha,
            Form = run?.Form.Beta / full.Form.Beta,
            Sampled = run is null ? null : Factor(run.Estimate),
            Verification = run,
        };
    }

    /// <summary>
    /// Takes variables while their effects add up to less than the tolerance, and checks them together: many that are
    /// each negligible need not be so as a group.
    /// </summary>
    public Simplification? Simplify(IReadOnlyList<OmissionFactor> factors)
    {
        int[] idle = [.. Enumerable.Range(0, factors.Count)
            .Where(i => !active.Contains(i) && model.Variables[i].Distribution.StandardDeviation > 0)];
        List<int> chosen = Candidates(factors);
        context.Step = "simplified";
        for (int attempt = 0; chosen.Count > 0 && full.Status == Status.Ok; attempt++)
        {
            Verification? run = chosen.Count == 1
                ? factors[chosen[0]].Verification
                : RunWithFixed(chosen, isReported: false);
            if (run?.Status == Status.Ok && Factor(run.Estimate) is { } factor && IsTolerable(factor))
            {
                return Describe([.. chosen, .. idle], factor, run.Estimate);
            }

            chosen = chosen[..(attempt < MaxAttempts ? chosen.Count * 2 / 3 : Math.Min(1, chosen.Count - 1))];
        }

        return idle.Length > 0 && full.Estimate.Beta is not null ? Describe(idle, One, full.Estimate) : null;
    }

    private static bool IsTolerable(SampledValue factor) =>
        factor.Ci95.Lower >= 1 - Simplification.Tolerance && factor.Ci95.Upper <= 1 + Simplification.Tolerance;

    /// <summary>The variables that have scatter and that the system's g or the evidence uses.</summary>
    private static HashSet<int> ActiveVariables(Model model)
    {
        HashSet<int> needed = [.. model.Compiled.Graph.Needed([model.Compiled.System, .. model.Evidence?.Nodes ?? []])];
        return [.. Enumerable.Range(0, model.Variables.Count)
            .Where(i => needed.Contains(model.Compiled.Variables[i])
                && model.Variables[i].Distribution.StandardDeviation > 0)];
    }

    private List<int> Candidates(IReadOnlyList<OmissionFactor> factors)
    {
        double total = 0;
        return [.. active.Order()
            .Where(i => factors[i] is { Sampled: { } factor, Verification.Status: Status.Ok } && IsTolerable(factor))
            .OrderBy(i => Math.Abs(Effect(i)))
            .TakeWhile(i => Math.Abs(total += Effect(i)) <= Simplification.Tolerance)
            .Take(active.Count - 1)];

        double Effect(int variable) => factors[variable].Sampled!.Value.Value - 1;
    }

    private Simplification Describe(int[] variables, SampledValue factor, Estimate estimate) => new()
    {
        Variables = [.. variables.Order().Select(i => model.Variables[i].Name)],
        Factor = factor,
        Estimate = estimate,
    };

    /// <summary>
    /// The delta method for a ratio. The runs share a seed, so their errors tend to cancel, and taking them as
    /// independent makes the interval err on the wide side.
    /// </summary>
    private SampledValue? Factor(Estimate fixedRun)
    {
        double factor = fixedRun.Beta / full.Estimate.Beta ?? double.NaN;
        double halfWidth =
            SampledValue.Quantile95 * double.Hypot(fixedRun.ErrorOfBeta, factor * full.Estimate.ErrorOfBeta)
            / Math.Abs(full.Estimate.Beta ?? double.NaN);
        return double.IsFinite(halfWidth)
            ? new SampledValue(factor, new Interval(factor - halfWidth, factor + halfWidth))
            : null;
    }

    private Verification? RunWithFixed(List<int> variables, bool isReported = true)
    {
        (string Name, double Mean)[] chosen =
            [.. variables.Select(i => (model.Variables[i].Name, MeanOf(model, full, i)))];
        if (context.MustStop || !Array.TrueForAll(chosen, variable => double.IsFinite(variable.Mean)))
        {
            return null;
        }

        Model simpler = model.With(
            chosen.Select(v => new Override(v.Name, double.NaN, Distribution.Constant(v.Mean))));
        Verification run = ConditionalVerifier.Verify(context, simpler, models: CostlyRoute.ManyModels);

        // In a model that does fail, this is an answer about the variable, and no sign of a mistake.
        if (isReported && full.Estimate.Failures > 0 && ProvedPf(run) is not null)
        {
            Essential.Add(chosen[0].Name);
            return run with { Status = Status.Ok, Warnings = [] };
        }

        if (isReported && run.Status == Status.Doubtful)
        {
            string why = run.Estimate is { Failures: 0, Samples: > 0 }
                ? "no failure was found, so its factor has no value. Keep it random."
                : string.Join(' ', run.Warnings.Select(warning => warning.Message));
            Doubts.Add(new Warning(WarningCodes.OmissionDoubtful, $"With {chosen[0].Name} fixed at its mean: {why}"));
        }

        return run;
    }
}
