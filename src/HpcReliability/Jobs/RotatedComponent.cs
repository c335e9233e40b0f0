using System.Runtime.CompilerServices;
using HpcReliability.Numerics;

namespace HpcReliability.Jobs;

/// <summary>A turn of a few coordinates, which leaves the standard normal density as it is.</summary>
/// <param name="Indices">The coordinates.</param>
/// <param name="Axes">Orthonormal rows. Turned coordinate Indices[k] is the projection on row k.</param>
internal sealed record Rotation(int[] Indices, double[][] Axes);

/// <summary>Another component, which lives in turned coordinates.</summary>
/// <param name="rotations">Of coordinates that do not overlap.</param>
/// <param name="inner">The other component.</param>
internal sealed class RotatedComponent(Rotation[] rotations, HostComponent inner) : HostComponent
{
    public const byte Tag = 3;

    public override int Cost => inner.Cost + rotations.Sum(turn => 4 * turn.Indices.Length * turn.Indices.Length);

    public static RotatedComponent ReadBody(BinaryReader reader) => new(
        reader.ReadArray(() => new Rotation(reader.ReadValues<int>(), reader.ReadArray(reader.ReadValues<double>))),
        Read(reader));

    public override void Write(BinaryWriter writer)
    {
        writer.Write(Tag);
        writer.WriteArray(rotations, turn =>
        {
            writer.WriteValues<int>(turn.Indices);
            writer.WriteArray(turn.Axes, axis => writer.WriteValues<double>(axis));
        });
        inner.Write(writer);
    }

    public override void Place(PointSet u, ReadOnlySpan<int> chosen, ulong[] keys)
    {
        // Turning all points there and back is faster than picking some out.
        Turn(rotations, u, isBack: false);
        inner.Place(u, chosen, keys);
        Turn(rotations, u, isBack: true);
    }

    public override double[] LogRatios(PointSet u, ReadOnlySpan<int> wanted)
    {
        Turn(rotations, u, isBack: false);
        double[] logs = inner.LogRatios(u, wanted);
        Turn(rotations, u, isBack: true);
        return logs;
    }

    public override HostComponent Within(int[] coordinates) => new RotatedComponent(
        Array.ConvertAll(
            rotations, turn => turn with { Indices = Array.ConvertAll(turn.Indices, i => coordinates[i]) }),
        inner.Within(coordinates));

    /// <summary>Takes points into the turned coordinates, or back, in place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Turn(Rotation[] rotations, PointSet u, bool isBack)
    {
        double[] before =
            new double[u.Count * rotations.Aggregate(0, (most, turn) => Math.Max(most, turn.Indices.Length))];
        foreach ((int[] indices, double[][] axes) in rotations)
        {
            for (int i = 0; i < indices.Length; i++)
            {
                u.Coordinate(indices[i]).CopyTo(before.AsSpan(i * u.Count));
            }

            for (int k = 0; k < indices.Length; k++)
            {
                Span<double> after = u.Coordinate(indices[k]);
                after.Clear();
                for (int i = 0; i < indices.Length; i++)
                {
                    Vectors.AddScaled(after, isBack ? axes[i][k] : axes[k][i], before.AsSpan(i * u.Count, u.Count));
                }
            }
        }
    }
}
