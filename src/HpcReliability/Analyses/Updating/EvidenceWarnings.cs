using HpcReliability.Analyses.Verifying;
using HpcReliability.Execution;
using HpcReliability.Modeling;
using HpcReliability.Proofs;

namespace HpcReliability.Analyses.Updating;

/// <summary>Says when a model's evidence cannot happen, or hardly can.</summary>
internal static class EvidenceWarnings
{
    // In standard deviations: once in 1e12. A slip in a unit or a sign is by far the likelier cause.
    private const double Unheard = 7;

    private const string Cannot = "The evidence cannot happen in this model";

    /// <param name="model">A model with evidence.</param>
    /// <param name="alone">The verification of that evidence, which gave no estimate.</param>
    public static Warning Impossible(Model model, Verification alone) => Impossible(
        model,
        alone.Proof.PfBounds?.Upper == 0 ? Cannot
        : alone.Estimate.Ci95.Upper < 1
            ? $"{Cannot}, or has a probability below {Findings.Rounded(alone.Estimate.Ci95.Upper)}"
            : "No sample agrees with the evidence, which may be impossible or too sharp to find");

    /// <summary>For an analysis that has found no answer without sampling: the cause, if it can be proved.</summary>
    public static IEnumerable<Warning> ProvedImpossible(RunContext context, Model model)
    {
        if (model.Evidence is null || context.MustStop)
        {
            return [];
        }

        var conditioning = new Conditioning(model);
        bool isNever = conditioning.Given.IsNever;
        Prover? prover = isNever ? null : Proving.For(context, conditioning.Region(FailureLogic.Always), 0);
        prover?.Tighten(0);
        return isNever || prover is { Cover.IsEmpty: true } ? [Impossible(model, Cannot)] : [];
    }

    /// <summary>Null unless the evidence is far beyond anything that the model expects.</summary>
    /// <param name="model">A model with evidence.</param>
    /// <param name="probability">Of the evidence. That of a sharp measurement is small wherever it lies.</param>
    /// <param name="misfit">As <see cref="ConditionalForm.Misfit"/>.</param>
    public static Warning? Surprising(Model model, Estimate probability, double? misfit)
    {
        // The misfit of k measurements is chi-square. Chernoff's bound on its tail is exp(-distance² / 2).
        int k = model.Evidence!.Observations.Length;
        double? distance = k == 0 ? probability.Beta
            : misfit is { } squares && squares > k ? Math.Sqrt(squares - k - k * Math.Log(squares / k))
            : null;
        return distance > Unheard
            ? new Warning(
                WarningCodes.EvidenceSurprising,
                $"The evidence all but cannot happen in this model: it lies about {Findings.Rounded(distance.Value)} "
                + $"standard deviations from what is expected, so the answer rests on the far tails.{Advice(model)}")
            : null;
    }

    private static Warning Impossible(Model model, string finding) =>
        new(WarningCodes.EvidenceImpossible, $"{finding}, so there is no Pf given it.{Advice(model)}");

    private static string Advice(Model model) =>
        (model.Evidence!.Given is null
            ? ""
            : " In 'given', a name says that its g was <= 0, and !name that it was not.")
        + (model.Evidence.Observations is [] ? "" : " Check each observation's value and sd, and their units.");
}
