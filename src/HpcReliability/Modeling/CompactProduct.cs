using HpcReliability.Compilation;
using HpcReliability.Numerics;

namespace HpcReliability.Modeling;

/// <summary>
/// A square matrix times a vector, in few operations. Away from its diagonal, the factor of a random field has a low
/// rank: distant points reach each other through a few sums. So the matrix is halved again and again, and each block
/// beside the diagonal is written as such sums, found by Gaussian elimination with full pivoting, if that is shorter.
/// A field of 1,000 points along a line then takes 10 to 100 terms a point instead of 500.
/// </summary>
internal sealed class CompactProduct
{
    // Entries that are dropped. The factor of a nearly singular matrix is no more accurate.
    private const double Negligible = 1e-10;

    // Smaller blocks gain too little.
    private const int SmallestBlock = 4;

    private readonly int size;
    private readonly Func<int, int, double> entry;

    // The rows, and after them the shared sums. A source below the size is an entry of the vector, and any other a sum.
    private readonly List<List<(int Source, double Factor)>> sums = [];

    public CompactProduct(int size, Func<int, int, double> entry)
    {
        (this.size, this.entry) = (size, entry);
        sums.AddRange(Enumerable.Range(0, size).Select(_ => new List<(int, double)>()));
        AddDiagonalBlock(0, size);
    }

    /// <summary>Gives each entry of the product, from those of the vector.</summary>
    public Func<int, Node> Tracer(Func<int, Node> input)
    {
        var traced = new Node?[sums.Count];
        return Sum;

        Node Sum(int place) => traced[place] ??= sums[place]
            .Select(term => (term.Source < size ? input(term.Source) : Sum(term.Source)) * Node.Tunable(term.Factor))
            .Aggregate((a, b) => a + b);
    }

    private static List<(int Source, double Factor)> TermsOf(double[] factors, int first, double scale) =>
        [.. factors.Select((factor, k) => (first + k, factor))
            .Where(term => Math.Abs(term.factor * scale) > Negligible)];

    private static (int Row, int Column) Largest(double[][] block)
    {
        (int Row, int Column) found = (0, 0);
        double largest = 0;
        for (int i = 0; i < block.Length; i++)
        {
            double[] row = block[i];
            for (int j = 0; j < row.Length; j++)
            {
                (largest, found) = Math.Abs(row[j]) > largest ? (Math.Abs(row[j]), (i, j)) : (largest, found);
            }
        }

        return found;
    }

    private void AddDiagonalBlock(int from, int to)
    {
        if (to - from <= SmallestBlock)
        {
            AddTermByTerm(from, from, Block(from, to, from, to));
            return;
        }

        int middle = (from + to) / 2;
        AddDiagonalBlock(from, middle);
        AddDiagonalBlock(middle, to);
        AddBlock(middle, to, from, middle);
        AddBlock(from, middle, middle, to);
    }

    private double[][] Block(int top, int bottom, int left, int right) =>
        [.. Enumerable.Range(top, bottom - top).Select(i => Row(i, left, right))];

    private double[] Row(int i, int left, int right)
    {
        double[] row = new double[right - left];
        for (int j = left; j < right; j++)
        {
            row[j - left] = entry(i, j);
        }

        return row;
    }

    private void AddTermByTerm(int top, int left, double[][] block)
    {
        for (int i = 0; i < block.Length; i++)
        {
            sums[top + i].AddRange(TermsOf(block[i], left, 1));
        }
    }

    private void AddBlock(int top, int bottom, int left, int right)
    {
        double[][] rest = Block(top, bottom, left, right);
        int saved = rest.Sum(row => row.Count(factor => Math.Abs(factor) > Negligible));
        List<(List<(int Source, double Factor)> Sum, List<(int Source, double Factor)> Uses)> found = [];
        while (saved > 0 && Largest(rest) is var (i, j) && rest[i][j] is var pivot && Math.Abs(pivot) > Negligible)
        {
            double[] sum = Array.ConvertAll(rest[i], factor => factor / pivot);
            double[] uses = Array.ConvertAll(rest, row => row[j]);
            for (int k = 0; k < rest.Length; k++)
            {
                Vectors.AddScaled(rest[k], -uses[k], sum);
            }

            found.Add((TermsOf(sum, left, pivot), TermsOf(uses, top, 1)));
            saved -= found[^1].Sum.Count + found[^1].Uses.Count;
        }

        if (saved <= 0)
        {
            AddTermByTerm(top, left, Block(top, bottom, left, right));
            return;
        }

        foreach ((List<(int, double)> sum, List<(int, double)> uses) in found)
        {
            uses.ForEach(use => sums[use.Item1].Add((sums.Count, use.Item2)));
            sums.Add(sum);
        }
    }
}
