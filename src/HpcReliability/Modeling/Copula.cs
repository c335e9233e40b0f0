using HpcReliability.Compilation;

namespace HpcReliability.Modeling;

/// <summary>
/// How a model's variables depend on each other in standard normal space: z = L u, where L L' holds the correlations
/// of z, and apart from that some pairs with copulas of their own. Independent variables cost nothing.
/// </summary>
internal sealed class Copula
{
    // Directions in which z has less variance than this are left out of a singular matrix's inverse.
    private const double Damping = 1e-6;

    private readonly int[] rowOf;
    private readonly int[] members;
    private readonly CorrelationFactor factor;

    private Copula(int[] rowOf, int[] members, CorrelationFactor factor) =>
        (this.rowOf, this.members, this.factor) = (rowOf, members, factor);

    /// <summary>The correlated pairs, as the user gave them and with their correlations in the copula.</summary>
    public List<CorrelatedPair> Pairs { get; private init; } = [];

    public List<PairCopula> Links { get; } = [];

    /// <summary>The positions of the variables that are correlated with another, ascending.</summary>
    public IReadOnlyList<int> Members => members;

    /// <summary>Whether no two variables are correlated. There may still be <see cref="Links"/>.</summary>
    public bool IsIndependent => members.Length == 0;

    /// <summary>Whether L has fewer columns than rows. It is then not triangular.</summary>
    public bool IsSingular => factor.IsSingular;

    /// <summary>The most by which a correlation of z differs from the one asked for, beyond rounding.</summary>
    public double Adjustment => factor.Adjustment;

    /// <summary>The copula, or null if its matrix is not positive semidefinite.</summary>
    /// <param name="dimension">The number of variables.</param>
    /// <param name="pairs">The correlations that are not zero.</param>
    /// <param name="rule">How the matrix may be factored.</param>
    /// <param name="earlier">A copula whose factor serves again if the matrix is the same.</param>
    /// <param name="culprit">The first variable whose correlations contradict those before it.</param>
    public static Copula? Create(
        int dimension, List<CorrelatedPair> pairs, Factoring rule, Copula? earlier, out int culprit)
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

        int failed = -1;
        CorrelationFactor? factor = earlier?.HasMatrixOf(pairs) == true
            ? earlier.factor
            : CorrelationFactor.Of(Matrix(pairs, rowOf, members.Count), rule, out failed);
        culprit = factor is null ? members[failed] : -1;
        return factor is null ? null : new Copula(rowOf, [.. members], factor) { Pairs = pairs };
    }

    /// <summary>Whether a variable has a correlation or a copula with another.</summary>
    public bool Joins(int variable) => rowOf[variable] >= 0
        || Links.Exists(link => link.Positions.First == variable || link.Positions.Second == variable);

    /// <summary>An entry of L, by the positions of two variables.</summary>
    public double Factor(int row, int column) =>
        rowOf[row] < 0 || rowOf[column] < 0 ? (row == column ? 1 : 0) : factor[rowOf[row], rowOf[column]];

    /// <summary>For a singular L, the shortest a that solves L' a = direction.</summary>
    public double[] ShortestSlopes(IReadOnlyList<double> direction)
    {
        double[] slopes = [.. direction], found = factor.Shortest([.. members.Select(i => direction[i])], Damping);
        foreach ((int i, double slope) in members.Zip(found))
        {
            slopes[i] = slope;
        }

        return slopes;
    }

    /// <summary>Gives z of each variable, as operations on a graph's inputs.</summary>
    public Func<int, Node> Tracer(Graph graph)
    {
        Func<int, Node> correlated = factor.Tracer(column => graph.NodeAt(members[column]));
        return variable => rowOf[variable] >= 0 ? correlated(rowOf[variable])
            : Links.Find(link => link.Positions.Second == variable) is { } link
                ? CopulaMaps.Second(link, graph.NodeAt(link.Positions.First), graph.NodeAt(variable))
            : graph.NodeAt(variable);
    }

    /// <summary>The lower triangle, by rows.</summary>
    private static double[][] Matrix(List<CorrelatedPair> pairs, int[] rowOf, int size)
    {
        double[][] rows = new double[size][];
        for (int row = 0; row < rows.Length; row++)
        {
            rows[row] = new double[row + 1];
            rows[row][row] = 1;
        }

        foreach (CorrelatedPair pair in pairs)
        {
            (int a, int b) = (rowOf[pair.First], rowOf[pair.Second]);
            rows[Math.Max(a, b)][Math.Min(a, b)] = pair.InCopula;
        }

        return rows;
    }

    private bool HasMatrixOf(List<CorrelatedPair> pairs)
    {
        bool isSame = pairs.Count == Pairs.Count;
        for (int k = 0; isSame && k < pairs.Count; k++)
        {
            isSame = (pairs[k].First, pairs[k].Second, pairs[k].InCopula)
                == (Pairs[k].First, Pairs[k].Second, Pairs[k].InCopula);
        }

        return isSame;
    }
}

/// <summary>Two variables by position, their correlation as it was given, and that of their Gaussian copula.</summary>
internal readonly record struct CorrelatedPair(
    int First, int Second, double Rho, CorrelationKind Kind, double InCopula, int Line);
