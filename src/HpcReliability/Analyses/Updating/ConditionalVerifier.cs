using HpcReliability.Analyses.Costly;
using HpcReliability.Compilation;
using HpcReliability.Execution;
using HpcReliability.Modeling;

namespace HpcReliability.Analyses.Updating;

/// <summary>
/// Finds Pf given a model's evidence as P(failure and evidence) / P(evidence). Each is verified as a model of its own,
/// with all checks, and from its own random numbers.
/// </summary>
internal sealed class ConditionalVerifier
{
    // The evidence is the cheaper part, so it gets this share of the COV, which is a quarter of the variance.
    private const double ShareOfEvidence = 0.5;

    // Added to the seed: odd multiples of the golden ratio, so that no small seed meets another's samples.
    private const ulong SeedOfEvidence = 0x9E3779B97F4A7C15, SeedOfSurvival = 0xDAA66D2C7DDF743F;

    // Survival may be impossible. The search for it ends after this much work, in the unit of CompiledModel.Cost.
    private const double WorkOfSurvival = 1e10;

    // The evidence, failure together with it, and the prior or survival.
    private const int PartsOfRatio = 3;

    private readonly RunContext context;
    private readonly Conditioning conditioning;
    private readonly FormResult? form;
    private readonly int models;
    private readonly Findings findings = new();

    private ConditionalVerifier(RunContext context, Model model, FormResult? form, int models) =>
        (this.context, conditioning, this.form, this.models) = (context, new Conditioning(model), form, models);

    /// <summary>Verifies any model, given its evidence if it has some.</summary>
    /// <param name="context">The run.</param>
    /// <param name="model">The model.</param>
    /// <param name="form">From <see cref="ConditionalForm.Follow"/>.</param>
    /// <param name="models">How many such runs a solver's budget must last for.</param>
    public static Verification Verify(RunContext context, Model model, FormResult? form = null, int models = 1) =>
        model.Evidence is null
            ? CostlyRoute.Verify(context, model.Compiled, form, models)
            : new ConditionalVerifier(context, model, form, PartsOfRatio * models).Run();

    /// <summary>Adds what a reader wants beside a conditional result: how the variables moved, and the prior.</summary>
    public static Verification Explained(RunContext context, Model model, Verification result) =>
        result.Evidence is { } evidence
            ? WithPrior(context, model, result with
            {
                Evidence = evidence with { Variables = PosteriorMoments.Of(context, model, evidence.Alone) },
            })
            : result;

    /// <summary>The prior comes last, since it takes whatever time is left. Its doubts are its own.</summary>
    public static Verification WithPrior(RunContext context, Model model, Verification result)
    {
        if (result.Evidence is null)
        {
            return result;
        }

        Verification prior = CostlyRoute.Verify(context, model.Compiled, models: CostlyRoute.ManyModels);
        return result with { Prior = PriorResult.Of(prior), Evidence = result.Evidence with { PriorJob = prior.Job } };
    }

    private Verification Run()
    {
        double target = context.Options.TargetCov;
        Verification alone = conditioning.Given.IsNever
            ? Impossible()
            : Part(
                conditioning.Region(FailureLogic.Always), form?.OfEvidence, ShareOfEvidence * target, SeedOfEvidence);
        if (alone.Estimate is not { Pf: not null, Cov: { } used })
        {
            ReportNoEvidence(alone);
            return Finished(new Verification
            {
                Estimate = new Estimate { Method = alone.Estimate.Method },
                Evidence = new() { Alone = alone },
            });
        }

        Pass(alone, "the evidence alone");
        double left = Math.Sqrt(target * target - Math.Pow(Math.Min(used, ShareOfEvidence * target), 2));
        Verification joint = conditioning.Fails.IsNever
            ? Impossible()
            : Part(conditioning.Region(conditioning.Fails), form?.OfJoint, left, 0);
        Estimate estimate = Ratios.Of(joint.Estimate, alone.Estimate);
        if (joint.Proof.PfBounds?.Upper == 0)
        {
            findings.Doubt(
                WarningCodes.NoFailureSeen,
                "The evidence rules out failure: the two cannot happen together. Check that 'fails' asks about "
                + "something that is still open, and that g <= 0 means failure.");
        }
        else
        {
            Pass(joint, "failure together with the evidence");
        }

        var linear = new ConditionalForm(context.Budget, conditioning, alone.Form);
        if (EvidenceWarnings.Surprising(conditioning.Model, alone.Estimate, linear.Misfit) is { } surprise)
        {
            findings.Note(surprise);
        }

        FormResult firstOrder = linear.Of(joint.Form);
        if (!firstOrder.Converged && estimate.Pf is not null && !context.MustStop)
        {
            findings.Note(
                WarningCodes.FormNotConverged,
                "There is no first-order value given the evidence. The sampled Pf does not depend on it.");
        }

        return Finished(new Verification
        {
            Estimate = estimate.Pf > 0.5 && !context.MustStop ? ByOdds(joint.Estimate, left) : estimate,
            Form = firstOrder,
            Check = joint.Check is { } check ? Ratios.Of(check, alone.Estimate) : null,
            Proof = new Proof
            {
                PfBounds = Ratios.Bounds(joint.Proof, alone.Proof),
                Covered = joint.Proof.Covered && alone.Proof.Covered,
            },
            Job = joint.Job,
            Evidence = new() { Alone = alone, Joint = joint },
        });
    }

    private static Verification Impossible() => new()
    {
        Estimate = new Estimate { Method = Method.Crude, Ci95 = new(0, 0) },
        Proof = new Proof { PfBounds = new(0, 0), Covered = true },
    };

    private Verification Finished(Verification result) =>
        result with { Status = findings.Status, Warnings = findings.Warnings };

    private Verification Part(CompiledModel region, FormResult? points, double cov, ulong seed)
    {
        using RunContext.Scope scope =
            context.Using(context.Options with { TargetCov = cov, Seed = unchecked(context.Options.Seed + seed) });
        return CostlyRoute.Verify(context, region, points, models);
    }

    /// <summary>Near 1, beta rests on the probability of survival, which a ratio of like numbers has lost.</summary>
    private Estimate ByOdds(Estimate failing, double cov)
    {
        CompiledModel region = conditioning.Survival();
        long most = region.IsBlackBox ? 4 * failing.Samples : (long)(WorkOfSurvival / region.Cost);
        using RunContext.Scope scope = context.Using(context.Options with
        {
            MaxSamples = context.Options.MaxSamples ?? context.Options.Samples ?? Math.Max(most, 10 * failing.Samples),
        });
        Verification survival = conditioning.Fails.IsAlways ? Impossible() : Part(region, null, cov, SeedOfSurvival);
        if (survival.Estimate.Pf is not null || context.MustStop)
        {
            Pass(survival, "survival together with the evidence");
        }

        return Ratios.ByOdds(failing, survival.Estimate);
    }

    /// <summary>
    /// A part's doubts are the ratio's. That its origin fails, or FORM's trouble with it, is no news.
    /// </summary>
    private void Pass(Verification part, string name)
    {
        foreach (Warning warning in part.Warnings.Where(warning =>
            warning.Code is not (WarningCodes.FormNotConverged or WarningCodes.FailsAtMedians)))
        {
            Warning worded = warning with { Message = $"For {name}: {warning.Message}" };
            if (part.Status != Status.Ok)
            {
                findings.Doubt(worded);
            }
            else if (!findings.Warnings.Any(earlier => earlier.Code == warning.Code))
            {
                findings.Note(worded);
            }
        }
    }

    private void ReportNoEvidence(Verification alone)
    {
        if (context.MustStop)
        {
            Pass(alone, "the evidence alone");
            return;
        }

        findings.Doubt(EvidenceWarnings.Impossible(conditioning.Model, alone));
    }
}
