using HpcReliability.Approximations;
using HpcReliability.Compilation;
using HpcReliability.Execution;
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

    /// <summary>The correlation of each pair of planes; NaN where one is missing.</summary>
    public static double[][] Correlations(LinearMode?[] planes, int dimension) => Array.ConvertAll(planes, first =>
    {
        double[]? normal = first?.Normal(dimension);
        return Array.ConvertAll(planes, second =>
            normal is null || second is null ? double.NaN
                : ReferenceEquals(first, second) ? 1
                : second.CosineWith(normal));
    });

    /// <summary>The unit normal in the whole space.</summary>
    public double[] Normal(int dimension) => Vectors.Scatter(Alpha, Inputs, dimension);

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
        FormResult form =
            Form.Solve(context.Budget, model with { System = mode.Node }, share: model.IsCostly ? 0 : 1);
        int[] inputs = mode.Tape.Inputs;
        return form.DesignPoints is not [var nearest, ..] ? null : new LinearMode(
            nearest.Beta, form.PfAllPoints ?? form.Pf!.Value, inputs, Vectors.Gather(nearest.Alpha, inputs),
            [.. form.DesignPoints.Select(point => Vectors.Gather(point.U, inputs))]);
    }
}
