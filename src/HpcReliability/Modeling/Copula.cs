using HpcReliability.Compilation;

namespace HpcReliability.Modeling;

/// <summary>
/// The Gaussian copula of a model: z = L u, with L the lower Cholesky factor of the correlations of z. Only the
/// correlated variables are stored, so independent ones cost nothing.
/// </summary>
internal sealed class Copula
{
    // A smaller pivot is rounding noise, and the matrix is singular.
    private const double SmallestPivot = 1e-13;

    private readonly int[] rowOf;
    private readonly int[] members;
    private readonly double[][] factor;

    private Copula(int[] rowOf, int[] members, double[][] factor) =>
        (this.rowOf, this.members, this.factor) = (rowOf, members, factor);

    /// <summary>The correlated pairs, as the user gave them and with their correlations in the copula.</summary>
    public List<CorrelatedPair> Pairs { get; private init; } = [];

    public IReadOnlyList<Correlation> Correlations => field ??= Pairs.ConvertAll(pair => pair.Given).AsReadOnly();

    /// <summary>The positions of the variables that are correlated with another, ascending.</summary>
    public IReadOnlyList<int> Members => members;

    public bool IsIndependent => members.Length == 0;

    /// <summary>The copula, or null if its matrix is not positive definite.</summary>
    /// <param name="dimension">The number of variables.</param>
    /// <param name="pairs">The correlations that are not zero.</param>
    /// <param name="culprit">The first variable whose correlations contradict those before it.</param>
    public static Copula? Create(int dimension, List<CorrelatedPair> pairs, out int culprit)
    {
        int[] rowOf = new int[dimension];
        pairs.ForEach(pair => rowOf[pair.First] = rowOf[pair.Second] = 1);
        List<int> members = [];
        for (int i = 0; i < dimension; i++)
        {
            rowOf[i] = rowOf[i] == 0 ? -1 : members.Count;
            if (rowOf[i] >= 0)
            {
                members.Add(i);
            }
        }

        double[][] rows = new double[members.Count][];
        for (int row = 0; row < rows.Length; row++)
        {
            rows[row] = new double[row + 1];
        }

        foreach (CorrelatedPair pair in pairs)
        {
            (int a, int b) = (rowOf[pair.First], rowOf[pair.Second]);
            rows[Math.Max(a, b)][Math.Min(a, b)] = pair.InCopula;
        }

        int failed = Factorize(rows);
        culprit = failed < 0 ? -1 : members[failed];
        return failed < 0 ? new Copula(rowOf, [.. members], rows) { Pairs = pairs } : null;
    }

    /// <summary>An entry of L, by the positions of two variables.</summary>
    public double Factor(int row, int column) =>
        rowOf[row] < 0 || rowOf[column] < 0 || column > row
            ? (row == column ? 1 : 0)
            : factor[rowOf[row]][rowOf[column]];

    /// <summary>z of one variable, as operations on the graph's inputs.</summary>
    public Node Trace(Graph graph, int variable)
    {
        double[] row = rowOf[variable] < 0 ? [] : factor[rowOf[variable]];
        Node z = graph.NodeAt(variable);
        if (row.AsSpan().IndexOfAnyExcept(0) is >= 0 and var first && first < row.Length - 1)
        {
            z *= Node.Tunable(row[^1]);
            for (int column = first; column < row.Length - 1; column++)
            {
                z = row[column] == 0 ? z : z + Node.Tunable(row[column]) * graph.NodeAt(members[column]);
            }
        }

        return z;
    }

    // In place, row by row. Zeros before a row's first entry stay zero. Returns the row that fails, or -1.
    private static int Factorize(double[][] rows)
    {
        for (int i = 0; i < rows.Length; i++)
        {
            double[] row = rows[i];
            row[i] = 1;
            int first = row.AsSpan().IndexOfAnyExcept(0);
            for (int j = first; j <= i; j++)
            {
                double rest = row[j] - Dot(row.AsSpan(first..j), rows[j].AsSpan(first..j));
                if (j == i && !(rest > SmallestPivot))
                {
                    return i;
                }

                row[j] = j == i ? Math.Sqrt(rest) : rest / rows[j][j];
            }
        }

        return -1;
    }

    private static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int k = 0; k < a.Length; k++)
        {
            sum += a[k] * b[k];
        }

        return sum;
    }
}

/// <summary>Two variables by position, their marginals, and the Nataf model's correlation for them.</summary>
internal sealed record CorrelatedPair(
    int First, int Second, Correlation Given, Distribution A, Distribution B, double InCopula, int Line);
