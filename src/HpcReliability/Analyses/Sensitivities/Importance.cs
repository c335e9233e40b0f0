using HpcReliability.Modeling;
using HpcReliability.Numerics;

namespace HpcReliability.Analyses.Sensitivities;

/// <summary>
/// What the plane through a design point says about each variable, whatever their order in the model.
/// </summary>
/// <remarks>With z = L u, the plane alpha . u = beta is a . z = beta, where a solves L' a = alpha.</remarks>
internal sealed class Importance
{
    private readonly double[] slopes, covariances;
    private readonly double length;

    public Importance(Copula copula, IReadOnlyList<double> alpha)
    {
        (slopes, covariances) = ([.. alpha], [.. alpha]);
        IReadOnlyList<int> members = copula.Members;
        for (int row = members.Count - 1; row >= 0; row--)
        {
            int i = members[row];
            slopes[i] -= members.Skip(row + 1).Sum(later => copula.Factor(later, i) * slopes[later]);
            slopes[i] /= copula.Factor(i, i);
            covariances[i] = members.Take(row + 1).Sum(earlier => copula.Factor(i, earlier) * alpha[earlier]);
        }

        length = copula.IsIndependent ? 1 : Vectors.Norm(slopes);
    }

    public double Alpha(int variable) => slopes[variable] / length;

    /// <summary>One over the standard deviation that a . z keeps without the variable; null if it keeps none.</summary>
    public double? OmissionFactor(int variable)
    {
        double variance = 1 - slopes[variable] * (2 * covariances[variable] - slopes[variable]);
        return variance > 1e-12 ? 1 / Math.Sqrt(variance) : null;
    }
}
