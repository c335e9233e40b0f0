using HpcReliability.Numerics;

namespace HpcReliability.Approximations.Search;

/// <summary>
/// Tells a nearest point from a saddle, where the boundary bends towards the origin more sharply than the sphere
/// through the point. Lanczos' method finds the least eigenvalue of the Lagrangian's Hessian along the boundary.
/// </summary>
internal static class SaddleTest
{
    // Up to this many coordinates the test is exact. Beyond, extreme eigenvalues are the first that Lanczos finds.
    private const int MaxVectors = 40;

    /// <summary>A unit direction along the boundary in which the distance falls; null if there is none.</summary>
    public static double[]? WayDown(Evaluator evaluator, Linearization point, double[] multipliers)
    {
        List<double[]> basis = [];
        double[] weights = point.InOwnUnits(multipliers);
        for (int i = 0; i < weights.Length; i++)
        {
            if (multipliers[i] > 0)
            {
                Vectors.Extend(basis, point.Normals[i], 1e-8);
            }
        }

        evaluator.MoveTo(point.U);
        int normals = basis.Count, dimension = point.U.Length;
        List<double[]> rows = [];
        double[] next = Starts.Scattered(0, dimension);
        while (rows.Count < MaxVectors && Vectors.Extend(basis, next, 1e-9))
        {
            evaluator.HessianTimes(weights, basis[^1], next);
            var row = new double[rows.Count + 1];
            for (int j = 0; j < row.Length; j++)
            {
                row[j] = Vectors.Dot(next, basis[normals + j]);
            }

            rows.Add(row);
            Vectors.Normalize(next);
        }

        if (rows.Count == 0)
        {
            return null;
        }

        // On a sphere around the origin the eigenvalue is zero, and every point is a design point.
        (double[] values, double[][] vectors) = SymmetricEigen.Decompose([.. rows]);
        if (!(1 + values[0] < (evaluator.Tape.IsCostly ? -0.1 : evaluator.Tape.HasCalls ? -1e-2 : -1e-5)))
        {
            return null;
        }

        var direction = new double[dimension];
        for (int j = 0; j < rows.Count; j++)
        {
            Vectors.AddScaled(direction, vectors[0][j], basis[normals + j]);
        }

        return direction;
    }
}
