using System.Numerics;
using System.Runtime.CompilerServices;
using HpcReliability.Jobs;
using HpcReliability.Numerics;

namespace HpcReliability.Analyses.Costly;

/// <summary>
/// The density from which a surrogate is sampled: round normal components where it fails, at true failures that those
/// leave out, and wide ones around the origin, which keep looking everywhere else. Half of the samples may instead
/// come from the density of a <see cref="Survey"/>.
/// </summary>
internal sealed class SearchDensity
{
    /// <summary>Samples come in blocks of this size.</summary>
    public const int BlockSize = 2048;

    // Each centre has a second, wider component, since a curved region reaches further than the first.
    private const double WideShare = 0.2, Widening = 1.5;

    private const double ShareOfOrigin = 0.15, ShareOfStrays = 0.1;

    // Within this range exp has a quick path, and a sum of its values is finite.
    private const double LargestLog = 690;

    // Each component has a whole number of a block's samples, so its share is exact.
    private readonly List<(double[] Centre, double Scale, int Count)> components = [];
    private readonly int dimension;
    private readonly Mixture? guide;

    /// <param name="dimension">The number of coordinates.</param>
    /// <param name="centres">Where the surrogate fails, each with a weight; there may be none.</param>
    /// <param name="strays">True failures far from all of those, and other points that need samples.</param>
    /// <param name="radius">About how far out the failures lie.</param>
    /// <param name="guide">The density of a survey.</param>
    public SearchDensity(
        int dimension, List<(double[] U, double Weight)> centres, List<double[]> strays, double radius, Mixture? guide)
    {
        (this.dimension, this.guide) = (dimension, guide);
        double total = centres.Sum(centre => centre.Weight) / (1 - ShareOfOrigin - (strays is [] ? 0 : ShareOfStrays));
        foreach ((double[] u, double weight) in centres)
        {
            Add(u, 1, (1 - WideShare) * weight / total);
            Add(u, Widening, WideShare * weight / total);
        }

        strays.ForEach(u => Add(u, 1, ShareOfStrays / strays.Count));

        // One reaches the radius with all coordinates together, and the other with any one or two of them.
        double rest = 1 - (double)components.Sum(component => component.Count) / OwnSize;
        var origin = new double[dimension];
        Add(origin, Math.Sqrt(1 + radius * radius / dimension), 0.45 * rest);
        Add(origin, Math.Sqrt(1 + radius * radius / Math.Sqrt(2 * dimension)), 0.45 * rest);
        components.Add((origin, 1, OwnSize - components.Sum(component => component.Count)));
    }

    // The samples of a block that do not come from the guide.
    private int OwnSize => guide is null ? BlockSize : BlockSize / 2;

    /// <summary>The next block.</summary>
    public PointSet Draw(Draws draws)
    {
        PointSet normals = draws.Normals.Next(OwnSize), points = new(dimension, BlockSize);
        for (int k = 0; k < dimension; k++)
        {
            Span<double> from = normals.Coordinate(k), to = points.Coordinate(k);
            int p = 0;
            foreach ((double[] centre, double scale, int count) in components)
            {
                for (int end = p + count; p < end; p++)
                {
                    to[p] = centre[k] + scale * from[p];
                }
            }
        }

        PointSet? guided = guide is null ? null : draws.Next(guide, BlockSize - OwnSize);
        for (int k = 0; k < dimension && guided is not null; k++)
        {
            guided.Coordinate(k).CopyTo(points.Coordinate(k)[OwnSize..]);
        }

        return points;
    }

    /// <summary>The standard normal density over this one, at each point of a block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Weights(PointSet points)
    {
        Vector<double> most = new(LargestLog), least = -most;
        double[] weights = new double[BlockSize], values = points.Values, ofGuide = RatiosOfGuide(points);
        double[] logs =
            [.. components.Select(c => Math.Log((double)c.Count / BlockSize) - dimension * Math.Log(c.Scale))];
        for (int p = 0; p < BlockSize; p += Vector<double>.Count)
        {
            Vector<double> ratio = new(ofGuide, p);
            for (int c = 0; c < logs.Length; c++)
            {
                (double[] centre, double scale, _) = components[c];
                Vector<double> fromOrigin = default, fromCentre = default;
                for (int k = 0; k < centre.Length; k++)
                {
                    Vector<double> u = new(values, k * BlockSize + p), step = u - new Vector<double>(centre[k]);
                    (fromOrigin, fromCentre) = (fromOrigin + u * u, fromCentre + step * step);
                }

                Vector<double> log = fromOrigin * 0.5 - fromCentre * (0.5 / (scale * scale));
                ratio += Vector.Exp(Vector.ClampNative(log + new Vector<double>(logs[c]), least, most));
            }

            (Vector<double>.One / ratio).CopyTo(weights, p);
        }

        return weights;
    }

    private double[] RatiosOfGuide(PointSet points) => guide is null ? new double[BlockSize] : Array.ConvertAll(
        HostDensity.LogWeights(guide, points, [.. Enumerable.Range(0, BlockSize)]),
        log => (1 - (double)OwnSize / BlockSize) * Math.Exp(Math.Min(-log - guide.LogUnit, LargestLog)));

    private void Add(double[] centre, double scale, double share) =>
        components.Add((centre, scale, Math.Max(1, (int)(share * OwnSize))));
}
