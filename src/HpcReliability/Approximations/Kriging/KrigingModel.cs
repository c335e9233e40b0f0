using System.Numerics;
using System.Runtime.CompilerServices;
using HpcReliability.Compilation;
using HpcReliability.Jobs;
using HpcReliability.Numerics;

namespace HpcReliability.Approximations.Kriging;

/// <summary>Gaussian processes with one covariance, given their warped values at some points.</summary>
/// <param name="points">Where the values are known.</param>
/// <param name="covariance">Their covariance.</param>
/// <param name="factor">The factor L of its matrix.</param>
/// <param name="responses">The values of each process.</param>
internal sealed class KrigingModel(double[][] points, Covariance covariance, Cholesky factor, Response[] responses)
{
    // Vectors of points that go through the factor together, so that each of its entries is loaded once for all.
    private const int Together = 4;

    public Covariance Covariance => covariance;

    public Cholesky Factor => factor;

    public Response[] Responses => responses;

    /// <summary>The median of each response itself, at a point that is given as nodes.</summary>
    public Node[] AsFormulas(Node[] u)
    {
        // The covariance has two derivatives at a distance of 0, but the root in it has none.
        const double LeastSquare = 1e-12;
        Node[] scaled = [.. u.Zip(covariance.Rates, (x, rate) => x * rate)];
        Node[] terms = Array.ConvertAll(points, point =>
        {
            Node squares = LeastSquare;
            for (int k = 0; k < u.Length; k++)
            {
                Node step = scaled[k] - point[k] * covariance.Rates[k];
                squares += step * step;
            }

            Node distance = Node.Sqrt(squares);
            return (1 + distance + squares * (1.0 / 3)) * Node.Exp(-distance);
        });
        return Array.ConvertAll(responses, response =>
        {
            double[] weights = response.Weights;
            Node mean = covariance.Plane * weights.Sum();
            for (int k = 0; k < u.Length; k++)
            {
                mean += covariance.Plane * Covariance.SlopeShare * points.Zip(weights, (x, w) => x[k] * w).Sum() * u[k];
            }

            return response.Warp.Inverse(terms.Zip(weights).Aggregate(mean, (sum, t) => sum + t.Second * t.First));
        });
    }

    /// <summary>
    /// The means of the warped responses, one in each coordinate, and the standard deviation at each point, noise
    /// included, of a response whose <see cref="Response.Variance"/> is 1.
    /// </summary>
    /// <remarks>Each point has a lane of its own, so the width of the vectors changes no result.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (PointSet Means, double[] Deviations) Predict(PointSet set)
    {
        int width = Vector<double>.Count, size = Together * width;
        double[] deviations = new double[set.Count], block = new double[size * set.Dimension], lanes = new double[size];
        var means = new PointSet(responses.Length, set.Count);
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
                DeviationsOf(block, part, solved).CopyTo(lanes, part * width);
            }

            lanes.AsSpan(0, count).CopyTo(deviations.AsSpan(first));
            for (int r = 0; r < responses.Length; r++)
            {
                MeansOf(responses[r].Whitened, solved, lanes);
                lanes.AsSpan(0, count).CopyTo(means.Coordinate(r)[first..]);
            }
        }

        return (means, deviations);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Coordinate(double[] block, int k, int part) =>
        new(block, (Together * k + part) * Vector<double>.Count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MeansOf(double[] whitened, Vector<double>[] solved, double[] lanes)
    {
        for (int part = 0; part < Together; part++)
        {
            Vector<double> mean = default;
            for (int i = 0; i < whitened.Length; i++)
            {
                mean += solved[Together * i + part] * whitened[i];
            }

            mean.CopyTo(lanes, part * Vector<double>.Count);
        }
    }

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
    private Vector<double> DeviationsOf(double[] block, int part, Vector<double>[] solved)
    {
        Vector<double> squares = default, explained = default;
        for (int k = 0; k < Covariance.Rates.Length; k++)
        {
            squares += Coordinate(block, k, part) * Coordinate(block, k, part);
        }

        for (int i = 0; i < points.Length; i++)
        {
            explained += solved[Together * i + part] * solved[Together * i + part];
        }

        Vector<double> prior = new Vector<double>(1 + Covariance.Plane)
            + squares * (Covariance.SlopeShare * Covariance.Plane);
        Vector<double> left = Vector.Max(prior - explained, default) + new Vector<double>(Covariance.Noise);
        return Vector.SquareRoot(left);
    }
}
