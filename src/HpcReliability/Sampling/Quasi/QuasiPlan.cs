using System.Numerics;
using HpcReliability.Jobs;
using HpcReliability.Numerics;
using HpcReliability.Sampling.Fitting;

namespace HpcReliability.Sampling.Quasi;

/// <summary>All that the pilot runs choose for a <see cref="QuasiStage"/>.</summary>
/// <param name="Density">Of the points. Its shares are powers of two and descend, so each component gets a net.</param>
/// <param name="Direction">A unit vector: of the lines, or else of the first Sobol coordinate.</param>
internal sealed record QuasiPlan(Mixture Density, double[] Direction)
{
    // However little a component claims, it gets at least this part of an equal share.
    private const double LeastOfEqualShare = 1.0 / 8;

    private const int FewestPoints = 16;

    /// <summary>The points of one randomization: a power of two, and at least <see cref="LeastSize"/>.</summary>
    public int Size { get; init; } = FewestPoints;

    /// <summary>The step of the scan along each line; 0 for no lines, which leaves importance sampling.</summary>
    public double Spacing { get; init; }

    /// <summary>The scan runs this far to both sides.</summary>
    public double Reach { get; init; }

    /// <summary>The coefficient of each component as a control variate; empty for none.</summary>
    public double[] Controls { get; init; } = [];

    /// <summary>A guess at Pf in the density's unit. Moments are summed about it, to keep their digits.</summary>
    public double Centre { get; init; }

    public bool HasLines => Spacing > 0;

    public int LeastSize => Math.Max(FewestPoints, (int)(1 / Density.Components[^1].Share));

    /// <summary>A density with about the given shares, in the form that a plan needs.</summary>
    public static Mixture Stratified(IReadOnlyList<Component> components, double logUnit)
    {
        double total = components.Sum(component => component.Share), least = LeastOfEqualShare / components.Count;
        double[] wanted = [.. components.Select(component => Math.Max(component.Share / total, least))];
        total = wanted.Sum();

        // Round down, then double the most deprived share that still fits. The smallest always does.
        double[] shares = Array.ConvertAll(wanted, share => Math.ScaleB(1, Math.ILogB((float)(share / total))));
        for (double left = 1 - shares.Sum(); left > 0;)
        {
            int k = Enumerable.Range(0, shares.Length).Where(k => shares[k] <= left)
                .MaxBy(k => (float)(wanted[k] / shares[k]));
            left -= shares[k];
            shares[k] *= 2;
        }

        return new Mixture(
            [.. components.Select((component, k) => component with { Share = shares[k] })
                .OrderByDescending(component => component.Share)],
            logUnit);
    }

    /// <summary>A unit vector that is the same on every machine, and near enough for a plane; null for none.</summary>
    public static double[]? Rounded(double[] direction)
    {
        const double Zoom = 16;
        double length = Vectors.Norm(direction);
        double[] unit = Array.ConvertAll(direction, value => Gaussian.OnGrid(Zoom * value / length));
        return Vectors.Normalize(unit) > 0 ? unit : null;
    }

    public static QuasiPlan Read(BinaryReader reader)
    {
        (int size, double spacing, double reach) = (reader.ReadInt32(), reader.ReadDouble(), reader.ReadDouble());
        (double centre, double[] controls) = (reader.ReadDouble(), reader.ReadValues<double>());
        double[] direction = reader.ReadValues<double>();
        return new(MixtureCodec.Read(reader), direction)
        {
            Size = size,
            Spacing = spacing,
            Reach = reach,
            Centre = centre,
            Controls = controls,
        };
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Size);
        writer.Write(Spacing);
        writer.Write(Reach);
        writer.Write(Centre);
        writer.WriteValues<double>(Controls);
        writer.WriteValues<double>(Direction);
        MixtureCodec.Write(writer, Density);
    }

    /// <summary>The same with the largest possible size of at most so many points.</summary>
    public QuasiPlan Sized(double points) =>
        this with { Size = Math.Max(LeastSize, 1 << BitOperations.Log2((uint)Math.Min(points, 1 << 30))) };
}
