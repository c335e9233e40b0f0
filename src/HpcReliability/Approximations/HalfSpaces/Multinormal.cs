using HpcReliability.Jobs;
using HpcReliability.Modeling;
using HpcReliability.Numerics;

namespace HpcReliability.Approximations.HalfSpaces;

/// <summary>
/// The probability of a system of half-spaces in standard normal space, with an error that is small beside the
/// probability itself however small that is. The correlation may be singular. No seed is involved.
/// </summary>
internal static class Multinormal
{
    private const double DefaultTolerance = 1e-5;

    // Disjoint parts give more digits than cut sets, but their cost grows with the square of their number. So many are
    // worth it only for a tight tolerance.
    private const double TightTolerance = 1e-4;
    private const int MostPartsIfTight = 48, MostPartsIfLoose = 8;

    /// <summary>Beyond this the normal density underflows.</summary>
    public const double Reach = 39;

    /// <summary>The probability that any fails, and the standard error of that as a share of it.</summary>
    public static (double Value, double RelativeError) Union(HalfSpace[] modes, double tolerance = DefaultTolerance) =>
        Of(Joined(modes.Length, needsAll: false), modes, tolerance);

    /// <summary>The probability that all fail, and the standard error of that as a share of it.</summary>
    public static (double Value, double RelativeError) Intersection(
        HalfSpace[] modes, double tolerance = DefaultTolerance) =>
        Of(Joined(modes.Length, needsAll: true), modes, tolerance);

    /// <summary>
    /// The probability that two standard normal variables both exceed their beta, to about ten digits.
    /// </summary>
    public static double Bivariate(double first, double second, double rho) =>
        OneFactor.Probability(Joined(2, needsAll: true), [first, second], LoadingsOfPair(first, second, rho));

    /// <summary>The probability that a system fails, and the standard error of that as a share of it.</summary>
    /// <param name="logic">How the modes make up the system.</param>
    /// <param name="modes">The modes.</param>
    /// <param name="tolerance">The relative error to aim at. The work is limited to about a second.</param>
    public static (double Value, double RelativeError) Of(
        FailureLogic logic, HalfSpace[] modes, double tolerance = DefaultTolerance) =>
        Integrate(new Budget(), logic, modes, tolerance);

    /// <summary>The same within a run; null if that must stop first.</summary>
    public static (double Value, double RelativeError)? Of(
        Budget budget, FailureLogic logic, HalfSpace[] modes, double tolerance = DefaultTolerance)
    {
        try
        {
            return budget.MustStop ? null : Integrate(budget, logic, modes, tolerance);
        }
        catch (OperationCanceledException)
        {
            return null;
        }
    }

    /// <summary>
    /// Draws a standard normal value between two bounds from a uniform one, and gives the mass between them.
    /// </summary>
    public static (double Value, double Mass) Between(double lower, double upper, double uniform)
    {
        // Probabilities keep their digits only in the lower tail.
        int side = lower + upper > 0 ? -1 : 1;
        (lower, upper) = side > 0 ? (lower, upper) : (-upper, -lower);
        double below = StandardNormal.Cdf(lower), mass = StandardNormal.Cdf(upper) - below;
        double level = below + (side > 0 ? uniform : 1 - uniform) * mass;
        return mass > 0 ? (side * Math.Clamp(StandardNormal.Quantile(level), -Reach, Reach), mass) : (0, 0);
    }

    public static FailureLogic Joined(int count, bool needsAll)
    {
        var parts = new FailureLogic[count];
        for (int i = 0; i < count; i++)
        {
            parts[i] = FailureLogic.Of(i);
        }

        return FailureLogic.Join(needsAll, parts);
    }

    private static (double Value, double RelativeError) Integrate(
        Budget budget, FailureLogic logic, HalfSpace[] modes, double tolerance)
    {
        double[] betas = Array.ConvertAll(modes, mode => mode.Beta);
        double[]? loadings = modes.Length == 2
            ? LoadingsOfPair(betas[0], betas[1], Correlations(budget, modes, 0)[1])
            : OneFactor.Loadings(modes.Length, i => Correlations(budget, modes, i));
        if (loadings is not null && UsesEachOnce(logic, new bool[modes.Length]))
        {
            return (OneFactor.Probability(logic, betas, loadings), 0);
        }

        int limit = tolerance < TightTolerance ? MostPartsIfTight : MostPartsIfLoose;
        if (DisjointParts.Of(logic, betas, limit) is not { } parts)
        {
            var sampler = new CutSetSampler(logic, modes);
            (double mean, double error) =
                Lattice.Integrate(budget, sampler.Weight, sampler.Dimension, sampler.Cost, tolerance, 0);
            return (Math.Min(mean, 1), mean > 0 ? error / mean : 0);
        }

        double sum = 0, sumError = 0;
        double[][] correlations = [.. modes.Select((_, i) => Correlations(budget, modes, i))];
        foreach (int[] sides in parts)
        {
            var part = new Polyhedron(budget, betas, correlations, sides);
            (double value, double error) = part.Probability(tolerance, sum, parts.Count);
            (sum, sumError) = (sum + value, double.Hypot(sumError, error));
        }

        return (Math.Min(sum, 1), sum > 0 ? sumError / sum : 0);
    }

    // Of one mode with each: the product of their alphas, or 0 if a beta is infinite. The matrix may be too large.
    private static double[] Correlations(Budget budget, HalfSpace[] modes, int mode)
    {
        budget.ThrowIfSpent();
        double[] alpha = modes[mode].Normal.ToArray(), row = new double[modes.Length];
        for (int j = 0; j < row.Length; j++)
        {
            row[j] = j == mode ? 1 : Math.Clamp(modes[j].Normal.Dot(alpha), -1, 1);
        }

        return row;
    }

    // The rarer mode is the common factor, so that the integrand peaks at its boundary.
    private static double[] LoadingsOfPair(double first, double second, double rho) =>
        first >= second ? [1, rho] : [rho, 1];

    private static bool UsesEachOnce(FailureLogic logic, bool[] isUsed) => logic.Mode < 0
        ? Array.TrueForAll(logic.Parts, part => UsesEachOnce(part, isUsed))
        : !isUsed[logic.Mode] && (isUsed[logic.Mode] = true);
}
