using HpcReliability.Analyses.Methods;
using HpcReliability.Analyses.Sweeps;
using HpcReliability.Api;
using HpcReliability.Execution;
using HpcReliability.Modeling;

namespace HpcReliability;

public static partial class Reliability
{
    /// <summary>
    /// Verifies a model, or runs one method on it, at every combination of some values. A point whose model is not
    /// valid is marked doubtful, and the others are kept.
    /// </summary>
    /// <param name="model">The model.</param>
    /// <param name="axes">What to vary: at most <see cref="SweepAxis.MaxPoints"/> points in all.</param>
    /// <param name="method">The method; null for <see cref="Verify"/>.</param>
    /// <param name="options">The time limit applies to the whole sweep, and everything else to each point.</param>
    /// <param name="cancellation">Ends the sweep, keeping the points that are done.</param>
    /// <exception cref="ModelException">
    /// An axis names something that the model does not have, or that another names.
    /// </exception>
    public static SweepResult Sweep(
        Model model,
        IReadOnlyList<SweepAxis> axes,
        Method? method = null,
        AnalysisOptions? options = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        SweepAxis[] named = NamedAxes(model, axes);
        MethodRun.RefuseIfBlindToEvidence(model, method);
        using var context = RunContext.For("sweep", method, model, options, cancellation);
        SweepResult result = new Sweeper(context, context.Connected(model), named, method).Run();
        return context.Complete(result with { Method = method }, model);
    }

    /// <summary>The axes of a valid grid, with their names in standard spelling.</summary>
    private static SweepAxis[] NamedAxes(Model model, IReadOnlyList<SweepAxis> axes)
    {
        ArgumentNullException.ThrowIfNull(axes);
        if (axes.Count == 0 || SweepAxis.PointsOf(axes) > SweepAxis.MaxPoints)
        {
            throw new ArgumentException(
                $"A sweep needs an axis, and at most {SweepAxis.MaxPoints} points.", nameof(axes));
        }

        SweepAxis[] named =
            [.. axes.Select(axis =>
                new SweepAxis(model.ChangeableName(axis.Name), axis.Values) { IsLogarithmic = axis.IsLogarithmic })];

        // A variable's cov replaces its sd, so together they would be one axis under two names.
        if (named.GroupBy(WithSdForCov).FirstOrDefault(same => same.Count() > 1) is { } twice)
        {
            string names = string.Join(" and ", twice.Select(axis => $"'{axis.Name}'"));
            throw new ModelException([new ModelError(model.Source?.Name, null, $"{names} vary the same thing")]);
        }

        return named;

        static string WithSdForCov(SweepAxis axis) =>
            axis.Name.EndsWith(".cov", StringComparison.Ordinal) ? axis.Name[..^3] + "sd" : axis.Name;
    }
}
