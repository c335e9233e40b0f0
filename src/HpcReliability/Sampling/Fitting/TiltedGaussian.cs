using HpcReliability.Approximations;
using HpcReliability.Compilation;
using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Numerics;

namespace HpcReliability.Sampling.Fitting;

/// <summary>
/// A component shaped by the second derivatives at a design point. With q the quadratic that fits g there, it is the
/// standard normal density times exp(-t q), for the t that makes q zero on average (Glasserman, Heidelberger and
/// Shahabuddin, 2000). It finds curvature in many directions at once, which samples are too noisy to show.
/// </summary>
internal sealed class TiltedGaussian
{
    // Up to here the Hessian is formed; its eigenvectors cost the cube of the size.
    private const int MostInputs = 1000, MostInputsOfFullMatrix = 200, MostAxes = 100;

    // Smaller changes of the scatter gain less than they cost.
    private const double SmallestLogFactor = 0.04;

    // Mixed derivatives whose squares add up to less than this move no curvature by more than 0.014.
    private const double NegligibleSquares = 1e-4;

    // The tilt of a plane is its beta, so these are far outside what a design point gives.
    private const double SmallestTilt = 1e-9, LargestTilt = 1000;

    // No axis may be more than 100 times as wide as the standard normal. Rounding may raise the tilt by 1 part in 2048
    // towards where the density ends, so twice that is taken off.
    private const double LeastPrecision = 1e-4, RoundingMargin = 1.0 / 1024;

    // Along each principal axis: q = slope * (y - centre) + bend * (y - centre)^2 / 2.
    private readonly double[] slopes, bends, centres;

    private TiltedGaussian(double[] slopes, double[] bends, double[] centres) =>
        (this.slopes, this.bends, this.centres) = (slopes, bends, centres);

    /// <summary>Null where g has no usable curvature. The mass is a rough probability, as its log.</summary>
    public static Gaussian? At(RunContext context, CompiledModel model, DesignPoint point)
    {
        var evaluator = new Evaluator(context.Budget, model.Graph, model.System);
        int size = evaluator.Inputs.Length;
        if (point.IsCorner || evaluator.Tape.IsAffine)
        {
            return null;
        }

        double[] u = evaluator.Restrict(point.U), normal = new double[size];
        evaluator.MoveTo(u);
        evaluator.Gradient(0, normal);
        double scale = 1 / Vectors.Normalize(normal);
        if (size > MostInputs)
        {
            return DiagonalHessian.At(evaluator, scale, normal) is { } bends
                ? AlongCoordinates(evaluator, model.Dimension, bends.Diagonal, normal, u)
                : null;
        }

        if (evaluator.Hessian([scale]) is not { } hessian)
        {
            return null;
        }

        if (IsDiagonal(hessian))
        {
            return AlongCoordinates(evaluator, model.Dimension, [.. hessian.Select((row, i) => row[i])], normal, u);
        }

        return size > MostInputsOfFullMatrix
            ? null
            : AlongPrincipalAxes(evaluator, model.Dimension, hessian, normal, u);
    }

    private static bool IsDiagonal(double[][] hessian)
    {
        double squares = 0;
        for (int i = 0; i < hessian.Length; i++)
        {
            squares += Vectors.Dot(hessian[i].AsSpan(0, i), hessian[i].AsSpan(0, i));
        }

        return squares < NegligibleSquares;
    }

    private static Gaussian? AlongCoordinates(
        Evaluator evaluator, int dimension, double[] bends, double[] normal, double[] u)
    {
        if (new TiltedGaussian(normal, bends, u).Tilted() is not var (logMass, mean, factors))
        {
            return null;
        }

        double[] scale = Array.ConvertAll(evaluator.Expand(factors, dimension), factor => factor == 0 ? 1 : factor);
        return new Gaussian(logMass, evaluator.Expand(mean, dimension), scale, []);
    }

    /// <summary>Only the surface's own curvature is used: how g bends across it says nothing about failure.</summary>
    private static Gaussian? AlongPrincipalAxes(
        Evaluator evaluator, int dimension, double[][] hessian, double[] normal, double[] u)
    {
        double[] across = Array.ConvertAll(hessian, row => Vectors.Dot(row, normal));
        Vectors.AddScaled(across, -Vectors.Dot(across, normal) / 2, normal);
        for (int i = 0; i < u.Length; i++)
        {
            Vectors.AddScaled(hessian[i], -normal[i], across);
            Vectors.AddScaled(hessian[i], -across[i], normal);
        }

        (double[] bends, double[][] axes) = SymmetricEigen.Decompose(hessian);
        double[] OnAxes(double[] vector) => Array.ConvertAll(axes, axis => Vectors.Dot(axis, vector));
        if (new TiltedGaussian(OnAxes(normal), bends, OnAxes(u)).Tilted() is not var (logMass, along, factors))
        {
            return null;
        }

        double[] mean = new double[u.Length];
        var changed = new List<PrincipalAxis>();
        for (int k = 0; k < axes.Length; k++)
        {
            Vectors.AddScaled(mean, along[k], axes[k]);
            if (Math.Abs(Math.Log(factors[k])) > SmallestLogFactor)
            {
                changed.Add(new PrincipalAxis(evaluator.Expand(axes[k], dimension), factors[k]));
            }
        }

        return new Gaussian(
            logMass, evaluator.Expand(mean, dimension), null, PrincipalAxis.Strongest(changed, MostAxes));
    }

    /// <summary>
    /// Chernoff's bound on log Pf, and the mean and scatter along each axis; null if q is mostly negative.
    /// </summary>
    private (double LogMass, double[] Mean, double[] Factors)? Tilted()
    {
        if (!(MeanOfQuadratic(SmallestTilt) > 0) || MeanOfQuadratic(LargestTilt) > 0)
        {
            return null;
        }

        double root = Roots.Bisect(tilt => -MeanOfQuadratic(tilt), SmallestTilt, LargestTilt);
        double t = Gaussian.Rounded(root) * (1 - RoundingMargin), logMass = 0;
        double[] mean = new double[bends.Length], factors = new double[bends.Length];
        for (int k = 0; k < bends.Length; k++)
        {
            double precision = 1 + t * bends[k];
            (mean[k], factors[k]) = (MeanAlong(k, t), 1 / Math.Sqrt(precision));
            logMass += (precision * mean[k] * mean[k] - Math.Log(precision)) / 2
                + t * centres[k] * (slopes[k] - bends[k] * centres[k] / 2);
        }

        return (logMass, mean, factors);
    }

    private double MeanAlong(int axis, double t) =>
        t * (bends[axis] * centres[axis] - slopes[axis]) / (1 + t * bends[axis]);

    /// <summary>It falls as t grows; minus infinity where the tilted density does not exist.</summary>
    private double MeanOfQuadratic(double t)
    {
        double total = 0;
        for (int k = 0; k < bends.Length; k++)
        {
            double precision = 1 + t * bends[k], offset = MeanAlong(k, t) - centres[k];
            total += precision > LeastPrecision
                ? slopes[k] * offset + bends[k] * (offset * offset + 1 / precision) / 2
                : double.NegativeInfinity;
        }

        return total;
    }
}
