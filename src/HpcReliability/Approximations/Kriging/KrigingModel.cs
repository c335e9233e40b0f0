using System.Numerics;
using System.Runtime.CompilerServices;
using HpcReliability.Compilation;
using HpcReliability.Jobs;
using HpcReliability.Numerics;

namespace HpcReliability.Approximations.Kriging;

/// <summary>A Gaussian process, given its warped values at some points.</summary>
internal sealed class KrigingModel
{
    // Vectors of points that go through the factor together, so that each of its entries is loaded once for all.
    private const int Together = 4;

    private readonly double[][] points;
    private readonly double[] whitened;

    /// <param name="points">Where the values are known.</param>
    /// <param name="covariance">Their covariance.</param>
    /// <param name="factor">The factor L of its matrix.</param>
    /// <param name="warp">The map of the values.</param>
    /// <param name="whitened">The warped values, divided by L.</param>
    public KrigingModel(double[][] points, Covariance covariance, Cholesky factor, Warp warp, double[] whitened)
    {
        (this.points, Covariance, Factor, Warp, this.whitened) = (points, covariance, factor, warp, whitened);
        Variance = Math.Max(Vectors.Dot(whitened, whitened) / points.Length, 1e-200);
        Weights = [.. whitened];
        factor.SolveUpper(Weights);
    }

    public Covariance Covariance { get; }

    public Cholesky Factor { get; }

    public Warp Warp { get; }

    /// <summary>The most likely factor of the covariance.</summary>
    public double Variance { get; }

    /// <summary>The values, divided by the covariance matrix.</summary>
    public double[] Weights { get; }

    /// <summary>The median of the value itself, at a point that is given as nodes.</summary>
    public Node AsFormula(Node[] u)
    {
        // The covariance has two derivatives at a distance of 0, but the root in it has none.
        const double LeastSquare = 1e-12;
        Node[] scaled = [.. u.Zip(Covariance.Rates, (x, rate) => x * rate)];
        Node mean = Covariance.Plane * Weights.Sum();
        for (int k = 0; k < u.Length; k++)
        {
            mean += Covariance.Plane * Covariance.SlopeShare * points.Zip(Weights, (x, w) => x[k] * w).Sum() * u[k];
        }

        foreach ((double[] point, double weight) in points.Zip(Weights))
        {
            Node squares = LeastSquare;
            for (int k = 0; k < u.Length; k++)
            {
                Node step = scaled[k] - point[k] * Covariance.Rates[k];
                squares += step * step;
            }

            Node distance = Node.Sqrt(squares);
            mean += weight * (1 + distance + squares * (1.0 / 3)) * Node.Exp(-distance);
        }

        return Warp.Inverse(mean);
    }

    /// <summary>The warped value's mean and standard deviation at each point, noise included.</summary>
    /// <remarks>Each point has a lane of its own, so the width of the vectors changes no result.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double[] Means, double[] Deviations) Predict(PointSet set)
    {
        int width = Vector<double>.Count, size = Together * width;
        double[] means = new double[set.Count], deviations = new double[set.Count];
        double[] block = new double[size * set.Dimension], lanes = new double[2 * size];
        var solved = new Vector<double>[Together * points.Length];
        for (int first = 0; first < set.Count; first += size)
        {
            int count = Math.Min(size, set.Count - first);
            for (int k = 0; k < set.Dimension; k++)
            {
                set.Coordinate(k).Slice(first, count).CopyTo(block.AsSpan(k * size));
            }

            for (int part = 0; part < Together; part++)
            {
                Covariances(block, part, solved);
            }

            SolveLower(solved);
            for (int part = 0; part < Together; part++)
            {
                (Vector<double> mean, Vector<double> deviation) = MomentsOf(block, part, solved);
                mean.CopyTo(lanes, part * width);
                deviation.CopyTo(lanes, size + part * width);
            }

            lanes.AsSpan(0, count).CopyTo(means.AsSpan(first));
            lanes.AsSpan(size, count).CopyTo(deviations.AsSpan(first));
        }

        return (means, deviations);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Coordinate(double[] block, int k, int part) =>
        new(block, (Together * k + part) * Vector<double>.Count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Covariances(double[] block, int part, Vector<double>[] rows)
    {
        double[] rates = Covariance.Rates;
        Vector<double> one = Vector<double>.One;
        for (int i = 0; i < points.Length; i++)
        {
            double[] point = points[i];
            Vector<double> squares = default, dot = default;
            for (int k = 0; k < point.Length; k++)
            {
                Vector<double> u = Coordinate(block, k, part), known = new(point[k]), step = (u - known) * rates[k];
                (squares, dot) = (Vector.FusedMultiplyAdd(step, step, squares), Vector.FusedMultiplyAdd(u, known, dot));
            }

            Vector<double> distance = Vector.SquareRoot(squares);
            rows[Together * i + part] = (one + distance + squares * (1.0 / 3)) * Vector.Exp(-distance)
                + (one + dot * Covariance.SlopeShare) * Covariance.Plane;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void SolveLower(Vector<double>[] rows)
    {
        fixed (Vector<double>* start = rows)
        {
            for (int i = 0; i < points.Length; i++)
            {
                ReadOnlySpan<double> row = Factor.Row(i);
                Vector<double>* earlier = start;
                Vector<double> a = default, b = default, c = default, d = default;
                foreach (double value in row[..i])
                {
                    var entry = new Vector<double>(value);
                    a = Vector.FusedMultiplyAdd(entry, earlier[0], a);
                    b = Vector.FusedMultiplyAdd(entry, earlier[1], b);
                    c = Vector.FusedMultiplyAdd(entry, earlier[2], c);
                    d = Vector.FusedMultiplyAdd(entry, earlier[3], d);
                    earlier += Together;
                }

                double inverse = 1 / row[i];
                (earlier[0], earlier[1]) = ((earlier[0] - a) * inverse, (earlier[1] - b) * inverse);
                (earlier[2], earlier[3]) = ((earlier[2] - c) * inverse, (earlier[3] - d) * inverse);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (Vector<double> Mean, Vector<double> Deviation) MomentsOf(double[] block, int part, Vector<double>[] solved)
    {
        Vector<double> squares = default, mean = default, explained = default;
        for (int k = 0; k < Covariance.Rates.Length; k++)
        {
            squares += Coordinate(block, k, part) * Coordinate(block, k, part);
        }

        for (int i = 0; i < points.Length; i++)
        {
            Vector<double> entry = solved[Together * i + part];
            (mean, explained) = (mean + entry * whitened[i], explained + entry * entry);
        }

        Vector<double> prior = new Vector<double>(1 + Covariance.Plane)
            + squares * (Covariance.SlopeShare * Covariance.Plane);
        Vector<double> left = Vector.Max(prior - explained, default) + new Vector<double>(Covariance.Noise);
        return (mean, Vector.SquareRoot(left * Variance));
    }
}
