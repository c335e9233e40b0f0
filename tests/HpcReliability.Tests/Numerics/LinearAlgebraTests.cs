using HpcReliability.Numerics;

namespace HpcReliability.Tests.Numerics;

public class LinearAlgebraTests
{
    [Fact]
    public void VectorLoopsAgreeWithPlainOnesAtEveryLength()
    {
        var random = new Random(1);
        for (int length = 0; length < 40; length++)
        {
            double[] a = Draw(random, length), b = Draw(random, length);

            Assert.Equal(a.Zip(b, (x, y) => x * y).Sum(), Vectors.Dot(a, b), 1e-13);
            Assert.Equal(Math.Sqrt(a.Zip(b, (x, y) => (x - y) * (x - y)).Sum()), Vectors.Distance(a, b), 1e-13);
            Assert.Equal(a.Zip(b, (x, y) => x + 2 * y), Vectors.Along(a, 2, b));
        }
    }

    [Theory]
    [InlineData(1e-200)]
    [InlineData(1e200)]
    public void ANormNeitherOverflowsNorUnderflows(double scale) =>
        Assert.Equal(5, Vectors.Norm([3 * scale, 0, -4 * scale]) / scale, 1e-14);

    [Fact]
    public void ABasisTakesOnlyWhatIsNew()
    {
        List<double[]> basis = [[1, 0, 0]];

        Assert.True(Vectors.Extend(basis, [0.6, 0.8, 0], 1e-8));
        Assert.False(Vectors.Extend(basis, [0.8, -0.6, 0], 1e-8));
        Assert.Equal(0, Vectors.Distance([0, 1, 0], basis[^1]), 1e-15);
    }

    [Fact]
    public void CholeskySolvesWhatIsPositiveDefiniteAndRefusesTheRest()
    {
        var random = new Random(2);
        for (int size = 1; size < 30; size++)
        {
            double[][] rows = [.. Enumerable.Range(0, size).Select(_ => Draw(random, 2 * size))];
            double[][] gram = [.. rows.Select(row => Times(rows, row))];
            double[] x = Draw(random, size), b = Times(gram, x);
            var factor = new Cholesky();
            Assert.All(gram, row => Assert.True(factor.Append(row)));
            factor.Solve(b);

            Assert.Equal(0, Vectors.Distance(x, b), 1e-10);
        }

        var indefinite = new Cholesky();
        Assert.False(indefinite.Append([double.NaN]));
        Assert.True(indefinite.Append([1, 2]));
        Assert.False(indefinite.Append([2, 1]));
    }

    [Fact]
    public void TheSecondDifferenceHasItsKnownEigenvalues()
    {
        const int Size = 50;
        double[] values = SymmetricEigen.Values(Matrix(Size, (i, j) => i == j ? 2 : Math.Abs(i - j) == 1 ? -1 : 0));

        Assert.All(values, (value, k) => Assert.Equal(2 - 2 * double.CosPi((k + 1.0) / (Size + 1)), value, 1e-13));
    }

    [Fact]
    public void EigenvectorsAreOrthonormalAndOnlyStretched()
    {
        var random = new Random(3);
        for (int size = 1; size < 25; size++)
        {
            // Dense, of rank one with a repeated eigenvalue, diagonal, and zero.
            double[] entries = Draw(random, size * size);
            AssertDecomposes(size, (i, j) => entries[size * Math.Max(i, j) + Math.Min(i, j)]);
            AssertDecomposes(size, (i, j) => entries[i] * entries[j]);
            AssertDecomposes(size, (i, j) => i == j ? entries[i] : 0);
            AssertDecomposes(size, (_, _) => 0);
        }
    }

    private static void AssertDecomposes(int size, Func<int, int, double> entry)
    {
        (double[] values, double[][] vectors) = SymmetricEigen.Decompose(Matrix(size, entry));
        double[][] matrix = Matrix(size, entry), identity = Matrix(size, (i, j) => i == j ? 1 : 0);

        Assert.Equal(values.Order(), values);
        for (int k = 0; k < size; k++)
        {
            Assert.Equal(0, Vectors.Distance(Vectors.Scaled(vectors[k], values[k]), Times(matrix, vectors[k])), 1e-12);
            Assert.Equal(0, Vectors.Distance(identity[k], Times(vectors, vectors[k])), 1e-12);
        }
    }

    private static double[] Draw(Random random, int length) =>
        [.. Enumerable.Range(0, length).Select(_ => 2 * random.NextDouble() - 1)];

    private static double[][] Matrix(int size, Func<int, int, double> entry) =>
        [.. Enumerable.Range(0, size).Select(i => Enumerable.Range(0, size).Select(j => entry(i, j)).ToArray())];

    private static double[] Times(double[][] matrix, double[] x) => [.. matrix.Select(row => Vectors.Dot(row, x))];
}
