using HpcReliability.Compilation;
using HpcReliability.Jobs;
using HpcReliability.Numerics;

namespace HpcReliability.Sampling.Fitting;

/// <summary>
/// Fits a <see cref="ProductComponent"/>: each coordinate gets its own distribution given failure, which minimises the
/// cross-entropy among independent densities. Coordinates that play the same part in g are fitted together first, and
/// one leaves its family only if it differs beyond doubt.
/// </summary>
internal sealed class ProductFit
{
    // Likelihood-ratio statistics that count as beyond doubt: 2 standard errors for a family, and 3.5 for one member,
    // since there are many chances to err.
    private const double EvidenceOfFamily = 4, EvidenceOfMember = 12;

    // A family this small is no set of members, but a load or a factor that they share.
    private const int MostShared = 3;

    // The tails of a fit rest on few particles. So a part of each is blurred, which many members would each waste.
    private const double BlurredShare = 0.15, BlurLength = 0.4;

    // A wide copy blurs each shared coordinate this much, and the members by as much over the root of their number.
    private const double WideShare = 0.07, WideLength = 0.8;

    // The outer layers are thin, and get more than their share of the samples: heavy weights come from there.
    private const double LayerExponent = 0.7;
    private static readonly double[] LayerEnds = [0.04, 0.25, 0.75, 0.96];

    private readonly PointSet points;
    private readonly double[] weights;
    private readonly Rotation[] rotations;
    private readonly MarginalFit marginal;
    private readonly (List<int> Members, double[] Masses)[] families;

    private ProductFit(CompiledModel model, WeightedParticles particles)
    {
        double cap = MixtureFit.WeightCap(particles);
        weights = Array.ConvertAll(particles.Weights, weight => Math.Min(weight, cap));
        List<List<int[]>> classes = Roles.Classes(model.Graph);
        rotations = [.. classes.Where(groups => groups[0].Length > 1)
            .SelectMany(groups => RotationFit.Of(groups, particles, weights))];
        points = PointSet.Of(model.Dimension, particles.Points);
        RotatedComponent.Turn(rotations, points, isBack: false);
        marginal = new MarginalFit(points, particles.Independence, particles.LogProbability);
        families = [.. classes
            .SelectMany(groups => groups[0].Select((_, k) => groups.ConvertAll(group => group[k])))
            .Select(members => (members, marginal.Updated(marginal.Normal, members, weights, EvidenceOfFamily)))];
    }

    /// <param name="model">The model.</param>
    /// <param name="particles">Its failures.</param>
    /// <param name="layering">What the failures are sorted by, for a product in each layer.</param>
    public static HostComponent Of(CompiledModel model, WeightedParticles particles, Layering layering) =>
        new ProductFit(model, particles).Fit(layering);

    private HostComponent Fit(Layering layering)
    {
        int[] shared = [.. families.Where(each => each.Members.Count <= MostShared).SelectMany(each => each.Members)];
        double[][] layers = layering == Layering.None || shared.Length == points.Dimension ? [weights]
            : Layers(layering == Layering.BySharedLoad && shared.Length > 0 ? Loads(shared) : Extremes(shared));
        double[][][] masses = Array.ConvertAll(layers, layer => MassesIn(layer, isWhole: layers.Length == 1));
        double[][][] outer = [.. new[] { masses[0], masses[^1] }.Distinct()];
        double[] shares = Array.ConvertAll(layers, layer => Math.Pow(layer.Sum(), LayerExponent));
        Vectors.Scale(shares, (1 - outer.Length * WideShare) / shares.Sum());
        shares = [.. shares.Concat(outer.Select(_ => WideShare)).Select(Gaussian.Rounded)];
        Vectors.Scale(shares, 1 / shares.Sum());

        var product = new ProductComponent([.. families.SelectMany(family => family.Members)], shares, [
            .. masses.Select(layer => Histograms(layer, count => (Math.Min(BlurredShare, 1.0 / count), BlurLength))),
            .. outer.Select(layer => Histograms(layer, count => (1, WideLength / Math.Sqrt(count))))]);
        return rotations.Length == 0 ? product : new RotatedComponent(rotations, product);
    }

    /// <summary>How far each particle lies along the shared coordinates' mean shift.</summary>
    private double[] Loads(int[] shared)
    {
        double[] loads = new double[points.Count];
        foreach (int coordinate in shared)
        {
            Vectors.AddScaled(
                loads, Vectors.Dot(weights, points.Coordinate(coordinate)), points.Coordinate(coordinate));
        }

        return loads;
    }

    /// <summary>How far out each particle's most extreme member lies.</summary>
    private double[] Extremes(int[] shared)
    {
        double[] extremes = new double[points.Count];
        foreach (int member in Enumerable.Range(0, points.Dimension).Except(shared))
        {
            ReadOnlySpan<double> values = points.Coordinate(member);
            for (int p = 0; p < extremes.Length; p++)
            {
                extremes[p] = Math.Max(extremes[p], Math.Abs(values[p]));
            }
        }

        return extremes;
    }

    /// <summary>The weights of the particles in each layer of some value.</summary>
    private double[][] Layers(double[] values)
    {
        double[][] layers = Vectors.Matrix(LayerEnds.Length + 1, points.Count);
        double total = weights.Sum(), reached = 0;
        foreach (int p in Enumerable.Range(0, points.Count).OrderBy(p => (float)values[p]))
        {
            layers[LayerEnds.Count(end => end * total < reached)][p] = weights[p];
            reached += weights[p];
        }

        return Array.FindAll(layers, layer => layer.Sum() > 0);
    }

    /// <summary>For each member of each family. Those that follow their family share its array.</summary>
    private double[][] MassesIn(double[] layer, bool isWhole) => [.. families.SelectMany(family =>
    {
        double[] common = isWhole
            ? family.Masses
            : marginal.Updated(family.Masses, family.Members, layer, EvidenceOfFamily);
        return family.Members.Select(member =>
            family.Members.Count > 1 ? marginal.Updated(common, [member], layer, EvidenceOfMember) : common);
    })];

    private Histogram[] Histograms(double[][] masses, Func<int, (double Share, double Length)> blurOfFamily)
    {
        Dictionary<double[], Histogram> made = [];
        IEnumerable<int> sizes = families.SelectMany(family => family.Members.Select(_ => family.Members.Count));
        return [.. masses.Zip(sizes, (own, size) =>
        {
            (double share, double length) = blurOfFamily(size);
            return made.GetValueOrDefault(own)
                ?? (made[own] = marginal.ToHistogram(marginal.Blurred(own, share, length)));
        })];
    }
}
