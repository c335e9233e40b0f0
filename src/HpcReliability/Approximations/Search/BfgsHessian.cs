using HpcReliability.Numerics;

namespace HpcReliability.Approximations.Search;

/// <summary>
/// The Lagrangian's Hessian as limited-memory BFGS estimates it from the last steps. Without any step
/// it is the identity, with which a step of SQP is a step of HL-RF.
/// </summary>
internal sealed class BfgsHessian : IHessian
{
    private const int Memory = 12;

    // The least curvature that is believed. A sphere around the origin has 0, a plane 1.
    private const double FlattestCurvature = 1e-4;

    private readonly List<double[]> steps = [], changes = [];

    public bool IsIdentity => steps.Count == 0;

    public void Forget()
    {
        steps.Clear();
        changes.Clear();
    }

    /// <summary>Learns that the Lagrangian's gradient changed by so much over a step. Keeps both arrays.</summary>
    public void Learn(double[] step, double[] change)
    {
        double squared = Vectors.Dot(step, step), curvature = Vectors.Dot(step, change) / squared;
        if (!double.IsFinite(curvature))
        {
            return;
        }

        // Where the Lagrangian bends down, the estimate stays positive definite and the next step grows fivefold.
        if (curvature < FlattestCurvature)
        {
            double believed = squared / Vectors.Dot(step, InverseTimes(step));
            change = Vectors.Scaled(step, Math.Max(FlattestCurvature, 0.2 * believed));
        }

        steps.Add(step);
        changes.Add(change);
        if (steps.Count > Memory)
        {
            steps.RemoveAt(0);
            changes.RemoveAt(0);
        }
    }

    /// <summary>By the two-loop recursion.</summary>
    public double[] InverseTimes(double[] vector)
    {
        if (IsIdentity)
        {
            return vector;
        }

        double[] product = [.. vector], shares = new double[steps.Count], bends = new double[steps.Count];
        for (int k = steps.Count - 1; k >= 0; k--)
        {
            bends[k] = Vectors.Dot(steps[k], changes[k]);
            shares[k] = Vectors.Dot(steps[k], product) / bends[k];
            Vectors.AddScaled(product, -shares[k], changes[k]);
        }

        for (int k = 0; k < steps.Count; k++)
        {
            Vectors.AddScaled(product, shares[k] - Vectors.Dot(changes[k], product) / bends[k], steps[k]);
        }

        return product;
    }
}
