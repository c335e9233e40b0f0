using HpcReliability.Numerics;

namespace HpcReliability.Approximations.Kriging;

/// <summary>
/// The covariance of a process over standard normal space, but for a factor: Matérn 5/2 with a length for each
/// coordinate, plus a random plane, plus noise. The usual Gaussian covariance would be far too sure of a g with kinks.
/// </summary>
internal sealed class Covariance
{
    /// <summary>The plane's slopes have this share of the variance of its height.</summary>
    public const double SlopeShare = 1.0 / 9;

    // Limits within which the matrix stays positive definite in double precision.
    private static readonly Interval Lengths = Logs(0.3, 100), Planes = Logs(1e-3, 30), Noises = Logs(1e-10, 0.3);

    /// <param name="logs">The logarithms of the lengths, the plane's variance and the noise's variance.</param>
    public Covariance(double[] logs)
    {
        Parameters =
        [
            .. logs[..^2].Select(log => Within(log, Lengths)), Within(logs[^2], Planes), Within(logs[^1], Noises),
        ];
        Rates = Array.ConvertAll(Parameters[..^2], log => Math.Sqrt(5) * Math.Exp(-log));
        (Plane, Noise) = (Math.Exp(Parameters[^2]), Math.Exp(Parameters[^1]));
    }

    /// <summary>As the constructor took them, within their limits.</summary>
    public double[] Parameters { get; }

    /// <summary>The square root of 5 over each length.</summary>
    public double[] Rates { get; }

    public double Plane { get; }

    public double Noise { get; }

    public static Covariance First(int dimension) =>
        new([.. Enumerable.Repeat(Math.Log(4 + dimension), dimension), 0, Math.Log(1e-6)]);

    public double Between(double[] a, double[] b)
    {
        double distance = ScaledDistance(a, b);
        return (1 + distance * (1 + distance / 3)) * Math.Exp(-distance) + OfPlane(a, b);
    }

    public double OfPlane(double[] a, double[] b) => Plane * (1 + SlopeShare * Vectors.Dot(a, b));

    public double ScaledDistance(double[] a, double[] b)
    {
        double squares = 0;
        for (int k = 0; k < a.Length; k++)
        {
            double step = (a[k] - b[k]) * Rates[k];
            squares += step * step;
        }

        return Math.Sqrt(squares);
    }

    /// <summary>The factor of the matrix between some points; null if rounding has made it indefinite.</summary>
    public Cholesky? Factor(double[][] points)
    {
        var factor = new Cholesky();
        var row = new double[points.Length];
        for (int i = 0; i < points.Length; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                row[j] = Between(points[i], points[j]);
            }

            row[i] += Noise;
            if (!factor.Append(row))
            {
                return null;
            }
        }

        return factor;
    }

    public Covariance Noisier() => Parameters[^1] < Noises.Upper
        ? new([.. Parameters[..^1], Parameters[^1] + Math.Log(10)])
        : throw new InvalidOperationException("No noise makes the matrix definite, so a point is not finite.");

    private static double Within(double value, Interval limits) => Math.Clamp(value, limits.Lower, limits.Upper);

    private static Interval Logs(double lower, double upper) => new(Math.Log(lower), Math.Log(upper));
}
