using HpcReliability.Compilation;

namespace HpcReliability.Modeling.Distributions.Tables;

/// <summary>Polynomials on [-1/2, 1/2] as the rows of a <see cref="PolynomialTable"/> hold them.</summary>
internal static class Polynomial
{
    private const int Terms = PolynomialTable.Terms;

    private static readonly double[] Nodes = ChebyshevNodes();

    /// <summary>A table of a smooth function between two whole numbers, at the position rowsPerUnit * x.</summary>
    public static PolynomialTable Tabulate(Func<double, double> function, int rowsPerUnit, int from, int to)
    {
        double[] coefficients = new double[((to - from) * rowsPerUnit + 1) * Terms];
        for (int row = 0; row * Terms < coefficients.Length; row++)
        {
            Interpolate(function, from + (double)row / rowsPerUnit, 1.0 / rowsPerUnit)
                .CopyTo(coefficients, row * Terms);
        }

        return new PolynomialTable(from * rowsPerUnit, coefficients);
    }

    /// <summary>The polynomial in t that meets function(centre + width * t) at the Chebyshev nodes.</summary>
    public static double[] Interpolate(Func<double, double> function, double centre, double width)
    {
        double[] terms = new double[Terms];
        for (int i = 0; i < Terms; i++)
        {
            terms[i] = function(centre + width * Nodes[i]);
        }

        // Divided differences, then Newton's form multiplied out: the algorithm of Bjorck and Pereyra.
        for (int order = 1; order < Terms; order++)
        {
            for (int i = Terms - 1; i >= order; i--)
            {
                terms[i] = (terms[i] - terms[i - 1]) / (Nodes[i] - Nodes[i - order]);
            }
        }

        for (int order = Terms - 2; order >= 0; order--)
        {
            for (int i = order; i < Terms - 1; i++)
            {
                terms[i] -= Nodes[order] * terms[i + 1];
            }
        }

        return terms;
    }

    /// <summary>The coefficients of p(centre + width * t).</summary>
    public static double[] Zoom(double[] polynomial, double centre, double width)
    {
        double[] terms = (double[])polynomial.Clone();
        double scale = 1;
        for (int order = 0; order < Terms; order++, scale *= width)
        {
            for (int i = Terms - 2; i >= order; i--)
            {
                terms[i] += centre * terms[i + 1];
            }

            terms[order] *= scale;
        }

        return terms;
    }

    private static double[] ChebyshevNodes()
    {
        double[] nodes = new double[Terms];
        for (int i = 0; i < Terms; i++)
        {
            nodes[i] = -Math.Cos(Math.PI * (i + 0.5) / Terms) / 2;
        }

        return nodes;
    }
}
