using HpcReliability.Approximations;
using HpcReliability.Execution;

namespace HpcReliability.Analyses.Methods;

/// <summary>The first-order probability of the nearest design point.</summary>
internal static class FormMethod
{
    public static MethodResult Run(MethodRun run) => Describe(run, run.DesignPoints()) with
    {
        Prior = run.Model.HasEvidence ? PriorResult.Of(Form.Solve(run.Context.Budget, run.Compiled)) : null,
    };

    public static MethodResult Describe(MethodRun run, FormResult form)
    {
        if (FormScope.Objection(run.Model) is { } objection)
        {
            run.Findings.Doubt(objection);
        }

        if (form.PfAllPoints is { } all)
        {
            run.Findings.Note(
                WarningCodes.SeveralDesignPoints,
                $"Pf belongs to the nearest of {form.PointCount} design points. "
                + $"Together they give {Findings.Rounded(all, 3)} to first order.");
        }

        return form is { Beta: { } beta, Pf: { } pf } ? run.ResultOf(beta, pf) : new MethodResult();
    }
}
