using CsCheck;
using HpcReliability.Approximations.HalfSpaces;
using HpcReliability.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Integration;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.RootFinding;
using static HpcReliability.Tests.Support.Closeness;

namespace HpcReliability.Tests.Numerics;

/// <summary>Our linear algebra, roots and quadrature against Math.NET's, which shares no code with them.</summary>
public class OracleTests
{
    // Sizes beyond several vector lengths, in units from 1e-50 to 1e50.
    private static readonly Gen<Matrix<double>> Matrices = Gen.Select(Gen.Int[1, 24], Gen.Int[-50, 50], Gen.Int)
        .Select((size, exponent, seed) => Math.Pow(10, exponent)
            * Matrix<double>.Build.Random(size, 2 * size, new Normal(new Random(seed))));

    [Fact]
    public void Eigenvalues() => ForAll(Matrices, random =>
    {
        Matrix<double> square = random.SubMatrix(0, random.RowCount, 0, random.RowCount);
        Matrix<double> matrix = square + square.Transpose();
        double[] expected = [.. matrix.Evd(Symmetricity.Symmetric).EigenValues.Select(value => value.Real).Order()];
        (double[] values, double[][] vectors) = SymmetricEigen.Decompose(matrix.ToRowArrays());
        double error = 1e-13 * matrix.FrobeniusNorm();
        Matrix<double> basis = Matrix<double>.Build.DenseOfColumnArrays(vectors);
        Matrix<double> rebuilt = basis * Matrix<double>.Build.DenseOfDiagonalArray(values) * basis.Transpose();

        Assert.Equal(expected, values, (a, b) => Math.Abs(a - b) <= error);
        Assert.Equal(expected, SymmetricEigen.Values(matrix.ToRowArrays()), (a, b) => Math.Abs(a - b) <= error);
        Assert.InRange((rebuilt - matrix).FrobeniusNorm(), 0, error);
    });

    [Fact]
    public void CholeskySolutionsAlsoAfterRowsAreTakenBack() => ForAll(Matrices, random =>
    {
        Matrix<double> gram = random * random.Transpose();
        var factor = new Cholesky();
        Assert.All(gram.ToRowArrays(), row => Assert.True(factor.Append(row)));
        foreach (int size in (int[])[gram.RowCount, (gram.RowCount + 1) / 2])
        {
            Vector<double> right = random.Column(0, 0, size);
            Vector<double> expected = gram.SubMatrix(0, size, 0, size).QR().Solve(right);
            double[] solution = right.ToArray();
            factor.Truncate(size);
            factor.Solve(solution);

            Assert.Equal(expected, solution, (a, b) => Math.Abs(a - b) <= 1e-11 * expected.InfinityNorm());
        }
    });

    [Fact]
    public void ABasisIsThatOfTheQrFactorisation() => ForAll(Matrices, random =>
    {
        List<double[]> basis = [];
        Matrix<double> q = random.Transpose().QR().Q;
        foreach (var (k, row) in random.ToRowArrays().Index())
        {
            AssertClose(random.Row(k).L2Norm(), Vectors.Normalize(row), 1e-14);
            Assert.True(Vectors.Extend(basis, row, 1e-8));
            Assert.Equal(1, Math.Abs(Vectors.Dot(basis[k], q.Column(k).ToArray())), 1e-13);
        }
    });

    [Fact]
    public void TheRootOfAnIncreasingFunction() => ForAll(Gen.Select(Between(-50, 50), Between(0.01, 5)), drawn =>
    {
        // Far from the root, Newton's steps overshoot on the arctangent.
        (double centre, double steepness) = drawn;
        double Value(double x) => Math.Atan(steepness * (x - centre)) + x / 100;
        double Slope(double x) => steepness / (1 + Math.Pow(steepness * (x - centre), 2)) + 0.01;
        double expected = Brent.FindRoot(Value, -100, 100, 1e-13, 200);

        Assert.Equal(expected, Roots.Bisect(Value, -100, 100), 1e-10);
        Assert.Equal(expected, Roots.Polish(x => (Value(x), Value(x) / Slope(x)), 0, 1, 1e-10), 1e-10);
        Assert.Equal(expected, Roots.Polish(x => (Value(x), double.NaN), 0, 1, 0), 1e-10);
    });

    [Fact]
    public void BothRootsOfADipThatMayLieBetweenTwoGridPoints() => ForAll(
        Gen.Select(Between(-3, 3), Between(-4, 0.5), Gen.Bool), drawn =>
    {
        (double centre, double logWidth, bool isPeak) = drawn;
        double level = Math.Cosh(Math.Pow(10, logWidth));
        double Value(double x) => (isPeak ? -1 : 1) * (Math.Cosh(x - centre) - level);
        double[] expected =
            [Brent.FindRoot(Value, -8, centre, 1e-14, 200), Brent.FindRoot(Value, centre, 8, 1e-14, 200)];
        (bool startsBelow, List<double> roots) = Roots.OnGrid(Value, [-8, -6, -4, -2, 0, 2, 4, 6, 8]);

        Assert.Equal(isPeak, startsBelow);
        Assert.Equal(expected, roots, (a, b) => Math.Abs(a - b) < 1e-9);
    });

    [Fact]
    public void TheGaussRules() => Assert.All([GaussLegendre.Eight, GaussLegendre.Sixteen], rule =>
    {
        var expected = new GaussLegendreRule(0, 1, rule.Nodes.Length);

        Assert.Equal(expected.Abscissas, rule.Nodes, (a, b) => Math.Abs(a - b) < 1e-15);
        Assert.Equal(expected.Weights, rule.Weights, (a, b) => Math.Abs(a - b) < 1e-15);
    });

    // A kink may hide within 0.0053 of a panel's end, and then costs the square of that times the density.
    [Theory]
    [InlineData(0, 1e-12)]
    [InlineData(1, 2e-5)]
    public void Moments(double bend, double error) => ForAll(Gen.Select(Between(-3, 3), Between(0.1, 1.5)), drawn =>
    {
        (double kink, double rate) = drawn;
        double Value(double u) => Math.Exp(rate * u) + Math.Tanh(5 * (u - kink)) / 2 + bend * Math.Abs(u - kink);
        double mean = Expectation(Value, -14, kink, 14);
        (double Mean, double Sd) moments = NormalQuadrature.Moments(Value);

        AssertClose(mean, moments.Mean, error);
        AssertClose(Math.Sqrt(Expectation(u => Math.Pow(Value(u) - mean, 2), -14, kink, 14)), moments.Sd, error);
    });

    [Fact]
    public void ProbabilitiesWithAStepThatNobodyAnnounced() => ForAll(
        Gen.Select(Between(-5, 30), Between(-3, 8)), drawn =>
    {
        (double step, double beta) = drawn;
        double Fails(double u) => Normal.CDF(0, 1, u / 2 - beta);
        double weights = 0;
        var quadrature = new NormalQuadrature(u => [Fails(u), u > step ? Fails(u) : 0], 1e-8, mayJump: true)
        {
            Accepted = node => weights += node.Weight,
        };
        double[] found = quadrature.Probabilities(leading: 2);

        AssertClose(Normal.CDF(0, 1, -beta / Math.Sqrt(1.25)), found[0], 1e-9);
        AssertClose(Expectation(Fails, step, step + 20), found[1], 1e-7);
        Assert.Equal(1, weights, 1e-9);
    });

    [Fact]
    public void TwoCorrelatedTails() => ForAll(Gen.Select(Between(-2, 8), Between(-2, 8), Between(-0.8, 0.99)), drawn =>
    {
        (double first, double second, double rho) = drawn;
        double Second(double u) => Normal.CDF(0, 1, (rho * u - second) / Math.Sqrt(1 - rho * rho));

        AssertClose(Expectation(Second, first, first + 20), Multinormal.Bivariate(first, second, rho), 1e-9);
    });

    private static Gen<double> Between(double lower, double upper) =>
        Gen.Int[0, 1_000_003].Select(k => lower + (upper - lower) * k / 1_000_003);

    // CsCheck's own seed fixes only the first case of a run.
    private static void ForAll<T>(Gen<T> cases, Action<T> holds)
    {
        var generator = new PCG(1, 1);
        Assert.All(Enumerable.Range(0, 100).Select(_ => cases.Generate(generator, null, out Size _)), holds);
    }

    /// <summary>By Math.NET's Gauss rule on short panels, for a function that is smooth between the edges.</summary>
    private static double Expectation(Func<double, double> function, params double[] edges) => edges.Zip(edges[1..])
        .Select(part => Generate.LinearSpaced(41, part.First, part.Second))
        .SelectMany(ends => ends.Zip(ends[1..]))
        .Sum(panel => Integrate.GaussLegendre(u => Normal.PDF(0, 1, u) * function(u), panel.First, panel.Second, 32));
}
