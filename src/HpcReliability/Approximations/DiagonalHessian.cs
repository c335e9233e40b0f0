using System.Numerics;
using HpcReliability.Approximations.Search;
using HpcReliability.Numerics;

namespace HpcReliability.Approximations;

/// <summary>
/// SORM for a sum of terms with one variable each, however many. With the Hessian's diagonal d and the unit normal n,
/// the product of 1 - z curvature is that of 1 - z d, times the sum of n^2 / (1 - z d). So no eigenvalue is needed.
/// </summary>
internal sealed class DiagonalHessian(double[] diagonal, double[] normal)
{
    private const double Rounding = 1e-9;

    public double[] Diagonal => diagonal;

    /// <summary>The scaled Hessian at the evaluator's point; null if it is not diagonal.</summary>
    public static DiagonalHessian? At(Evaluator surface, double scale, double[] normal)
    {
        double[] ones = new double[normal.Length], diagonal = new double[normal.Length];
        double[] probe = Starts.Scattered(0, normal.Length), image = new double[normal.Length];
        Array.Fill(ones, 1);
        surface.HessianTimes([scale], ones, diagonal);
        surface.HessianTimes([scale], probe, image);
        double[] expected = [.. diagonal.Zip(probe, (d, p) => d * p)];
        return Vectors.Distance(image, expected) <= Rounding * Vectors.Norm(image) ? new(diagonal, normal) : null;
    }

    /// <summary>The product of (1 - z * curvature)^(-1/2); NaN if a factor is not positive.</summary>
    public Complex Correction(Complex z)
    {
        Complex logarithm = 0, sum = 0;
        double realSum = 0;
        int negatives = 0;
        for (int i = 0; i < diagonal.Length; i++)
        {
            Complex factor = 1 - z * diagonal[i];
            logarithm += z.Imaginary == 0 ? Math.Log(Math.Abs(factor.Real)) : Complex.Log(factor);
            sum += normal[i] * normal[i] / factor;
            realSum += normal[i] * normal[i] / factor.Real;
            negatives += factor.Real < 0 ? 1 : 0;
        }

        // The curvatures lie between the d. So one d may be too large, if it acts mostly along the normal.
        return negatives == 0 || (negatives == 1 && realSum < 0)
            ? Complex.Exp(-(logarithm + (z.Imaginary == 0 ? Math.Log(Math.Abs(realSum)) : Complex.Log(sum))) / 2)
            : Complex.NaN;
    }
}
