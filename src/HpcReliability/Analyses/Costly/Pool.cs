using HpcReliability.Jobs;
using HpcReliability.Numerics;

namespace HpcReliability.Analyses.Costly;

/// <summary>Weighted samples of a surrogate. Only weights and margins are kept, and points are drawn again.</summary>
internal sealed class Pool(Surrogate surrogate, SearchDensity density, Draws draws)
{
    // Beyond this margin the wrong sign is less likely than any Pf that matters.
    private const double BeyondDoubt = 38;

    // The latest blocks, which are all of a pool that is made for learning.
    private const int BlocksKept = 8;

    private readonly NormalSource source = draws.Normals;
    private readonly List<long> positions = [];
    private readonly Dictionary<int, PointSet> kept = [];
    private double failing, norm;

    public List<double> Weights { get; } = [];

    /// <inheritdoc cref="Surrogate.Margins(PointSet)"/>
    public List<double> Margins { get; } = [];

    public int Count => Weights.Count;

    public int Failures { get; private set; }

    /// <summary>The probability that the surrogate fails.</summary>
    public double Pf => failing / Count;

    /// <summary>Of <see cref="Pf"/>; infinite if no sample failed.</summary>
    public double Cov => failing > 0
        ? Math.Sqrt(Math.Max(Math.Pow(norm / failing, 2) - 1.0 / Count, 0))
        : double.PositiveInfinity;

    /// <summary>The probability of the wrong sign, as the surrogate itself judges it, over <see cref="Pf"/>.</summary>
    public double Doubt => Doubts().Sum() / failing;

    /// <summary>Each sample's weight times the probability that its sign is wrong.</summary>
    public double[] Doubts() => [.. Weights.Zip(
        Margins, (weight, z) => Math.Abs(z) < BeyondDoubt ? weight * StandardNormal.Cdf(-Math.Abs(z)) : 0)];

    public Pool Grow()
    {
        positions.Add(source.Position);
        PointSet points = Keep(positions.Count - 1, density.Draw(draws));
        (double[] weights, double[] margins) = (density.Weights(points), surrogate.Margins(points));
        Weights.AddRange(weights);
        Margins.AddRange(margins);
        double[] failed = [.. weights.Where((_, p) => margins[p] <= 0)];
        (failing, norm) = (failing + failed.Sum(), double.Hypot(norm, Vectors.Norm(failed)));
        Failures += failed.Length;
        return this;
    }

    public double[] Point(int index)
    {
        int block = index / SearchDensity.BlockSize;
        if (!kept.TryGetValue(block, out PointSet? points))
        {
            (long next, source.Position) = (source.Position, positions[block]);
            (points, source.Position) = (Keep(block, density.Draw(draws)), next);
        }

        return points.Point(index % SearchDensity.BlockSize, 0, points.Dimension);
    }

    private PointSet Keep(int block, PointSet points)
    {
        if (kept.Count == BlocksKept)
        {
            kept.Clear();
        }

        return kept[block] = points;
    }
}
