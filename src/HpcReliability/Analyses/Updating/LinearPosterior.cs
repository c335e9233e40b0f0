using HpcReliability.Approximations.HalfSpaces;
using HpcReliability.Numerics;

namespace HpcReliability.Analyses.Updating;

/// <summary>The linear function offset + slope . u of standard normal space.</summary>
internal sealed record Tangent(double Offset, double[] Slope)
{
    public Tangent Reversed => new(-Offset, Vectors.Scaled(Slope, -1));
}

/// <summary>
/// Standard normal space given that some linear functions are 0, exactly or but for a standard normal error. Each error
/// is one more coordinate, so that every condition is a plane, and conditioning is a projection.
/// </summary>
/// <param name="dimension">Of u.</param>
/// <param name="errors">How many measurements will be added.</param>
internal sealed class LinearPosterior(int dimension, int errors)
{
    // A slope with less than this share of its length left beside the earlier ones repeats them.
    private const double Dependent = 1e-10;

    private readonly List<double[]> normals = [];
    private readonly double[] mean = new double[dimension + errors];
    private double logSpread;
    private int measured;

    /// <summary>The mean of u, which is also its likeliest value.</summary>
    public double[] Mean => mean[..dimension];

    /// <summary>The log of the mean of exp(-|z|² / 2), if only measurements have been added.</summary>
    public double LogLikelihood => -Vectors.Dot(mean, mean) / 2 - logSpread;

    public void Measure(Tangent residual)
    {
        double[] slope = Widened(residual);
        slope[dimension + measured++] = 1;
        logSpread += Math.Log(Fix(residual.Offset, slope));
    }

    public void Fix(Tangent surface) => Fix(surface.Offset, Widened(surface));

    public double StandardDeviation(int coordinate) =>
        Math.Sqrt(Math.Max(1 - normals.Sum(normal => normal[coordinate] * normal[coordinate]), 1e-15));

    /// <summary>Where a linear limit state fails, in the scatter that is left.</summary>
    public HalfSpace FailureOf(Tangent g)
    {
        double[] slope = Widened(g);
        double margin = g.Offset + Vectors.Dot(slope, mean), spread = Project(slope);
        return new HalfSpace(
            spread > 0 ? margin / spread : margin > 0 ? double.PositiveInfinity : double.NegativeInfinity,
            Vectors.Scaled(slope, -1));
    }

    private double[] Widened(Tangent function) => [.. function.Slope, .. new double[errors]];

    private double Fix(double offset, double[] slope)
    {
        double miss = offset + Vectors.Dot(slope, mean), spread = Project(slope);
        if (spread > 0)
        {
            Vectors.AddScaled(mean, -miss / spread, slope);
            normals.Add(slope);
        }

        return spread;
    }

    /// <summary>Leaves the unit vector of the part that is still free, and returns that part's length.</summary>
    private double Project(double[] slope)
    {
        double length = Vectors.Norm(slope);
        Vectors.Orthogonalize(slope, normals);
        return Vectors.Norm(slope) > Dependent * length ? Vectors.Normalize(slope) : 0;
    }
}
