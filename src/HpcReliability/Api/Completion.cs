using HpcReliability.Execution;

namespace HpcReliability.Api;

/// <summary>The last step of every analysis: each result that a user can reach gets its origin and ranking.</summary>
internal static class Completion
{
    public static Verification Complete(this RunContext context, Verification result, Model model) =>
        WithRanking(context, Finished(context, result, model), model);

    public static MethodResult Complete(this RunContext context, MethodResult result, Model model) =>
        Finished(context, result, model) with
        {
            Importance = new ImportanceRanking(model, result.Form, result.Job, result.Estimate, context.Threads),
        };

    public static SweepResult Complete(this RunContext context, SweepResult result, Model model) =>
        Finished(context, result, model);

    public static CalibrationResult Complete(this RunContext context, CalibrationResult result, Model model) =>
        Finished(context, result, model);

    public static SystemAnalysis Complete(this RunContext context, SystemAnalysis result, Model model)
    {
        result = Finished(context, result, model);
        return result with { Verification = StepOf(result, context, result.Verification, () => model) };
    }

    public static DesignResult Complete(this RunContext context, DesignResult result, Model model)
    {
        result = Finished(context, result, model);
        return result is { Verification: { } check, Model: { } designed }
            ? result with { Verification = StepOf(result, context, check, () => designed) }
            : result;
    }

    public static SensitivityAnalysis Complete(this RunContext context, SensitivityAnalysis result, Model model)
    {
        SensitivityAnalysis whole = Finished(context, result, model);
        return whole with
        {
            Verification = StepOf(whole, context, whole.Verification, () => model),
            Variables = [.. whole.Variables.Select(WithOrigin)],
        };

        VariableSensitivity WithOrigin(VariableSensitivity variable) =>
            variable.Omission is { Verification: { } run } omission
                ? variable with
                {
                    Omission = omission with { Verification = StepOf(whole, context, run, Fixing(model, variable)) },
                }
                : variable;
    }

    // These two have methods of their own, so that their closures do not keep the run's context alive.
    private static Func<Model> Fixing(Model model, VariableSensitivity variable)
    {
        (string name, double mean) = (variable.Name, variable.Mean);
        return () => model.With(name, Distribution.Constant(mean));
    }

    private static TResult Finished<TResult>(RunContext context, TResult result, Model model) where TResult : Result
    {
        Result finished = context.Finish(result);
        bool isInDoubt = finished.Status == Status.Ok && model.Warnings.Any(w => w.Code == WarningCodes.SdAsPercent);
        return (TResult)(finished with
        {
            Status = isInDoubt ? Status.Doubtful : finished.Status,
            Origin = new ResultOrigin(() => model, context.Options),
        }).Judged(context.Options, model);
    }

    // A step may change the distributions, but has the variables of the whole, unless a design changes their number.
    private static Verification StepOf(Result whole, RunContext context, Verification step, Func<Model> model) =>
        WithRanking(
            context,
            step with { Origin = new ResultOrigin(model, context.Options) { Whole = whole } },
            (whole as DesignResult)?.Model ?? whole.Origin!.Model);

    private static Verification WithRanking(RunContext context, Verification result, Model model) => result with
    {
        // Given evidence, the failures' distance from the origin says nothing about importance.
        Importance = new ImportanceRanking(
            model, result.Form, result.Evidence is null ? result.Job : null, result.Estimate, context.Threads),
    };
}
