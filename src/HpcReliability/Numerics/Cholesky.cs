namespace HpcReliability.Numerics;

/// <summary>The factor L of a symmetric positive definite matrix L L', which can grow by one row at a time.</summary>
internal sealed class Cholesky
{
    private readonly List<double[]> rows = [];

    public int Size => rows.Count;

    /// <summary>Adds the matrix's next row, read up to the diagonal, unless that makes it indefinite.</summary>
    public bool Append(ReadOnlySpan<double> matrixRow)
    {
        double[] row = matrixRow[..(Size + 1)].ToArray();
        Span<double> left = row.AsSpan(0, Size);
        SolveLower(left);
        double pivot = row[Size] - Vectors.Dot(left, left);
        if (!(pivot > 0))
        {
            return false;
        }

        row[Size] = Math.Sqrt(pivot);
        rows.Add(row);
        return true;
    }

    /// <summary>Keeps the factor of the matrix's first rows and columns.</summary>
    public void Truncate(int size) => rows.RemoveRange(size, Size - size);

    /// <summary>Replaces b by the x for which L L' x = b.</summary>
    public void Solve(Span<double> b)
    {
        SolveLower(b);
        SolveUpper(b);
    }

    /// <summary>Row i of L, up to the diagonal.</summary>
    public ReadOnlySpan<double> Row(int i) => rows[i];

    /// <summary>The columns of the inverse of L. Column j is zero above place j.</summary>
    public double[][] InverseColumns()
    {
        double[][] columns = Vectors.Matrix(Size, Size);
        for (int i = 0; i < Size; i++)
        {
            for (int j = 0; j < i; j++)
            {
                columns[j][i] = -Vectors.Dot(columns[j].AsSpan(j..i), rows[i].AsSpan(j..i)) / rows[i][i];
            }

            columns[i][i] = 1 / rows[i][i];
        }

        return columns;
    }

    /// <summary>Replaces b by the x for which L' x = b.</summary>
    public void SolveUpper(Span<double> b)
    {
        for (int i = Size - 1; i >= 0; i--)
        {
            b[i] /= rows[i][i];
            Vectors.AddScaled(b[..i], -b[i], rows[i]);
        }
    }

    /// <summary>Replaces b by the x for which L x = b.</summary>
    public void SolveLower(Span<double> b)
    {
        for (int i = 0; i < Size; i++)
        {
            b[i] = (b[i] - Vectors.Dot(b[..i], rows[i])) / rows[i][i];
        }
    }
}
