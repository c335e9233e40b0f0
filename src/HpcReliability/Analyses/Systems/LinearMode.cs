using HpcReliability.Approximations;
using HpcReliability.Compilation;
using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Numerics;

namespace HpcReliability.Analyses.Systems;

/// <summary>A mode replaced by the plane through its nearest design point.</summary>
/// <param name="Beta">The signed distance of the plane.</param>
/// <param name="Pf">The first-order probability of all the mode's design points.</param>
/// <param name="Inputs">The coordinates u that the mode depends on.</param>
/// <param name="Alpha">The plane's unit normal in those coordinates.</param>
/// <param name="Centres">All the design points, in those coordinates.</param>
internal sealed record LinearMode(double Beta, double Pf, int[] Inputs, double[] Alpha, double[][] Centres)
{
    /// <summary>Whether weights of the size of <see cref="Pf"/> are still clear of underflow.</summary>
    public bool CanBeSampled => Pf > 1e-300;

    /// <summary>FORM for each mode on its own; null where it finds no design point.</summary>
    public static LinearMode?[] Solve(RunContext context, CompiledModel model, ModeFunction[] modes)
    {
        Dictionary<string, LinearMode?> solved = [];
        return Array.ConvertAll(modes, mode =>
        {
            if (!solved.TryGetValue(mode.Shape, out var plane) && !context.MustStop)
            {
                solved[mode.Shape] = plane = Solve(context, model, mode);
            }

            return plane is null ? null : plane with { Inputs = mode.Tape.Inputs };
        });
    }

    /// <summary>
    /// The correlation of each pair of planes; NaN where one is missing. None if they are many and the run must stop.
    /// </summary>
    public static double[][] Correlations(Budget budget, LinearMode?[] planes, int dimension)
    {
        const int DoneAtOnce = 1000;
        double[][] rows = [.. planes.TakeWhile(_ => planes.Length <= DoneAtOnce || !budget.MustStop).Select(first =>
        {
            double[]? normal = first is null ? null : Vectors.Scatter(first.Alpha, first.Inputs, dimension);
            return Array.ConvertAll(planes, second =>
                normal is null || second is null ? double.NaN
                    : ReferenceEquals(first, second) ? 1
                    : second.CosineWith(normal));
        })];
        return rows.Length == planes.Length ? rows : [];
    }

    /// <summary>The cosine of the angle with a unit vector of the whole space.</summary>
    public double CosineWith(IReadOnlyList<double> normal)
    {
        double sum = 0;
        for (int k = 0; k < Inputs.Length; k++)
        {
            sum += Alpha[k] * normal[Inputs[k]];
        }

        return Math.Clamp(sum, -1, 1);
    }

    private static LinearMode? Solve(RunContext context, CompiledModel model, ModeFunction mode)
    {
        // As a model of its own, since a search takes time in proportion to the size of the model that it is given.
        (Graph graph, int[] inputs, Dictionary<int, int> ids) = model.Graph.Extract(mode.Node);
        var alone = new CompiledModel(graph, [], [ids[mode.Node]], ids[mode.Node], model.Undefined);
        FormResult form = Form.Solve(context.Budget, alone, share: model.IsCostly ? 0 : 1);
        return form.DesignPoints is not [var nearest, ..] ? null : new LinearMode(
            nearest.Beta, form.PfAllPoints ?? form.Pf!.Value, inputs, [.. nearest.Alpha],
            [.. form.DesignPoints.Select(point => point.U.ToArray())]);
    }
}
