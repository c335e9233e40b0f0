using HpcReliability.Approximations;
using HpcReliability.Compilation;
using HpcReliability.Compilation.Branches;
using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Sampling;

namespace HpcReliability.Analyses.Verifying;

/// <summary>
/// Looks at the formulas where a result says that they fail: for a reversed sign, a pole and an inexact integral. It
/// calls no delegate, and counts no calls.
/// </summary>
internal static class FormulaChecks
{
    private const int PointsTried = 16;

    /// <param name="findings">Gets the warnings.</param>
    /// <param name="budget">Says when to stop.</param>
    /// <param name="model">The model.</param>
    /// <param name="result">Pf, and its coefficient of variation if it was sampled.</param>
    /// <param name="form">The design points, if the analysis has them.</param>
    /// <param name="failures">Any failures that it has found.</param>
    public static void Report(
        Findings findings, Budget budget, CompiledModel model, (double? Pf, double? Cov) result, FormResult? form,
        WeightedParticles failures)
    {
        if (result.Pf > 0.5)
        {
            NoteReversedSign(findings, model, form);
        }

        if (form is null && model is { Integrals.Count: > 0, IsBlackBox: false })
        {
            form = Form.Solve(new Budget(cancellation: budget.Cancellation), model, share: 0.1);
        }

        List<double[]> points = failures.Count > 0 ? failures.Resampled(PointsTried)
            : form is { Converged: true } ? [[.. form.DesignPoints[0].U]]
            : [];
        if (!model.IsBlackBox && !budget.MustStop)
        {
            PoleCheck.Report(findings, model, points);
        }

        if (model.Integrals.Count > 0 && result.Pf is not null)
        {
            new IntegralCheck(budget, model).Report(findings, points, result.Cov);
        }
    }

    /// <summary>A proof is about the sums that stand for integrals, so it is void where they are off.</summary>
    public static bool VoidsProof(Warning warning) => warning.Code == WarningCodes.IntegralError;

    // FORM's Pf is near 1 wherever the origin fails, even in a sum of many squares that nearly never does.
    private static void NoteReversedSign(Findings findings, CompiledModel model, FormResult? form)
    {
        double[] medians = NodeValues.At(model.Graph, []);
        bool isReversed = model.IsBlackBox
            ? form?.Beta < 0
            : medians[model.System] < 0 && Probes.Sorted(model.Graph, [model.System])[0].Count(model.Fails)
                > Probes.Count / 4;
        if (isReversed)
        {
            string of = BranchName.OfModes([.. model.Names.Modes.Where((_, i) => medians[model.Modes[i]] < 0)]);
            findings.Note(
                WarningCodes.FailsAtMedians,
                $"g{of} fails with every variable at its median, so its sign may be reversed. Failure is g <= 0, as in "
                + "resistance - load, and a comparison such as FS < 1 says when it fails.");
        }
    }
}
