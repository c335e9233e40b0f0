using HpcReliability.Compilation;
using HpcReliability.Jobs;
using HpcReliability.Numerics;

namespace HpcReliability.Approximations;

/// <summary>
/// Values and derivatives of some nodes of a graph, with every evaluation counted as a call of g. Derivatives are
/// exact, or central differences if a delegate is called. Points hold only the coordinates in <see cref="Inputs"/>.
/// </summary>
internal sealed class Evaluator(Budget budget, Tape tape, double[]? scales = null)
{
    // In standard deviations. Far above the usual optimum, because solvers round their answers to a few digits.
    // Five digits of an output that scatters by 10% leave an error of about 3e-4 standard deviations in it. The steps
    // of a costly model turn that into 0.2% of the slope, and 0.005 in a curvature.
    private readonly double gradientStep = tape.IsCostly ? 0.1 : 1e-3, hessianStep = tape.IsCostly ? 0.4 : 2e-2;
    private readonly double[] point = new double[tape.Inputs.Length];
    private readonly double[] values = new double[tape.OutputCount];
    private double[][]? jacobian;
    private double[][][]? hessians;
    private bool hasPoint;

    public Evaluator(Budget budget, Graph graph, params int[] outputs)
        : this(budget, new Tape(graph, outputs)) { }

    public Tape Tape => tape;

    /// <inheritdoc cref="Tape.Inputs"/>
    public int[] Inputs => tape.Inputs;

    /// <summary>The outputs at the current point.</summary>
    public ReadOnlySpan<double> Values => values;

    /// <summary>Picks <see cref="Inputs"/> from a point of the whole space.</summary>
    public double[] Restrict(IReadOnlyList<double> u) => Vectors.Gather(u, Inputs);

    /// <summary>The inverse of <see cref="Restrict"/>, with zero for every other coordinate.</summary>
    public double[] Expand(ReadOnlySpan<double> own, int dimension) => Vectors.Scatter(own, Inputs, dimension);

    /// <summary>Makes a point the current one, and returns the outputs there.</summary>
    public ReadOnlySpan<double> MoveTo(ReadOnlySpan<double> target)
    {
        if (!hasPoint || !target.SequenceEqual(point))
        {
            target.CopyTo(point);
            Call(point, values);
            (hasPoint, jacobian, hessians) = (true, null, null);
        }

        return values;
    }

    /// <summary>An output's gradient at the current point.</summary>
    public void Gradient(int output, Span<double> gradient)
    {
        if (tape.HasCalls)
        {
            (jacobian ??= DifferenceJacobian())[output].CopyTo(gradient);
        }
        else
        {
            tape.Gradient(output, gradient);
        }
    }

    /// <inheritdoc cref="Tape.HessianTimes"/>
    public void HessianTimes(ReadOnlySpan<double> weights, ReadOnlySpan<double> direction, Span<double> product)
    {
        if (!tape.HasCalls)
        {
            tape.HessianTimes(weights, direction, product);
            return;
        }

        hessians ??= DifferenceHessians();
        product.Clear();
        for (int k = 0; k < weights.Length; k++)
        {
            for (int i = 0; i < product.Length; i++)
            {
                product[i] += Tape.Times(weights[k], Vectors.Dot(hessians[k][i], direction));
            }
        }
    }

    /// <summary>The weighted sum of the outputs' Hessians; null if it is not finite, or the run must stop.</summary>
    /// <param name="weights">One for each output.</param>
    /// <param name="lowerTriangle">Whether each row ends at the diagonal, which halves the memory.</param>
    public double[][]? Hessian(ReadOnlySpan<double> weights, bool lowerTriangle = false)
    {
        var rows = new double[point.Length][];
        double[] axis = new double[point.Length], row = new double[point.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            axis[i] = 1;
            HessianTimes(weights, axis, row);
            axis[i] = 0;
            if (!double.IsFinite(Vectors.Norm(row)) || budget.MustStop)
            {
                return null;
            }

            rows[i] = row[..(lowerTriangle ? i + 1 : row.Length)];
        }

        return rows;
    }

    private void Call(ReadOnlySpan<double> at, Span<double> outputs)
    {
        budget.CountCalls(1);
        tape.Evaluate(at);
        for (int k = 0; k < outputs.Length; k++)
        {
            outputs[k] = tape.Output(k);
        }
    }

    // The point after a step along axis i, and along axis j too if that is another.
    private double[] Stepped(double step, int i, int j)
    {
        double[] shifted = [.. point];
        shifted[i] = point[i] + step * ScaleOf(i);
        shifted[j] = point[j] + step * ScaleOf(j);
        return shifted;
    }

    // A solver gets all points of a stencil at once, so that its copies can share them.
    private void Foresee(double step, bool withPairs)
    {
        List<double[]> stencil = [];
        for (int i = 0; i < point.Length && tape.IsCostly; i++)
        {
            for (int j = withPairs ? 0 : i; j <= i; j++)
            {
                stencil.AddRange(Stepped(step, i, j), Stepped(-step, i, j));
            }
        }

        tape.Foresee(stencil);
    }

    // The outputs there. A stopped run gets NaN.
    private double[] Shifted(double step, int i, int j)
    {
        double[] shifted = Stepped(step, i, j), outputs = new double[values.Length];
        if (budget.MustStop)
        {
            Array.Fill(outputs, double.NaN);
        }
        else
        {
            Call(shifted, outputs);
        }

        return outputs;
    }

    private double ScaleOf(int input) => scales?[input] ?? 1;

    private double[][] DifferenceJacobian()
    {
        double[][] rows = Vectors.Matrix(values.Length, point.Length);
        Foresee(gradientStep, withPairs: false);
        for (int i = 0; i < point.Length; i++)
        {
            if (ScaleOf(i) == 0)
            {
                continue;
            }

            double[] ahead = Shifted(gradientStep, i, i), behind = Shifted(-gradientStep, i, i);
            for (int k = 0; k < values.Length; k++)
            {
                // One side will do at the edge of a region where g is undefined.
                double rise = double.IsNaN(ahead[k]) ? values[k] - behind[k]
                    : double.IsNaN(behind[k]) ? ahead[k] - values[k]
                    : (ahead[k] - behind[k]) / 2;
                rows[k][i] = rise / (gradientStep * ScaleOf(i));
            }
        }

        return rows;
    }

    // n (n + 1) calls: the second difference along axes i and j together is H[i,i] + 2 H[i,j] + H[j,j].
    private double[][][] DifferenceHessians()
    {
        double[][][] result = Array.ConvertAll(values, _ => Vectors.Matrix(point.Length, point.Length));
        Foresee(hessianStep, withPairs: true);
        for (int i = 0; i < point.Length; i++)
        {
            for (int j = i; j >= 0; j--)
            {
                double[] ahead = Shifted(hessianStep, i, j), behind = Shifted(-hessianStep, i, j);
                for (int k = 0; k < values.Length; k++)
                {
                    double[][] hessian = result[k];
                    double second = (ahead[k] - 2 * values[k] + behind[k]) / (hessianStep * hessianStep);
                    hessian[i][j] = hessian[j][i] = i == j ? second : (second - hessian[i][i] - hessian[j][j]) / 2;
                }
            }
        }

        return result;
    }
}
