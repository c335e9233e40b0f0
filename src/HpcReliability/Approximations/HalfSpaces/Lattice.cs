using HpcReliability.Approximations.Search;
using HpcReliability.Jobs;

namespace HpcReliability.Approximations.HalfSpaces;

/// <summary>
/// Integrates over the unit cube along Richtmyer's sequence, the multiples of the square roots of the primes. A few
/// shifted copies of it give the standard error.
/// </summary>
internal static class Lattice
{
    private const int Copies = 8, FirstPoints = 64;

    // In about nanoseconds. A looser tolerance than this one gets less work in proportion.
    private const double Work = 5e8, ToleranceOfFullWork = 1e-5;

    // Cheaper values are done within the work above. Dearer ones may exceed it with their first points.
    private const double CostWorthAsking = 1e5;

    // Keeps a coordinate off 0 and 1, whose normal quantiles are infinite.
    private const double Margin = 1e-15;

    // Copies that differ only by rounding have seen a constant. After this many points each, it is taken to be one.
    private const double Rounding = 1e-12;
    private const int PointsOfConstant = 1024;

    /// <summary>The mean of a function and its standard error.</summary>
    /// <param name="budget">Ends the integration, with an exception, if it must stop.</param>
    /// <param name="function">A function of coordinates strictly between 0 and 1.</param>
    /// <param name="dimension">The number of coordinates.</param>
    /// <param name="cost">What one value costs, in about nanoseconds, times the integrals that share the work.</param>
    /// <param name="tolerance">
    /// The standard error to reach, relative to the mean plus <paramref name="beside"/>.
    /// </param>
    /// <param name="beside">What the mean will be added to.</param>
    public static (double Mean, double Error) Integrate(
        Budget budget, Func<double[], double> function, int dimension, double cost, double tolerance, double beside)
    {
        double[] roots = RootsOfPrimes(dimension), point = new double[dimension], sums = new double[Copies];
        var shifts = new double[Copies][];
        for (int copy = 0; copy < Copies; copy++)
        {
            shifts[copy] = Starts.Uniforms(copy, dimension);
        }

        for (int done = 0, points = FirstPoints; ; done = points, points *= 2)
        {
            double mean = 0, error = 0;
            for (int copy = 0; copy < Copies; copy++)
            {
                for (int n = done; n < points; n++)
                {
                    if (cost > CostWorthAsking)
                    {
                        budget.ThrowIfSpent();
                    }

                    for (int k = 0; k < dimension; k++)
                    {
                        // Folding makes the integrand periodic, which the sequence rewards with faster convergence.
                        double position = n * roots[k] + shifts[copy][k];
                        point[k] = Math.Clamp(Math.Abs(2 * (position - Math.Floor(position)) - 1), Margin, 1 - Margin);
                    }

                    sums[copy] += function(point);
                }

                mean += sums[copy] / points / Copies;
            }

            foreach (double sum in sums)
            {
                error = double.Hypot(error, (sum / points - mean) / Math.Sqrt(Copies * (Copies - 1)));
            }

            // Few points may all have missed a small overlap, and then agree with each other too well.
            double unseen = error < Rounding * mean && dimension > 0 ? mean / (Copies * points) : 0;
            if (error + unseen <= tolerance * (mean + beside) || (unseen > 0 && points >= PointsOfConstant)
                || 2 * cost * Copies * points > Work * Math.Min(1, ToleranceOfFullWork / tolerance))
            {
                return (mean, error);
            }
        }
    }

    private static double[] RootsOfPrimes(int count)
    {
        var roots = new double[count];
        for (int found = 0, number = 2; found < count; number++)
        {
            int divisor = 2;
            while (divisor * divisor <= number && number % divisor != 0)
            {
                divisor++;
            }

            if (divisor * divisor > number)
            {
                roots[found++] = Math.Sqrt(number) % 1;
            }
        }

        return roots;
    }
}
