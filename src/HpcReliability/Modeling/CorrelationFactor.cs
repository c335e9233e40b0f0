using HpcReliability.Compilation;
using HpcReliability.Numerics;

namespace HpcReliability.Modeling;

/// <summary>How a correlation matrix may be factored.</summary>
internal enum Factoring
{
    /// <summary>Term for term as version 0.1.0 did, whose checkpoints know a model by its graph.</summary>
    Plain,

    /// <summary>With the fewest terms that give the same matrix to rounding.</summary>
    Compact,

    /// <summary>The same, and a matrix that is just short of valid may be adjusted.</summary>
    Adjustable,
}

/// <summary>
/// L with L L' a correlation matrix: Cholesky's factor, with pivots if the matrix is singular to rounding. A column
/// belongs to the variable that was its pivot, and the columns of the other variables are zero.
/// </summary>
internal sealed class CorrelationFactor
{
    // A smaller pivot is rounding noise. Without pivoting, one below the second already makes the factor noisy.
    private const double SmallestPivot = 1e-13, SmallestCleanPivot = 1e-6;

    // The first row with this share of the largest remaining variance is the pivot. Rounding then decides no tie.
    private const double PivotShare = 0.61;

    // The variance that may be left unexplained, and the error of a correlation that is then accepted. The second
    // row suits a singular matrix that was typed to eight digits. The others are adjustments.
    private const int RoundingLevels = 2;
    private static readonly (double Variance, double Error)[] Levels =
        [(1e-11, 1e-8), (1e-7, 1e-6), (1e-5, 1e-4), (1e-4, 1e-3), (1e-3, 5e-3), (5e-3, 1e-2)];

    // Rows of the triangle or, with pivots, their entries in the order of the pivots.
    private readonly double[][] rows;
    private readonly int[]? placeOfColumn;
    private readonly bool isPlain;
    private Cholesky? normalEquations;

    private CorrelationFactor(double[][] rows, int[]? placeOfColumn, bool isPlain) =>
        (this.rows, this.placeOfColumn, this.isPlain) = (rows, placeOfColumn, isPlain);

    public bool IsSingular => placeOfColumn is not null;

    /// <summary>The largest error of a correlation if it is more than rounding, and otherwise 0.</summary>
    public double Adjustment { get; private init; }

    private CompactProduct Product => field ??= new CompactProduct(rows.Length, (row, column) => this[row, column]);

    public double this[int row, int column] =>
        (placeOfColumn?[column] ?? column) is >= 0 and var place && place < rows[row].Length ? rows[row][place] : 0;

    /// <summary>The factor, or null if there is none.</summary>
    /// <param name="matrix">The lower triangle, by rows.</param>
    /// <param name="rule">How it may be factored.</param>
    /// <param name="failed">The first row whose leading minor is not positive definite.</param>
    public static CorrelationFactor? Of(double[][] matrix, Factoring rule, out int failed)
    {
        double[][] rows = Array.ConvertAll(matrix, row => (double[])row.Clone());
        failed = Factorize(rows, rule == Factoring.Plain);
        if (failed < 0)
        {
            return new CorrelationFactor(rows, null, rule == Factoring.Plain);
        }

        for (int level = 0; level < (rule == Factoring.Adjustable ? Levels.Length : RoundingLevels); level++)
        {
            if (WithPivots(matrix, level) is { } factor)
            {
                return factor;
            }
        }

        return null;
    }

    /// <summary>Gives each entry of L u, from those of u.</summary>
    public Func<int, Node> Tracer(Func<int, Node> input) =>
        isPlain ? row => TracePlain(row, input) : Product.Tracer(input);

    /// <summary>L (L' L + damping)^-1 b, for a factor with pivots.</summary>
    public double[] Shortest(double[] b, double damping)
    {
        double[] x = new double[rows[0].Length];
        for (int column = 0; column < b.Length; column++)
        {
            if (placeOfColumn![column] >= 0)
            {
                x[placeOfColumn[column]] = b[column];
            }
        }

        (normalEquations ??= NormalEquations(damping)).Solve(x);
        return Array.ConvertAll(rows, row => Vectors.Dot(row, x));
    }

    // In place, row by row. Zeros before a row's first entry stay zero. Returns the row that fails, or -1.
    private static int Factorize(double[][] rows, bool isPlain)
    {
        for (int i = 0; i < rows.Length; i++)
        {
            double[] row = rows[i];
            int first = row.AsSpan().IndexOfAnyExcept(0);
            for (int j = first; j <= i; j++)
            {
                ReadOnlySpan<double> own = row.AsSpan(first..j), other = rows[j].AsSpan(first..j);
                double rest = row[j] - (isPlain ? DotInOrder(own, other) : Vectors.Dot(own, other));
                if (j == i && !(rest > (isPlain ? SmallestPivot : SmallestCleanPivot)))
                {
                    return i;
                }

                row[j] = j == i ? Math.Sqrt(rest) : rest / rows[j][j];
            }
        }

        return -1;
    }

    private static CorrelationFactor? WithPivots(double[][] matrix, int level)
    {
        (double negligible, double allowed) = Levels[level];
        int size = matrix.Length, rank = 0;
        double[][] rows = Array.ConvertAll(matrix, _ => new double[size]);
        double[] variances = Array.ConvertAll(matrix, _ => 1.0);
        int[] placeOfColumn = Array.ConvertAll(matrix, _ => -1);
        for (double largest = 1; largest > negligible; largest = variances.Max(), rank++)
        {
            int pivot = Array.FindIndex(variances, variance => variance >= PivotShare * largest);
            double root = rows[pivot][rank] = Math.Sqrt(variances[pivot]);
            (placeOfColumn[pivot], variances[pivot]) = (rank, 0);
            for (int i = 0; i < size; i++)
            {
                if (placeOfColumn[i] < 0)
                {
                    double explained = Vectors.Dot(rows[i].AsSpan(0, rank), rows[pivot]);
                    rows[i][rank] = (matrix[Math.Max(i, pivot)][Math.Min(i, pivot)] - explained) / root;
                    variances[i] -= rows[i][rank] * rows[i][rank];
                }
            }

            if (variances.Min() < -allowed)
            {
                return null;
            }
        }

        // Whatever is left out, each variable keeps its own distribution.
        rows = Array.ConvertAll(rows, row => Vectors.Scaled(row.AsSpan(0, rank), 1 / Vectors.Norm(row)));
        double error = 0;
        for (int i = 0; i < size && error <= allowed; i++)
        {
            for (int j = 0; j < i; j++)
            {
                error = Math.Max(error, Math.Abs(Vectors.Dot(rows[i], rows[j]) - matrix[i][j]));
            }
        }

        return error <= allowed
            ? new CorrelationFactor(rows, placeOfColumn, false) { Adjustment = level < RoundingLevels ? 0 : error }
            : null;
    }

    private static double DotInOrder(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int k = 0; k < a.Length; k++)
        {
            sum += a[k] * b[k];
        }

        return sum;
    }

    private Node TracePlain(int place, Func<int, Node> input)
    {
        double[] row = rows[place];
        Node z = input(place);
        if (row.AsSpan().IndexOfAnyExcept(0) is >= 0 and var first && first < row.Length - 1)
        {
            z *= Node.Tunable(row[^1]);
            for (int column = first; column < row.Length - 1; column++)
            {
                z = row[column] == 0 ? z : z + Node.Tunable(row[column]) * input(column);
            }
        }

        return z;
    }

    private Cholesky NormalEquations(double damping)
    {
        double[][] columns = [.. rows[0].Select((_, place) => Array.ConvertAll(rows, row => row[place]))];
        var equations = new Cholesky();
        for (int k = 0; k < columns.Length; k++)
        {
            double[] products = Array.ConvertAll(columns[..(k + 1)], other => Vectors.Dot(columns[k], other));
            products[k] += damping;
            equations.Append(products);
        }

        return equations;
    }
}
