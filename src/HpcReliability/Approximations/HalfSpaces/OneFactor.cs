using HpcReliability.Modeling;
using HpcReliability.Numerics;

namespace HpcReliability.Approximations.HalfSpaces;

/// <summary>
/// Modes that depend on each other through one common factor alone, such as a shared load, so that every correlation
/// is the product of two loadings. Given the factor they are independent, which leaves one integral.
/// </summary>
internal static class OneFactor
{
    // Design points, and so the correlations, are good to about this.
    private const double Mismatch = 1e-6;

    private const double Tolerance = 1e-11;

    // A rule's nodes would pass over a step that is narrower than this.
    private const double NarrowStep = 0.25;

    /// <summary>
    /// The loadings of the modes on the factor; null if one factor does not explain the correlations.
    /// </summary>
    /// <param name="count">The number of modes.</param>
    /// <param name="correlationsOf">One mode's correlation with each.</param>
    public static double[]? Loadings(int count, Func<int, double[]> correlationsOf)
    {
        int a = 0, b = 0;
        double strongest = 0;
        for (int i = 0; i < count; i++)
        {
            double[] row = correlationsOf(i);
            for (int j = 0; j < i; j++)
            {
                (a, b, strongest) = Math.Abs(row[j]) > strongest ? (i, j, Math.Abs(row[j])) : (a, b, strongest);
            }
        }

        // Three modes fix the loading of a. If only a and b are correlated, any split between the two will do.
        double square = strongest, third = Mismatch;
        double[] ofA = correlationsOf(a), ofB = correlationsOf(b), loadings = new double[count];
        for (int c = 0; c < count; c++)
        {
            if (c != a && c != b && Math.Abs(ofB[c]) > third)
            {
                third = Math.Abs(ofB[c]);
                square = ofA[b] * ofA[c] / ofB[c];
            }
        }

        for (int i = 0; i < count && strongest > 0; i++)
        {
            loadings[i] = Math.Clamp((i == a ? square : ofA[i]) / Math.Sqrt(square), -1, 1);
            double[] row = correlationsOf(i);
            for (int j = 0; j < i; j++)
            {
                if (!(Math.Abs(loadings[i] * loadings[j] - row[j]) <= Mismatch))
                {
                    return null;
                }
            }
        }

        return loadings;
    }

    /// <summary>The probability of a system that names each mode at most once, by adaptive quadrature.</summary>
    public static double Probability(FailureLogic logic, double[] betas, double[] loadings)
    {
        double[] spreads = Array.ConvertAll(loadings, loading => Math.Sqrt((1 - loading) * (1 + loading)));
        var quadrature = new NormalQuadrature(factor => [Given(logic, factor)], Tolerance, mayJump: false)
        {
            Breaks = Edges(betas, loadings, spreads),
        };
        return Math.Min(quadrature.Probabilities()[0], 1);

        double Given(FailureLogic part, double factor)
        {
            if (part.Mode is >= 0 and int i)
            {
                double excess = loadings[i] * factor - betas[i];
                return spreads[i] > 0 ? StandardNormal.Cdf(excess / spreads[i]) : excess >= 0 ? 1 : 0;
            }

            double joint = part.NeedsAll ? 1 : 0;
            foreach (FailureLogic inner in part.Parts)
            {
                joint = part.NeedsAll ? joint * Given(inner, factor) : joint + (1 - joint) * Given(inner, factor);
            }

            return joint;
        }
    }

    // A mode that the factor nearly decides is nearly a step. It bends most within 2 widths, and is done after 8.
    private static List<double> Edges(double[] betas, double[] loadings, double[] spreads)
    {
        List<double> edges = [];
        for (int i = 0; i < betas.Length; i++)
        {
            double step = betas[i] / loadings[i], width = spreads[i] / Math.Abs(loadings[i]);
            foreach (double offset in width < NarrowStep ? (ReadOnlySpan<double>)[0, -2, 2, -8, 8] : [])
            {
                double edge = step + offset * width;
                if (Math.Abs(edge) < Multinormal.Reach && !edges.Exists(other => Math.Abs(other - edge) <= width))
                {
                    edges.Add(edge);
                }
            }
        }

        edges.Sort();
        return edges;
    }
}
