using HpcReliability.Jobs;
using HpcReliability.Numerics;

namespace HpcReliability.Sampling.Fitting;

/// <summary>
/// Fits the masses of a <see cref="Histogram"/> to weighted points. Fitted noise would multiply over the coordinates,
/// so the range is halved again and again, and leaves a prior only where the points show beyond doubt that it should.
/// </summary>
internal sealed class MarginalFit
{
    private const int Cells = Histogram.Cells;

    // In this share of the samples, some coordinate jumps to any value out to this far beyond beta.
    private const double JumpShare = 0.05, BeyondBeta = 4;

    // Cells are this narrow if they then reach far enough.
    private const double FineWidth = 1.0 / 32, CoarseWidth = 1.0 / 8;

    // Keeps every ratio of masses finite.
    private const double LeastMass = 1e-200;

    private readonly PointSet points;
    private readonly double independence, width, reach;

    /// <param name="points">Failures.</param>
    /// <param name="independence">The share of them that count as independent.</param>
    /// <param name="logProbability">Of their region.</param>
    public MarginalFit(PointSet points, double independence, double logProbability)
    {
        (this.points, this.independence) = (points, independence);
        reach = Math.Ceiling(Math.Sqrt(Math.Max(-2 * logProbability, 0))) + BeyondBeta;
        width = reach <= FineWidth * Cells / 2 ? FineWidth : CoarseWidth;
        for (int cell = 0; cell < Cells / 2; cell++)
        {
            double from = (cell - Cells / 2) * width;
            Normal[cell] = Normal[^(cell + 1)] =
                Math.Max(StandardNormal.Cdf(from + width) - StandardNormal.Cdf(from), LeastMass);
        }
    }

    /// <summary>The masses of the standard normal density.</summary>
    public double[] Normal { get; } = new double[Cells];

    /// <summary>
    /// A prior's masses, moved towards the points as far as those contradict them; the prior if nowhere.
    /// </summary>
    /// <param name="prior">The masses to start from.</param>
    /// <param name="coordinates">These are taken to have one density.</param>
    /// <param name="weights">Of the points.</param>
    /// <param name="evidence">The likelihood-ratio statistic from which a half is believed to differ.</param>
    public double[] Updated(double[] prior, List<int> coordinates, double[] weights, double evidence)
    {
        // Binary trees in arrays: node n has the halves 2n and 2n + 1, and the cells come last.
        double[] sums = new double[2 * Cells], squares = new double[2 * Cells], masses = new double[2 * Cells];
        double[] priors = [.. new double[Cells], .. prior];
        foreach (int coordinate in coordinates)
        {
            ReadOnlySpan<double> values = points.Coordinate(coordinate);
            for (int p = 0; p < weights.Length; p++)
            {
                int leaf = Cells + Math.Clamp(Histogram.CellOf(values[p], 1 / width), 0, Cells - 1);
                sums[leaf] += weights[p];
                squares[leaf] += weights[p] * weights[p];
            }
        }

        for (int node = Cells - 1; node > 0; node--)
        {
            sums[node] = sums[2 * node] + sums[2 * node + 1];
            squares[node] = squares[2 * node] + squares[2 * node + 1];
            priors[node] = priors[2 * node] + priors[2 * node + 1];
        }

        bool hasMoved = false;
        masses[1] = 1;
        for (int node = 1; node < Cells; node++)
        {
            double count = squares[node] > 0 ? independence * sums[node] / squares[node] * sums[node] : 0;
            double statistic = count > 0
                ? 2 * count * (Divergence(node, 2 * node) + Divergence(node, 2 * node + 1))
                : 0;
            double trust = statistic > evidence ? 1 - evidence / statistic : 0;
            hasMoved |= trust > 0;
            for (int half = 2 * node; half <= 2 * node + 1; half++)
            {
                double share = double.Lerp(priors[half] / priors[node], trust > 0 ? sums[half] / sums[node] : 0, trust);
                masses[half] = Math.Max(masses[node] * share, LeastMass);
            }
        }

        return hasMoved ? masses[Cells..] : prior;

        double Divergence(int node, int half) => sums[half] > 0
            ? sums[half] / sums[node] * Math.Log(sums[half] / sums[node] * priors[node] / priors[half])
            : 0;
    }

    /// <summary>Masses of which a share is spread out with exponential tails of a length.</summary>
    public double[] Blurred(double[] masses, double share, double length)
    {
        double keep = Math.Exp(-width / length), up = 0, down = 0;
        double[] blurred = Vectors.Scaled(masses, 1 - share);
        for (int cell = 0; cell < Cells; cell++)
        {
            blurred[cell] += share / 2 * (up = double.Lerp(masses[cell], up, keep));
            blurred[^(cell + 1)] += share / 2 * (down = double.Lerp(masses[^(cell + 1)], down, keep));
        }

        return blurred;
    }

    /// <summary>The density with a floor, so that no single coordinate can give a sample a huge weight.</summary>
    public Histogram ToHistogram(double[] masses)
    {
        double floor = JumpShare / points.Dimension * width / (2 * reach);
        float[] rounded = new float[Cells];
        for (int cell = 0; cell < Cells; cell++)
        {
            bool isInReach = Math.Abs(cell + 0.5 - Cells / 2) * width < reach;
            rounded[cell] = isInReach ? (float)Gaussian.Rounded(masses[cell] + floor) : 0;
        }

        return new Histogram(width, rounded);
    }
}
