using HpcReliability.Modeling;
using HpcReliability.Numerics;

namespace HpcReliability.Analyses.Sensitivities;

/// <summary>
/// What the plane through a design point says about each variable, whatever their order in the model.
/// </summary>
/// <remarks>With z = L u, the plane alpha . u = beta is a . z = beta, where a solves L' a = alpha.</remarks>
internal sealed class Importance
{
    private readonly Copula copula;
    private readonly IReadOnlyList<double> normal;
    private readonly double[] slopes;

    public Importance(Copula copula, IReadOnlyList<double> alpha)
    {
        (this.copula, normal, slopes) = (copula, alpha, Slopes(copula, alpha));
        Alphas = copula.IsIndependent ? slopes : Vectors.Scaled(slopes, 1 / Vectors.Norm(slopes));
    }

    /// <summary>The unit vector along a: Der Kiureghian's gamma, which is alpha for independent variables.</summary>
    public double[] Alphas { get; }

    /// <summary>The solution a of L' a = direction.</summary>
    public static double[] Slopes(Copula copula, IReadOnlyList<double> direction)
    {
        if (copula.IsSingular)
        {
            return copula.ShortestSlopes(direction);
        }

        double[] slopes = [.. direction];
        int[] members = [.. copula.Members];
        for (int row = members.Length - 1; row >= 0; row--)
        {
            int i = members[row];
            slopes[i] /= copula.Factor(i, i);
            for (int earlier = 0; earlier < row && slopes[i] != 0; earlier++)
            {
                slopes[members[earlier]] -= copula.Factor(i, members[earlier]) * slopes[i];
            }
        }

        return slopes;
    }

    /// <summary>The variance of each of the <see cref="Slopes"/> of a standard normal direction.</summary>
    public static double[] VariancesOfSlopes(Copula copula, int dimension)
    {
        double[] variances = new double[dimension], axis = new double[dimension];
        Array.Fill(variances, 1);
        foreach (int member in copula.Members)
        {
            (variances[member], axis[member]) = (variances[member] - 1, 1);
            double[] slopes = Slopes(copula, axis);
            axis[member] = 0;
            foreach (int i in copula.Members)
            {
                variances[i] += slopes[i] * slopes[i];
            }
        }

        return variances;
    }

    public double Alpha(int variable) => Alphas[variable];

    /// <summary>One over the standard deviation that a . z keeps without the variable; null if it keeps none.</summary>
    public double? OmissionFactor(int variable)
    {
        double covariance = copula.Factor(variable, variable) * normal[variable] + copula.Members
            .Where(j => j != variable).Sum(j => copula.Factor(variable, j) * normal[j]);
        double variance = 1 - slopes[variable] * (2 * covariance - slopes[variable]);
        return variance > 1e-12 ? 1 / Math.Sqrt(variance) : null;
    }
}
