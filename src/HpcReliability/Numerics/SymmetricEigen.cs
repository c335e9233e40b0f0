namespace HpcReliability.Numerics;

/// <summary>
/// Eigenvalues and eigenvectors of a real symmetric matrix, by Householder reduction to tridiagonal form and the QL
/// iteration with implicit shifts. Only the lower triangle is read, and the matrix is overwritten.
/// </summary>
internal static class SymmetricEigen
{
    private const double Epsilon = 2.2e-16;

    // Two or three sweeps for each eigenvalue are usual. The limit only ends the loop for a matrix that holds NaN.
    private const int MaxSweeps = 60;

    /// <summary>The eigenvalues in ascending order.</summary>
    public static double[] Values(double[][] matrix) => Values(matrix, () => false)!;

    /// <summary>The same; null if the matrix is large and the work must stop.</summary>
    public static double[]? Values(double[][] matrix, Func<bool> mustStop)
    {
        if (Tridiagonalize(matrix, mustStop) is not var (diagonal, beside))
        {
            return null;
        }

        Diagonalize(diagonal, beside, null);
        Array.Sort(diagonal);
        return diagonal;
    }

    /// <summary>The eigenvalues in ascending order, and in row k the unit eigenvector of value k.</summary>
    public static (double[] Values, double[][] Vectors) Decompose(double[][] matrix)
    {
        (double[] diagonal, double[] beside) = Tridiagonalize(matrix, () => false)!.Value;
        int size = matrix.Length;
        double[][] vectors = Vectors.Matrix(size, size);
        for (int k = 0; k < size; k++)
        {
            vectors[k][k] = 1;
            for (int row = k + 1; row < size; row++)
            {
                ReadOnlySpan<double> mirror = matrix[row].AsSpan(0, row);
                Vectors.AddScaled(vectors[k].AsSpan(0, row), -2 * Vectors.Dot(mirror, vectors[k]), mirror);
            }
        }

        Diagonalize(diagonal, beside, vectors);
        Array.Sort(diagonal, vectors);
        return (diagonal, vectors);
    }

    /// <summary>
    /// Turns a vector into the unit normal of the mirror that reflects it onto its last axis, and returns where on
    /// that axis it lands. A vector that lies there already becomes zero, which reflects nothing.
    /// </summary>
    public static double ToMirror(Span<double> vector)
    {
        double last = vector[^1], rest = Vectors.Norm(vector[..^1]);
        if (rest < 1e-300)
        {
            vector.Clear();
            return last;
        }

        double image = -Math.CopySign(double.Hypot(rest, last), last);
        vector[^1] -= image;
        Vectors.Normalize(vector);
        return image;
    }

    /// <summary>Replaces the leading block A, as large as the unit vector v, by (I - 2vv') A (I - 2vv').</summary>
    public static void Reflect(double[][] matrix, ReadOnlySpan<double> mirror)
    {
        int size = mirror.Length;
        var image = new double[size];
        for (int i = 0; i < size; i++)
        {
            image[i] += Vectors.Dot(mirror[..(i + 1)], matrix[i]);
            Vectors.AddScaled(image.AsSpan(0, i), mirror[i], matrix[i]);
        }

        Vectors.AddScaled(image, -Vectors.Dot(image, mirror), mirror);
        for (int i = 0; i < size; i++)
        {
            Span<double> row = matrix[i].AsSpan(0, i + 1);
            Vectors.AddScaled(row, -2 * mirror[i], image);
            Vectors.AddScaled(row, -2 * image[i], mirror);
        }
    }

    // Leaves each row's mirror in its place. beside[i] couples i with i + 1.
    private static (double[] Diagonal, double[] Beside)? Tridiagonalize(double[][] matrix, Func<bool> mustStop)
    {
        const int RowsDoneAtOnce = 100;
        double[] diagonal = new double[matrix.Length], beside = new double[matrix.Length];
        for (int row = matrix.Length - 1; row >= 0; row--)
        {
            if (row > RowsDoneAtOnce && mustStop())
            {
                return null;
            }

            diagonal[row] = matrix[row][row];
            if (row > 0)
            {
                Span<double> mirror = matrix[row].AsSpan(0, row);
                beside[row - 1] = ToMirror(mirror);
                if (mirror[^1] != 0)
                {
                    Reflect(matrix, mirror);
                }
            }
        }

        return (diagonal, beside);
    }

    private static void Diagonalize(double[] diagonal, double[] beside, double[][]? vectors)
    {
        double negligible = Epsilon * (Vectors.Norm(diagonal) + Vectors.Norm(beside)) / (diagonal.Length + 1);
        for (int first = 0; first < diagonal.Length; first++)
        {
            for (int sweep = 0; sweep < MaxSweeps && Math.Abs(beside[first]) > negligible; sweep++)
            {
                int last = first + 1;
                while (Math.Abs(beside[last]) > negligible)
                {
                    last++;
                }

                Sweep(diagonal, beside, vectors, first, last);
            }
        }
    }

    // One QL step on an unreduced block, with Wilkinson's shift: plane rotations chase a bulge from its end to its
    // start.
    private static void Sweep(double[] diagonal, double[] beside, double[][]? vectors, int first, int last)
    {
        double gap = (diagonal[first + 1] - diagonal[first]) / (2 * beside[first]);
        double shift = diagonal[first] - beside[first] / (gap + Math.CopySign(double.Hypot(gap, 1), gap));
        double keep = diagonal[last] - shift, bulge = beside[last - 1];
        for (int i = last - 1; i >= first; i--)
        {
            double length = double.Hypot(keep, bulge);
            (double cos, double sin) = length > 0 ? (keep / length, bulge / length) : (1, 0);
            beside[i + 1] = i + 1 < last ? length : 0;

            double mixed = (diagonal[i] - diagonal[i + 1]) * sin + 2 * cos * beside[i];
            diagonal[i] -= sin * mixed;
            diagonal[i + 1] += sin * mixed;
            keep = beside[i] = cos * mixed - beside[i];
            if (i > first)
            {
                bulge = sin * beside[i - 1];
                beside[i - 1] *= cos;
            }

            if (vectors is not null)
            {
                Rotate(vectors[i], vectors[i + 1], cos, sin);
            }
        }
    }

    private static void Rotate(double[] a, double[] b, double cos, double sin)
    {
        for (int k = 0; k < a.Length; k++)
        {
            (a[k], b[k]) = (cos * a[k] - sin * b[k], sin * a[k] + cos * b[k]);
        }
    }
}
