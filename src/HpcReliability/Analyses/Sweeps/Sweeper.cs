using HpcReliability.Analyses.Costly;
using HpcReliability.Analyses.Methods;
using HpcReliability.Analyses.Updating;
using HpcReliability.Approximations;
using HpcReliability.Execution;
using HpcReliability.Modeling;

namespace HpcReliability.Analyses.Sweeps;

/// <summary>
/// Analyses the points of a <see cref="SweepGrid"/> block by block, each starting from its neighbour's design points.
/// </summary>
/// <param name="context">
/// The run. Its time limit applies to the whole sweep, and its other options to each point.
/// </param>
/// <param name="model">The model.</param>
/// <param name="axes">What to vary, in standard spelling.</param>
/// <param name="method">The method; null to verify.</param>
internal sealed class Sweeper(RunContext context, Model model, SweepAxis[] axes, Method? method)
{
    private readonly SweepGrid grid = new(axes, isOneBlock: model.Compiled.IsBlackBox);
    private readonly OrderedDictionary<int, SweepBlock> blocks = [];
    private (int First, int End)[] cuts = [];
    private (int Index, Model Changed)? lastModel;
    private string[] variableNames = NamesIn(model);
    private bool hasAnalysed;

    // A checkpoint holds only what rank 0 has summed, so with one, ranks share the sampling and not the points.
    private bool MayShare => context.Options.Cluster is { IsOwnThread: true } && model.Source is not null
        && (context.Checkpoint is null || method is Method.MeanValue or Method.Form or Method.Sorm);

    public SweepResult Run()
    {
        cuts = [.. grid.Blocks()];
        List<SweepPoint>[] ofBlocks = Array.ConvertAll(cuts, _ => new List<SweepPoint>());
        if (MayShare && cuts.Length > 1)
        {
            new SharedSweep(context, this, ofBlocks).Run(() => SweepErrand.Describe(context, model, axes, method));
        }

        List<SweepPoint> points = [];
        string[] names = NamesIn(model);
        for (int block = 0; block < cuts.Length; block++)
        {
            Continue(BlockAt(block), ofBlocks[block], () => true);
            foreach (SweepPoint point in ofBlocks[block])
            {
                names = point.WasAnalysed && !point.VariableNames.SequenceEqual(names) ? point.VariableNames : names;
                points.Add(point with { VariableNames = names });
            }
        }

        // A curve that reaches safe values too has the right sign.
        if (points.Exists(point => point.Pf <= 0.5))
        {
            points = points.ConvertAll(point => point.Without(WarningCodes.FailsAtMedians));
        }

        int count = points.Count;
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

    /// <summary>Searches at the block's first point, once. Blocks must be asked for in order.</summary>
    public SweepBlock BlockAt(int number)
    {
        if (number == blocks.Count)
        {
            (int first, int end) = cuts[number];
            long callsBefore = context.Budget.Calls;
            FormResult? form = null;
            try
            {
                FormResult? before = blocks.GetValueOrDefault(grid.NeighbourOf(first))?.Form;
                form = context.MustStop || model.Compiled.IsBlackBox ? null : Search(ModelAt(first), before);
            }
            catch (ModelException)
            {
                // The point itself will report it.
            }

            blocks.Add(first, new SweepBlock(first, end, form, context.Budget.Calls - callsBefore));
            context.Budget.CountCalls(callsBefore - context.Budget.Calls);
        }

        return blocks.GetAt(number).Value;
    }

    /// <summary>Adds the rest of a block's points to its leading ones, or those before the first long stage.</summary>
    /// <param name="block">The block.</param>
    /// <param name="points">What is known of it.</param>
    /// <param name="goesOn">Is asked before each point.</param>
    public void Continue(SweepBlock block, List<SweepPoint> points, Func<bool> goesOn)
    {
        for (int index = block.First + points.Count; index < block.End && goesOn(); index++)
        {
            context.Step = $"point {index + 1}/{grid.Count}";
            long callsBefore = context.Budget.Calls;
            try
            {
                points.Add(PointAt(index, changed =>
                {
                    // A delegate may throw, so its first search is made here too, where that spoils one point alone.
                    if (index > block.First || model.Compiled.IsBlackBox)
                    {
                        return Search(changed, points.ElementAtOrDefault(grid.NeighbourOf(index) - block.First)?.Form);
                    }

                    context.Budget.CountCalls(block.CallsOfForm);
                    return block.Form;
                }));
            }
            catch (Exception error) when (error.GetBaseException() is LongStageException)
            {
                context.Budget.CountCalls(callsBefore - context.Budget.Calls);
                return;
            }
        }
    }

    private Model ModelAt(int index)
    {
        if (lastModel?.Index != index)
        {
            lastModel = (index, model.With(axes.Zip(grid.ValuesAt(index), (axis, at) => new Override(axis.Name, at))));
        }

        return lastModel.Value.Changed;
    }

    private SweepPoint PointAt(int index, Func<Model, FormResult?> search)
    {
        double[] values = grid.ValuesAt(index);
        if (context.MustStop)
        {
            return Skipped(values, new Warning(WarningCodes.NotRun, "The sweep ended before this point."));
        }

        Model changed;
        try
        {
            changed = ModelAt(index);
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
            return Analysed(changed, values, search);
        }
        catch (Exception error) when (IsFaultOfPoint(error, changed))
        {
            return Skipped(values, new Warning(WarningCodes.PointFailed, $"{error.GetType().Name}: {error.Message}"));
        }
    }

    // A user's delegate may throw anything. A device that has never worked would fail at every point.
    private bool IsFaultOfPoint(Exception error, Model changed) => error is DeviceException
        ? hasAnalysed
        : changed.Compiled.IsBlackBox && error is not OutOfMemoryException;

    // A variable's scale changes its mean, for instance, and the row would then state a mean that was not used.
    private SweepAxis? Overruled(Model changed, double[] values) => axes
        .Where((axis, i) => axes.Skip(i + 1).Any(later => OwnerOf(later) == OwnerOf(axis))
            && Math.Abs(changed.ValueOf(axis.Name) - values[i] ?? 0) > 1e-6 * Math.Abs(values[i]))
        .FirstOrDefault();

    private static string[] NamesIn(Model model) => [.. model.Variables.Select(variable => variable.Name)];

    private static string OwnerOf(SweepAxis axis) => Marginal.SplitKey(axis.Name).Owner;

    private SweepPoint Analysed(Model changed, double[] values, Func<Model, FormResult?> search)
    {
        string[] names = NamesIn(changed);
        long callsBefore = context.Budget.Calls;
        (MethodResult result, string? diagnosis) = Analyse(changed, search(changed));
        (hasAnalysed, variableNames) = (true, names.SequenceEqual(variableNames) ? variableNames : names);

        // The job is left out because it holds the point's whole graph.
        result = result with
        {
            Status = StatusOf(result.Status),
            Warnings = [.. changed.Warnings.Except(model.Warnings), .. result.Warnings],
            Calls = context.Budget.Calls - callsBefore,
            Job = null,
        };
        return new SweepPoint(values, result, variableNames)
        {
            WasAnalysed = true,
            Diagnosis = diagnosis,
        };
    }

    private FormResult? Search(Model changed, FormResult? before)
    {
        // A method that needs no design point still gets FORM beside it, unless every call of g is costly.
        bool needsForm = method is null ? !changed.Compiled.IsCostly : MethodTable.Of(method.Value).NeedsDesignPoints;
        return needsForm || (method != Method.MeanValue && !changed.Compiled.IsBlackBox)
            ? ConditionalForm.Follow(context.Budget, changed, before)
            : null;
    }

    private (MethodResult Result, string? Diagnosis) Analyse(Model changed, FormResult? form)
    {
        if (method is { } chosen)
        {
            MethodResult result = MethodRun.Execute(context, changed, chosen, form) with { Form = form };
            return result.Estimate is not null && form is { Converged: true } && !changed.Compiled.IsBlackBox
                ? (result with { Sorm = Sorm.Of(context.Budget, changed.Compiled, form) }, null)
                : (result, null);
        }

        Verification verified = ConditionalVerifier.Verify(context, changed, form, CostlyRoute.ManyModels);
        verified = ConditionalVerifier.WithPrior(context, changed, verified);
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
            Proof = verified.Proof,
            Prior = verified.Prior,
        }, verified.Diagnosis);
    }

    private SweepPoint Skipped(double[] values, Warning cause) =>
        new(values, new MethodResult { Status = StatusOf(Status.Doubtful), Warnings = [cause] }, variableNames);

    private Status StatusOf(Status own) => context.Budget.Cancellation.IsCancellationRequested
        ? Status.Interrupted
        : own;
}
