using HpcReliability.Analyses.Updating;
using HpcReliability.Analyses.Verifying;
using HpcReliability.Compilation;
using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Sampling;
using HpcReliability.Text;

namespace HpcReliability.Analyses.Methods;

/// <summary>One run of one method, with the steps that several methods share.</summary>
internal sealed class MethodRun
{
    private FormResult? form;

    private MethodRun(RunContext context, Model model, MethodEntry entry, FormResult? form) =>
        (Context, Model, Entry, this.form) = (context, model, entry, form);

    public RunContext Context { get; }

    public Model Model { get; }

    public CompiledModel Compiled => Model.Compiled;

    public Findings Findings { get; } = new();

    private MethodEntry Entry { get; }

    /// <param name="context">The run.</param>
    /// <param name="model">The model.</param>
    /// <param name="method">The method.</param>
    /// <param name="form">Design points already found, for the methods that need them.</param>
    public static MethodResult Execute(RunContext context, Model model, Method method, FormResult? form = null)
    {
        var run = new MethodRun(context, model, MethodTable.Of(method), form);
        MethodResult result = run.Entry.Run(run);
        FormulaChecks.Report(
            run.Findings, context.Budget, run.Compiled, (result.Pf, result.Estimate?.Cov), run.form,
            WeightedParticles.Empty);
        return result with
        {
            Method = method,
            Form = run.Entry.NeedsDesignPoints ? run.form : null,
            Status = run.Findings.Status,
            Warnings = run.Findings.Warnings,
        };
    }

    /// <exception cref="ModelException">The method would give the prior Pf of a model with evidence.</exception>
    public static void RefuseIfBlindToEvidence(Model model, Method? method)
    {
        if (model.HasEvidence && method is { } chosen and not Method.Form)
        {
            int line = model.Definition.Given?.Declaration.Line ?? model.Definition.Observations[0].Line;
            throw new ErrorLog(model.Source?.Name).Fatal(
                line,
                $"{MethodTable.Of(chosen).Title} cannot take evidence into account; use verify, or the method form");
        }
    }

    public static MethodResult ResultOf(Estimate estimate) =>
        new() { Estimate = estimate, Pf = estimate.Pf, Beta = estimate.Beta };

    public MethodResult ResultOf(double beta, double pf)
    {
        if (pf == 0)
        {
            Findings.Doubt(WarningCodes.OutOfRange, "Pf is too small for double precision; only beta is given.");
        }

        return new MethodResult { Beta = beta, Pf = pf > 0 ? pf : null };
    }

    public MethodResult Sample(Mixture density)
    {
        var job = new SamplingJob(Compiled, density, Context.Options.Seed, Streams.Estimate);
        SamplingRun run = Sampler.Run(Context, job, StopRule.Of(Context.Options, Compiled));
        Estimate estimate = Estimates.Of(run, Entry.Method);
        SamplingFindings.Report(Findings, Context, run, estimate);
        return ResultOf(estimate) with { Job = run.Job };
    }

    public FormResult DesignPoints()
    {
        form ??= ConditionalForm.Follow(Context.Budget, Model, null);
        if (!form.Converged && Context.MustStop)
        {
            Findings.Doubt(
                WarningCodes.TimeLimit, "The search for design points was cut short before it found one.");
        }
        else if (!form.Converged)
        {
            EvidenceWarnings.ProvedImpossible(Context, Model).ToList().ForEach(Findings.Doubt);
            Findings.Doubt(
                WarningCodes.FormNotConverged,
                "FORM found no design point: g may never reach 0, or be too rough for gradients. "
                + "Try verify, which does not depend on FORM.");
        }
        else if (Context.MustStop)
        {
            Findings.Doubt(
                WarningCodes.TimeLimit, "The search for design points was cut short, and may have missed the nearest.");
        }
        else if (form.Unlisted is not null && Entry.Samples)
        {
            Findings.Doubt(
                WarningCodes.SeveralDesignPoints,
                $"Samples are drawn at only {form.DesignPoints.Count} of {form.PointCount} design points, so Pf may be "
                + "far too low. Try verify, which samples every mode.");
        }

        return form;
    }
}
