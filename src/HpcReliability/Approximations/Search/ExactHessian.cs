using HpcReliability.Numerics;

namespace HpcReliability.Approximations.Search;

/// <summary>
/// The Lagrangian's own Hessian, with its eigenvalues made positive. In a narrow valley of g the normal turns too
/// quickly for BFGS to learn from, and only Newton's steps get along it.
/// </summary>
internal sealed class ExactHessian(double[] values, double[][] vectors) : IHessian
{
    /// <summary>Each step costs the cube of the coordinates.</summary>
    public const int MaxCoordinates = 100;

    private const double Flattest = 0.05;

    /// <summary>Null if a second derivative is not finite, or the run must stop.</summary>
    /// <param name="evaluator">The constraints' nodes.</param>
    /// <param name="u">The point.</param>
    /// <param name="weights">Each node's multiplier, in the node's own units.</param>
    public static ExactHessian? At(Evaluator evaluator, double[] u, double[] weights)
    {
        evaluator.MoveTo(u);
        if (evaluator.Hessian(weights) is not { } hessian)
        {
            return null;
        }

        for (int i = 0; i < u.Length; i++)
        {
            hessian[i][i] += 1;
        }

        (double[] values, double[][] vectors) = SymmetricEigen.Decompose(hessian);
        return new ExactHessian(values, vectors);
    }

    public double[] InverseTimes(double[] vector)
    {
        var product = new double[vector.Length];
        for (int k = 0; k < values.Length; k++)
        {
            double share = Vectors.Dot(vectors[k], vector) / Math.Max(Math.Abs(values[k]), Flattest);
            Vectors.AddScaled(product, share, vectors[k]);
        }

        return product;
    }
}
