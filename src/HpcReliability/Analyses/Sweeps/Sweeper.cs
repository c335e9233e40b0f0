using HpcReliability.Analyses.Methods;
using HpcReliability.Analyses.Verifying;
using HpcReliability.Approximations;
using HpcReliability.Execution;
using HpcReliability.Modeling;

namespace HpcReliability.Analyses.Sweeps;

/// <summary>
/// Analyses the points of a grid one after another, each starting from its neighbour's design points.
/// </summary>
/// <param name="context">
/// The run. Its time limit applies to the whole sweep, and its other options to each point.
/// </param>
/// <param name="model">The model.</param>
/// <param name="axes">What to vary, in standard spelling.</param>
/// <param name="method">The method; null to verify.</param>
internal sealed class Sweeper(RunContext context, Model model, SweepAxis[] axes, Method? method)
{
    private readonly List<SweepPoint> points = [];

    private string[] VariableNames => points.Count > 0 ? points[^1].VariableNames : NamesIn(model);

    public SweepResult Run()
    {
        int count = axes.Aggregate(1, (product, axis) => product * axis.Values.Count);
        for (int index = 0; index < count; index++)
        {
            context.Step = $"point {index + 1}/{count}";
            var values = new double[axes.Length];
            int neighbour = -1;
            for (int axis = axes.Length - 1, stride = 1; axis >= 0; stride *= axes[axis--].Values.Count)
            {
                int place = index / stride % axes[axis].Values.Count;
                values[axis] = axes[axis].Values[place];
                neighbour = neighbour < 0 && place > 0 ? index - stride : neighbour;
            }

            points.Add(PointAt(values, neighbour < 0 ? null : points[neighbour].Form));
        }

        int notOk = points.Count(point => point.Status != Status.Ok);
        IEnumerable<string> causes = points.Where(point => point.Status != Status.Ok)
            .SelectMany(point => point.Warnings).Select(warning => warning.Code).Distinct();
        var summary = new Warning(WarningCodes.DoubtfulPoints,
            $"{notOk} of {count} points {(notOk == 1 ? "is" : "are")} not ok " +
            $"({string.Join(", ", causes)}). Each says why.");
        return new SweepResult
        {
            Axes = axes,
            Points = points,
            Status = notOk == 0 ? Status.Ok : Status.Doubtful,
            Warnings = notOk == 0 ? model.Warnings : [.. model.Warnings, summary],
        };
    }

    private SweepPoint PointAt(double[] values, FormResult? before)
    {
        if (context.MustStop)
        {
            return Skipped(values, new Warning(WarningCodes.NotRun, "The sweep ended before this point."));
        }

        Model changed;
        try
        {
            changed = model.With(axes.Select((axis, i) => new Override(axis.Name, values[i])));
        }
        catch (ModelException invalid)
        {
            string causes = string.Join("; ", invalid.Errors.Take(3).Select(error => error.Message));
            return Skipped(values, new Warning(WarningCodes.InvalidModel, $"The model is not valid here: {causes}."));
        }

        if (Overruled(changed, values) is { } axis)
        {
            return Skipped(values, new Warning(
                WarningCodes.AxesConflict,
                $"A later axis changes {axis.Name} too. Vary either moments or own parameters."));
        }

        try
        {
            return Analysed(changed, values, before);
        }
        catch (Exception error) when (IsFaultOfPoint(error, changed))
        {
            return Skipped(values, new Warning(WarningCodes.PointFailed, $"{error.GetType().Name}: {error.Message}"));
        }
    }

    // A user's delegate may throw anything. A device that has never worked would fail at every point.
    private bool IsFaultOfPoint(Exception error, Model changed) => error is DeviceException
        ? points.Exists(point => point.WasAnalysed)
        : changed.Compiled.IsBlackBox && error is not OutOfMemoryException;

    // A variable's scale changes its mean, for instance, and the row would then state a mean that was not used.
    private SweepAxis? Overruled(Model changed, double[] values) => axes
        .Where((axis, i) => axes.Skip(i + 1).Any(later => OwnerOf(later) == OwnerOf(axis))
            && Math.Abs(changed.ValueOf(axis.Name) - values[i] ?? 0) > 1e-6 * Math.Abs(values[i]))
        .FirstOrDefault();

    private static string[] NamesIn(Model model) => [.. model.Variables.Select(variable => variable.Name)];

    private static string OwnerOf(SweepAxis axis) => Marginal.SplitKey(axis.Name).Owner;

    private SweepPoint Analysed(Model changed, double[] values, FormResult? before)
    {
        string[] names = NamesIn(changed);
        long callsBefore = context.Budget.Calls;
        (MethodResult result, string? diagnosis) = Analyse(changed, before);

        // The job is left out because it holds the point's whole graph.
        result = result with
        {
            Status = StatusOf(result.Status),
            Warnings = [.. changed.Warnings.Except(model.Warnings), .. result.Warnings],
            Calls = context.Budget.Calls - callsBefore,
            Job = null,
        };
        return new SweepPoint(values, result, names.SequenceEqual(VariableNames) ? VariableNames : names)
        {
            WasAnalysed = true,
            Diagnosis = diagnosis,
        };
    }

    private (MethodResult Result, string? Diagnosis) Analyse(Model changed, FormResult? before)
    {
        // A method that needs no design point still gets FORM beside it, unless every call of g is costly.
        bool needsForm = method is null || MethodTable.Of(method.Value).NeedsDesignPoints;
        FormResult? form = needsForm || (method != Method.MeanValue && !changed.Compiled.IsBlackBox)
            ? Form.Follow(context.Budget, changed.Compiled, before)
            : null;
        if (method is { } chosen)
        {
            MethodResult result = MethodRun.Execute(context, changed, chosen, form) with { Form = form };
            return result.Estimate is not null && form is { Converged: true } && !changed.Compiled.IsBlackBox
                ? (result with { Sorm = Sorm.At(context.Budget, changed.Compiled, form.DesignPoints[0]) }, null)
                : (result, null);
        }

        Verification verified = Verifier.Verify(context, changed.Compiled, form);
        return (new MethodResult
        {
            Status = verified.Status,
            Warnings = verified.Warnings,
            Method = verified.Estimate.Method,
            Pf = verified.Estimate.Pf,
            Beta = verified.Estimate.Beta,
            Estimate = verified.Estimate,
            Form = verified.Form,
            Sorm = verified.Sorm,
        }, verified.Diagnosis);
    }

    private SweepPoint Skipped(double[] values, Warning cause) =>
        new(values, new MethodResult { Status = StatusOf(Status.Doubtful), Warnings = [cause] }, VariableNames);

    private Status StatusOf(Status own) => context.Budget.Cancellation.IsCancellationRequested
        ? Status.Interrupted
        : own;
}
