using HpcReliability.Approximations;
using HpcReliability.Numerics;

namespace HpcReliability.Analyses.Methods;

/// <summary>The second-order probability. Pf is Breitung's, the textbook's and the last to leave its range.</summary>
internal static class SormMethod
{
    public static MethodResult Run(MethodRun run)
    {
        FormResult form = run.DesignPoints();
        if (FormMethod.Describe(run, form).Pf is null)
        {
            return new MethodResult { Sorm = new SormResult() };
        }

        SormResult sorm = Sorm.Of(run.Context.Budget, run.Compiled, form);
        if (sorm.Breitung is null && run.Context.MustStop)
        {
            run.Findings.Doubt(WarningCodes.TimeLimit, "The run ended before the curvatures were found.");
            return new MethodResult { Sorm = sorm };
        }

        if (sorm.Breitung is not { } pf)
        {
            run.Findings.Doubt(
                WarningCodes.SormNotApplicable,
                "SORM is not applicable: the design point is a corner, has thousands of variables that interact, "
                + "or its curvatures lie outside the range of the formulas. Try verify.");
            return new MethodResult { Sorm = sorm };
        }

        if (sorm.Hohenbichler is null || sorm.Tvedt is null)
        {
            run.Findings.Note(
                WarningCodes.SormNotApplicable,
                "The curvatures lie outside the range of some formulas, "
                + "and Breitung's is poor so near its own limit. Try verify.");
        }

        if (pf / form.Pf is > 10 or < 0.1)
        {
            run.Findings.Note(
                WarningCodes.SormLargeCorrection,
                "SORM changes FORM's Pf more than tenfold. On so curved a surface it can be far off too. Try verify.");
        }

        return new MethodResult { Sorm = sorm, Pf = pf, Beta = 0 - StandardNormal.Quantile(pf) };
    }
}
