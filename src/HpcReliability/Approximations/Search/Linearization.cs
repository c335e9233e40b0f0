using HpcReliability.Compilation.Branches;
using HpcReliability.Numerics;

namespace HpcReliability.Approximations.Search;

/// <summary>Constraints to first order at one point, each divided by its slope so that its units drop out.</summary>
/// <param name="U">The point.</param>
/// <param name="Gaps">The distance to each boundary: positive outside the region.</param>
/// <param name="Normals">Each unit normal, pointing out of the region; zero for a flat constraint that holds.</param>
/// <param name="Scales">
/// What each node was multiplied by: the constraint's sign over the length of its gradient.
/// </param>
internal sealed record Linearization(double[] U, double[] Gaps, double[][] Normals, double[] Scales)
{
    /// <summary>Null where a constraint is undefined, or is violated and has no slope to follow.</summary>
    public static Linearization? At(Evaluator evaluator, Constraint[] constraints, double[] u)
    {
        int count = constraints.Length;
        var result = new Linearization(u, new double[count], Vectors.Matrix(count, u.Length), new double[count]);
        ReadOnlySpan<double> values = evaluator.MoveTo(u);
        for (int i = 0; i < count; i++)
        {
            double value = constraints[i].Sign * values[i];
            if (double.IsNaN(value))
            {
                return null;
            }

            evaluator.Gradient(i, result.Normals[i]);
            double slope = Vectors.Norm(result.Normals[i]);
            if (double.IsNormal(slope) && double.IsFinite(value / slope))
            {
                result.Gaps[i] = value / slope + constraints[i].Clearance;
                result.Scales[i] = constraints[i].Sign / slope;
                Vectors.Scale(result.Normals[i], result.Scales[i]);
            }
            else if (value <= 0 && count > 1)
            {
                result.Gaps[i] = -1;
                Array.Clear(result.Normals[i]);
            }
            else
            {
                return null;
            }
        }

        return result;
    }

    /// <summary>Multipliers of the scaled constraints, as weights of their nodes.</summary>
    public double[] InOwnUnits(double[] multipliers)
    {
        var weights = new double[multipliers.Length];
        for (int i = 0; i < weights.Length; i++)
        {
            weights[i] = multipliers[i] * Scales[i];
        }

        return weights;
    }

    /// <summary>The distance by which the worst constraint is violated; zero inside the region.</summary>
    public double Violation
    {
        get
        {
            double worst = 0;
            foreach (double gap in Gaps)
            {
                worst = Math.Max(worst, gap);
            }

            return worst;
        }
    }
}
