using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace HpcReliability.Analyses.Calibrations;

/// <summary>Minimises a sum of squared deviations of beta, with the optimizers of MathNet.Numerics.</summary>
/// <param name="deviations">At some values of the factors; null where they have none.</param>
/// <param name="start">Has deviations. It also gives each factor its scale.</param>
/// <param name="range">The values that each factor may take.</param>
/// <param name="step">Of a difference quotient, as a share of a factor's scale.</param>
internal sealed class LeastSquares(Func<double[], double[]?> deviations, double[] start, Interval range, double step)
{
    // Far beyond any deviation of beta, so that the optimizer turns back from where there is none.
    private const double Refused = 1e4;

    // A step to the linearised optimum that changes the betas by less than this is not worth taking.
    private const double Settled = 1e-4;

    // Unit columns that have a combination shorter than this are dependent, as far as difference quotients can tell.
    private const double Dependent = 1e-3;

    private const int MostIterations = 100, MostSimplexCalls = 600;

    private readonly double[] scales = Array.ConvertAll(start, value => value == 0 ? 1 : Math.Abs(value));

    /// <summary>
    /// The change of the factors that minimises the linearised sum, and how far that moves the betas.
    /// </summary>
    /// <param name="slopes">For each factor, the derivative of each deviation.</param>
    /// <param name="present">The deviations now.</param>
    public static (double[] Change, double Rms) GaussNewton(double[][] slopes, double[] present)
    {
        Matrix<double> jacobian = CreateMatrix.DenseOfColumnArrays(slopes);
        Vector<double> norms = jacobian.ColumnNorms(2).Map(norm => norm > 0 ? norm : 1, Zeros.Include);
        Matrix<double> unit = jacobian.MapIndexed((_, k, slope) => slope / norms[k]);

        // The ridge keeps dependent factors where they are.
        Matrix<double> normal = unit.TransposeThisAndMultiply(unit)
            + Dependent * Dependent * CreateMatrix.DenseIdentity<double>(slopes.Length);
        Vector<double> change = -normal.Solve(unit.TransposeThisAndMultiply(CreateVector.Dense(present)));
        return ([.. change.PointwiseDivide(norms)], (unit * change).L2Norm() / Math.Sqrt(present.Length));
    }

    /// <summary>Whether other factors would give the same betas, because the slopes are dependent.</summary>
    public static bool AreDependent(double[][] slopes)
    {
        Matrix<double> unit = CreateMatrix.DenseOfColumnArrays(slopes).NormalizeColumns(2);
        return unit.TransposeThisAndMultiply(unit).Svd(computeVectors: false).S.Minimum() < Dependent * Dependent;
    }

    /// <summary>The best factors; null if the optimizers did not settle.</summary>
    public double[]? Minimise()
    {
        int count = deviations(start)!.Length;
        Vector<double> zeros = CreateVector.Dense<double>(count);
        IObjectiveModel objective = ObjectiveFunction.NonlinearModel(
            (x, _) => CreateVector.Dense(deviations(Unscaled(x)) ?? [.. Enumerable.Repeat(Refused, count)]),
            (x, _) => CreateMatrix.DenseOfColumnArrays(SlopesAt(Unscaled(x), count))
                .MapIndexed((_, k, s) => s * scales[k]),
            zeros,
            zeros);
        double[] best = Unscaled(new LevenbergMarquardtMinimizer(1e-3, 1e-10, 1e-9, 1e-20, MostIterations)
            .FindMinimum(objective, Scaled(start), End(range.Lower), End(range.Upper)).MinimizingPoint);
        if (deviations(best) is not { } left)
        {
            return null;
        }

        // The least sum may lie on a kink, where one mode takes over from another, or at the end of what is allowed.
        return GaussNewton(SlopesAt(best, count), left).Rms < Settled ? best : BySimplex(best);

        Vector<double>? End(double end) => double.IsFinite(end) ? Scaled([.. scales.Select(_ => end)]) : null;
    }

    /// <summary>For each factor, the derivative of each deviation; one-sided where only one side has any.</summary>
    public double[][] SlopesAt(double[] x, int count) => [.. x.Select((value, k) =>
    {
        double size = step * Math.Max(scales[k], Math.Abs(value));
        double[]? above = deviations([.. x[..k], value + size, .. x[(k + 1)..]]);
        double[]? below = deviations([.. x[..k], value - size, .. x[(k + 1)..]]);
        double span = above is null || below is null ? size : 2 * size;
        return (above ?? deviations(x), below ?? deviations(x)) is ({ } high, { } low)
            ? high.Zip(low, (a, b) => (a - b) / span).ToArray()
            : new double[count];
    })];

    private double[]? BySimplex(double[] from)
    {
        // The simplex tests the spread of its values, which is blind between two equal ones on either side. Hence
        // twice.
        IObjectiveFunction sum = ObjectiveFunction.Value(x =>
            deviations(Unscaled(x))?.Sum(deviation => deviation * deviation) + 1 ?? Refused * Refused);
        try
        {
            foreach (double size in (double[])[3e-2, 1e-3])
            {
                from = Unscaled(NelderMeadSimplex.Minimum(
                    sum, Scaled(from), CreateVector.Dense(from.Length, size), 1e-9, MostSimplexCalls).MinimizingPoint);
            }

            return from;
        }
        catch (MaximumIterationsException)
        {
            return null;
        }
    }

    private Vector<double> Scaled(double[] x) => CreateVector.Dense(x.Length, k => x[k] / scales[k]);

    private double[] Unscaled(Vector<double> x) =>
        [.. x.Select((value, k) => Math.Clamp(value * scales[k], range.Lower, range.Upper))];
}
