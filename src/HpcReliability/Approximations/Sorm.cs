using System.Numerics;
using HpcReliability.Compilation;
using HpcReliability.Jobs;
using HpcReliability.Numerics;

namespace HpcReliability.Approximations;

/// <summary>
/// The second-order reliability method: the probability beyond the paraboloid that fits a design point.
/// </summary>
internal static class Sorm
{
    // A factor 1 - beta * curvature this near zero is zero within the tolerance of the design point.
    private const double SmallestFactor = 1e-5;

    /// <summary>The three formulas at a design point; none at a corner, which has no curvature.</summary>
    public static SormResult At(Budget budget, CompiledModel model, DesignPoint point) =>
        !point.IsCorner && Curvatures(budget, model, point) is { } curvatures
            ? From(point.Beta, curvatures)
            : new SormResult();

    /// <summary>
    /// The three formulas for curvatures that are positive where the surface bends towards the origin.
    /// </summary>
    public static SormResult From(double beta, double[] curvatures)
    {
        // The formulas give the side away from the origin, which is the safe one if beta is negative.
        double distance = Math.Abs(beta), tail = StandardNormal.Cdf(-distance);
        double hazard = Math.Exp(-distance * distance / 2 - StandardNormal.LogCdf(-distance)) / Math.Sqrt(2 * Math.PI);
        double breitung = Correction(distance, curvatures).Real;
        double second = breitung - Correction(distance + 1, curvatures).Real;
        double third = (distance + 1) * (breitung - Correction(new Complex(distance, 1), curvatures).Real);
        return new SormResult
        {
            Breitung = Probability(breitung),
            Hohenbichler = Probability(Correction(hazard, curvatures).Real),
            Tvedt = Probability(breitung + (distance - hazard) * (second + third)),
            Curvatures = curvatures,
        };

        double? Probability(double correction) =>
            correction > 0 && correction * tail < 1 ? (beta < 0 ? 1 - correction * tail : correction * tail) : null;
    }

    // The product of (1 - z * curvature)^(-1/2); NaN if a factor is not positive.
    private static Complex Correction(Complex z, double[] curvatures)
    {
        Complex logarithm = 0;
        foreach (double curvature in curvatures)
        {
            Complex factor = 1 - z * curvature;
            logarithm += factor.Real > SmallestFactor ? Complex.Log(factor) : Complex.NaN;
        }

        return Complex.Exp(-logarithm / 2);
    }

    // One for each coordinate but one, largest first; null if g has no second derivatives at the point.
    private static double[]? Curvatures(Budget budget, CompiledModel model, DesignPoint point)
    {
        var evaluator = new Evaluator(budget, model.Graph, model.System);
        double[] normal = new double[evaluator.Inputs.Length];
        evaluator.MoveTo(evaluator.Restrict(point.U));
        evaluator.Gradient(0, normal);
        double slope = Vectors.Normalize(normal);
        if (!double.IsNormal(slope))
        {
            return null;
        }

        var curvatures = new double[model.Dimension - 1];
        if (evaluator.Tape.IsAffine)
        {
            return curvatures;
        }

        if (evaluator.Hessian([(point.Beta < 0 ? 1 : -1) / slope], lowerTriangle: true) is not { } hessian)
        {
            return null;
        }

        // The reflection that takes the normal to the last axis leaves the tangent plane in the others.
        SymmetricEigen.ToMirror(normal);
        SymmetricEigen.Reflect(hessian, normal);
        SymmetricEigen.Values(hessian[..^1]).CopyTo(curvatures, 0);
        Array.Sort(curvatures);
        Array.Reverse(curvatures);
        return curvatures;
    }
}
