using HpcReliability.Analyses.Verifying;
using HpcReliability.Compilation;
using HpcReliability.Execution;

namespace HpcReliability.Analyses.Costly;

/// <summary>Verifies a model by the means that its calls allow.</summary>
internal static class CostlyRoute
{
    /// <summary>For an analysis that verifies many models on one budget.</summary>
    public const int ManyModels = 30;

    // Verifying a delegate takes about this many calls for its searches and its check, and this over COV squared for
    // its estimate. A hard model takes more, hence the margin.
    private const double CallsOfSearches = 12_000, RelativeVariance = 10, Margin = 2;

    /// <param name="context">The run.</param>
    /// <param name="model">The model.</param>
    /// <param name="form">Design points already found.</param>
    /// <param name="models">How many such runs the budget must last for.</param>
    public static Verification Verify(
        RunContext context, CompiledModel model, FormResult? form = null, int models = 1) =>
        NeedsSurrogate(context, model, models)
            ? new CostlyVerifier(context, model, form, models).Run()
            : Verifier.Verify(context, model, form);

    /// <summary>Whether the budget is too small for the methods that call g at every sample.</summary>
    public static bool NeedsSurrogate(RunContext context, CompiledModel model, int models = 1)
    {
        double samples = context.Options.Samples ?? RelativeVariance / Math.Pow(context.Options.TargetCov, 2);
        return model.IsCostly && context.Solvers!.PointsLeft < models * Margin * (CallsOfSearches + samples)
            && new Tape(model.Graph, [model.System]) is { IsCostly: true, Inputs.Length: > 0 };
    }
}
