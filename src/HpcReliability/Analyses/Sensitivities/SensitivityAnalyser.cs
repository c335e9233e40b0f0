using HpcReliability.Analyses.Costly;
using HpcReliability.Analyses.Updating;
using HpcReliability.Execution;
using HpcReliability.Text;

namespace HpcReliability.Analyses.Sensitivities;

/// <summary>Verifies a model, and gathers what alpha, derivatives and omissions say about its variables.</summary>
internal static class SensitivityAnalyser
{
    public static SensitivityAnalysis Analyse(RunContext context, Model model)
    {
        Verification full = ConditionalVerifier.Verify(context, model, models: CostlyRoute.ManyModels);
        full = ConditionalVerifier.Explained(context, model, full);
        DesignPoint? point = full.Form.DesignPoints is [var nearest, ..] ? nearest : null;
        var importance = point is null ? null : new Importance(model.Copula, point.Alpha);
        var derivatives = point is null ? null : new BetaDerivatives(context, model, full.Form);

        // The derivatives are cheap, so they come first in case time runs out.
        ParameterSensitivity[] parameters = [.. model.Parameters.Select(parameter => new ParameterSensitivity
        {
            Name = parameter.Key,
            Value = parameter.Value,
            BetaByValue = derivatives?.ByParameter(parameter.Key, parameter.Value),
        })];
        VariableSensitivity[] variables = [.. model.Variables.Select((variable, i) => new VariableSensitivity
        {
            Name = variable.Name,
            Mean = Omissions.MeanOf(model, full, i),
            Alpha = importance?.Alpha(i),
            BetaByMean = derivatives?.ByMean(i),
            BetaBySd = derivatives?.BySd(i),
        })];

        var omissions = new Omissions(context, model, full);

        // Evidence makes the variables depend on each other, so alpha no longer tells what fixing one does.
        OmissionFactor[] factors =
            [.. variables.Select((_, i) => omissions.Of(i, model.HasEvidence ? null : importance?.OmissionFactor(i)))];
        Simplification? constants = omissions.Simplify(factors);
        List<Warning> doubts = [.. omissions.Doubts];
        if (context.MustStop)
        {
            doubts.Add(
                new Warning(
                    WarningCodes.Incomplete, "The run stopped before every variable was done. Allow it more time."));
        }

        return new SensitivityAnalysis
        {
            Status = doubts.Count > 0 ? Status.Doubtful : full.Status,
            Warnings = [.. model.Warnings, .. full.Warnings, .. doubts, .. Notes(full, omissions)],
            Verification = full,
            Variables = [.. variables.Zip(factors, (variable, factor) => variable with { Omission = factor })],
            Parameters = parameters,
            Constants = constants,
        };
    }

    private static IEnumerable<Warning> Notes(Verification full, Omissions omissions)
    {
        if (omissions.IsBetaNearZero)
        {
            yield return new Warning(
                WarningCodes.BetaNearZero,
                "Beta is too near 0 for a ratio of betas to mean anything, so there are no omission factors.");
        }

        if (omissions.Essential is [_, ..] names)
        {
            yield return new Warning(
                WarningCodes.ScatterDecides,
                $"With {(names.Count > 1 ? "any one of " : "")}{Spelling.Listed(names)} fixed at its mean, failure is "
                + "proved impossible or too rare to sample. Its scatter decides the result: keep it random.");
        }

        if (full.Form.PointCount > 1)
        {
            yield return new Warning(
                WarningCodes.NearestPointOnly,
                $"Alpha and the derivatives describe only the nearest of {full.Form.PointCount} design points. "
                + "The sampled omission factors cover them all.");
        }
    }
}
