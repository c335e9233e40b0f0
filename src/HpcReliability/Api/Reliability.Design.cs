using HpcReliability.Analyses.Designs;
using HpcReliability.Analyses.Updating;
using HpcReliability.Api;
using HpcReliability.Execution;

namespace HpcReliability;

public static partial class Reliability
{
    /// <summary>
    /// Finds the value of a parameter or key at which beta meets a target, and the partial safety factors there. A
    /// target that is not reached gives a doubtful result with the range of beta that was found.
    /// </summary>
    /// <exception cref="ModelException">The goal names something that the model does not have.</exception>
    public static DesignResult Design(
        Model model, DesignGoal goal, AnalysisOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(goal);
        ArgumentException.ThrowIfNullOrEmpty(goal.Name, nameof(goal));
        if (!double.IsFinite(goal.Beta) || !Enum.IsDefined(goal.Basis)
            || (goal.Range is { } range && !(range.Lower < range.Upper)))
        {
            throw new ArgumentException(
                "A goal needs a finite beta, a known basis and a range that is not empty.", nameof(goal));
        }

        using var context = RunContext.For("design", null, model, options, cancellation);

        // The caller may go on to change the dictionary.
        DesignGoal kept = goal with { Characteristics = goal.Characteristics?.ToDictionary(KeyComparerOf(goal)) };
        DesignResult result = new Designer(context, context.Connected(model), goal).Run();
        if (result.Value is null)
        {
            IEnumerable<Warning> causes = EvidenceWarnings.ProvedImpossible(context, model);
            result = result with { Warnings = [.. causes, .. result.Warnings] };
        }

        return context.Complete(result with { Goal = kept, Model = result.Model?.WithSolvers(null) }, model);

        static IEqualityComparer<string>? KeyComparerOf(DesignGoal goal) =>
            (goal.Characteristics as Dictionary<string, Characteristic>)?.Comparer;
    }

    /// <summary>The partial factors of the linear method, for the model as it stands.</summary>
    /// <param name="model">The model.</param>
    /// <param name="beta">The target reliability index.</param>
    /// <param name="characteristics">The characteristic values of some variables. The others use their means.</param>
    /// <returns>
    /// Null unless the model has one limit state, linear in independent variables of finite variance.
    /// </returns>
    /// <exception cref="ModelException">A characteristic value names no variable.</exception>
    public static LinearDesign? LinearFactors(
        Model model, double beta, IReadOnlyDictionary<string, Characteristic>? characteristics = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        return double.IsFinite(beta)
            ? LinearDesign.Of(model, beta, characteristics)
            : throw new ArgumentOutOfRangeException(nameof(beta), "The target must be finite.");
    }
}
