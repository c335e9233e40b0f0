using HpcReliability.Analyses.Calibrations;
using HpcReliability.Api;
using HpcReliability.Execution;

namespace HpcReliability;

public static partial class Reliability
{
    /// <summary>
    /// Finds the factors that bring a grid of design situations nearest to a target: those with the least sum of
    /// (beta - target)². The time limit applies to the whole, and the other options to each situation.
    /// </summary>
    /// <exception cref="ModelException">The goal names something twice, or that the model does not have.</exception>
    public static CalibrationResult Calibrate(
        Model model, CalibrationGoal goal, AnalysisOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(goal);
        if (goal is not { Names.Count: > 0, Situations.Count: > 0 } || !double.IsFinite(goal.Beta)
            || !Enum.IsDefined(goal.Basis) || (goal.Range is { } range && !(range.Lower < range.Upper)))
        {
            throw new ArgumentException(
                "A goal needs a name, an axis, a finite beta, a known basis and a range that is not empty.",
                nameof(goal));
        }

        // As axes of one value, the factors are checked against each other and against the grid.
        SweepAxis[] all = NamedAxes(model, [.. goal.Names.Select(name => new SweepAxis(name, 0)), .. goal.Situations]);
        goal = goal with
        {
            Names = Array.ConvertAll(all[..goal.Names.Count], axis => axis.Name),
            Situations = all[goal.Names.Count..],
        };
        using var context = RunContext.For("calibration", null, model, options, cancellation);
        CalibrationResult result = new Calibrator(context, context.Connected(model), goal).Run();
        return context.Complete(result with { Model = result.Model?.WithSolvers(null) }, model);
    }
}
