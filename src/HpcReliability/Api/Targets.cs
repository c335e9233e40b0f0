namespace HpcReliability.Api;

/// <summary>Compares finished results with the options' target.</summary>
internal static class Targets
{
    public static TResult Judged<TResult>(this TResult result, AnalysisOptions options, Model model)
        where TResult : Result => TargetCheck.Of(options) is { } target
            ? (TResult)Judged(result, target, model)
            : result;

    private static Result Judged(Result result, TargetCheck target, Model model) => result switch
    {
        Verification verified => verified with { Target = Of(verified, verified, target, model) },
        MethodResult single => single with { Target = Of(single, target, model) },
        SystemAnalysis system => Judged(system, target, model),
        SensitivityAnalysis { Verification: var full } => result with { Target = Of(full, full, target, model) },
        DesignResult { Verification: { } check } => result with { Target = Of(check, check, target, model) },
        DesignResult design => design with { Target = target.Against(null, null, design.Form.Pf) },
        SweepResult sweep => sweep with { Points = Judged(sweep.Points, target, model) },
        CalibrationResult fit => fit with { Situations = Judged(fit.Situations, target, model) },
        _ => result,
    };

    private static SystemAnalysis Judged(SystemAnalysis system, TargetCheck target, Model model)
    {
        bool isTrusted = TargetCheck.Trusts(system, model);
        return system with
        {
            Target = Of(system.Verification, system, target, model) with
            {
                MetByForm = target.Against(null, null, system.FirstOrderPf).MetByForm,
                FirstMiss = system.OverTime.FirstOrDefault(step => step.Cumulative.Pf > target.Pf)?.Index,
                FirstAnnualMiss = system.OverTime.FirstOrDefault(step => step.Annual.Pf > target.Pf)?.Index,
            },
            OverTime = [.. system.OverTime.Select(step =>
                step with { Cumulative = WithSide(step.Cumulative), Annual = WithSide(step.Annual) })],
        };

        StepProbability WithSide(StepProbability value) =>
            value with { MeetsTarget = isTrusted ? target.SideOf(value.Ci95) : null };
    }

    private static SweepPoint[] Judged(IReadOnlyList<SweepPoint> points, TargetCheck target, Model model) =>
        [.. points.Select(point => point with { Target = Of(point.Analysis, target, model) })];

    private static TargetCheck Of(Verification run, Result whole, TargetCheck target, Model model) =>
        target.Against(TargetCheck.Trusts(whole, model) ? run.Estimate.Ci95 : null, run.Proof, run.Form.Pf);

    private static TargetCheck Of(MethodResult run, TargetCheck target, Model model) =>
        target.Against(TargetCheck.Trusts(run, model) ? run.Estimate?.Ci95 : null, run.Proof, run.Form?.Pf);
}
