using HpcReliability.Jobs;
using HpcReliability.Numerics;

namespace HpcReliability.Sampling.Fitting;

/// <summary>
/// Turns small groups of coordinates onto their principal axes, along which they are nearly independent given failure:
/// F e is a difference of squares along F + e and F - e.
/// </summary>
internal static class RotationFit
{
    // A group gets axes of its own if its moments lie this many squared standard errors each from those of its class.
    private const double Evidence = 6;

    /// <param name="groups">Of one size, with the same part in g.</param>
    /// <param name="particles">Failures.</param>
    /// <param name="weights">Theirs, in any unit.</param>
    public static IEnumerable<Rotation> Of(List<int[]> groups, WeightedParticles particles, double[] weights)
    {
        int size = groups[0].Length;
        double total = weights.Sum(), count = total * total / Vectors.Dot(weights, weights) * particles.Independence;
        List<double[]> moments = groups.ConvertAll(group => Moments(group, particles.Points, weights, total));
        double[] pooled = new double[moments[0].Length];
        moments.ForEach(own => Vectors.AddScaled(pooled, 1.0 / groups.Count, own));
        double[][] common = AxesOf(pooled, size);
        return groups.Zip(moments, (group, own) => new Rotation(
            group, Math.Pow(Vectors.Distance(own, pooled), 2) * count > Evidence * own.Length
                ? AxesOf(own, size)
                : common));
    }

    /// <summary>The means of the products of each pair, row by row, and then of the coordinates themselves.</summary>
    private static double[] Moments(int[] group, double[][] points, double[] weights, double total)
    {
        double[] moments = new double[group.Length * (group.Length + 1)];
        for (int p = 0; p < points.Length; p++)
        {
            for (int place = 0; place < moments.Length; place++)
            {
                (int row, int column) = Math.DivRem(place, group.Length);
                double other = row < group.Length ? points[p][group[row]] : 1;
                moments[place] += weights[p] / total * points[p][group[column]] * other;
            }
        }

        return moments;
    }

    /// <summary>Each points to the side of the mean, so that like groups have like coordinates.</summary>
    private static double[][] AxesOf(double[] moments, int size)
    {
        List<double[]> basis = [];
        foreach (double[] axis in SymmetricEigen.Decompose([.. moments[..^size].Chunk(size)]).Vectors)
        {
            double side = Vectors.Dot(axis, moments.AsSpan(^size..)) < 0 ? -1 : 1;
            Vectors.Extend(basis, Array.ConvertAll(axis, value => Gaussian.OnGrid(side * value)), 0);
        }

        return [.. basis];
    }
}
