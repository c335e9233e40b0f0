using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using HpcReliability.Numerics;

namespace HpcReliability.Jobs;

/// <summary>The points whose projection on a unit vector is at least beta.</summary>
/// <param name="Indices">The coordinates of the vector that are not 0.</param>
/// <param name="Alpha">Their values.</param>
/// <param name="Beta">The distance from the origin; negative if that lies inside.</param>
internal sealed record Face(int[] Indices, double[] Alpha, double Beta);

/// <summary>
/// Samples a union mode by mode: it picks a half-space in proportion to its probability, and a standard normal point
/// within it. A sample's weight is the sum of those probabilities over the number of half-spaces that hold it, so the
/// variance stays small however many there are (Au and Beck, 2001; Owen, Maximov and Chertkov, 2019).
/// </summary>
internal sealed class HalfSpaceUnion : HostComponent
{
    public const byte Tag = 2;

    // A sample must count as inside the half-space that it was drawn from, whatever the rounding.
    private const double Rounding = 1e-10;

    // So many points are projected at once, with their coordinates side by side.
    private const int Tile = 16;

    private readonly Face[] faces;
    private readonly double[] logMasses, reached;

    public HalfSpaceUnion(Face[] faces)
    {
        this.faces = faces;
        logMasses = Array.ConvertAll(faces, face => StandardNormal.LogCdf(-face.Beta));
        LogMass = logMasses.Aggregate(Elementary.LogSum);
        double total = 0;
        reached = Array.ConvertAll(logMasses, log => total += Math.Exp(log - LogMass));
    }

    /// <summary>Of the sum of the half-spaces' probabilities.</summary>
    public double LogMass { get; }

    public override int Cost => 1000 + faces.Sum(face => 4 + face.Indices.Length / 2);

    public static HalfSpaceUnion ReadBody(BinaryReader reader) => new(
        reader.ReadArray(() => new Face(reader.ReadValues<int>(), reader.ReadValues<double>(), reader.ReadDouble())));

    public override void Write(BinaryWriter writer)
    {
        writer.Write(Tag);
        writer.WriteArray(faces, face =>
        {
            writer.WriteValues<int>(face.Indices);
            writer.WriteValues<double>(face.Alpha);
            writer.Write(face.Beta);
        });
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Place(PointSet u, ReadOnlySpan<int> chosen, ulong[] keys)
    {
        double[] values = u.Values;
        foreach (int point in chosen)
        {
            (ulong which, ulong depth) = (RandomBits.Word(keys[point], 1), RandomBits.Word(keys[point], 2));
            int found = Array.BinarySearch(reached, RandomBits.Uniform(which) * reached[^1]);
            int k = Math.Min(found < 0 ? ~found : found, faces.Length - 1);
            (int[] indices, double[] alpha, _) = faces[k];
            double step = -StandardNormal.QuantileOfLog(logMasses[k] + Math.Log(RandomBits.Uniform(depth)));
            for (int i = 0; i < indices.Length; i++)
            {
                step -= alpha[i] * values[indices[i] * u.Count + point];
            }

            for (int i = 0; i < indices.Length; i++)
            {
                values[indices[i] * u.Count + point] += step * alpha[i];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double[] LogRatios(PointSet u, ReadOnlySpan<int> wanted)
    {
        double[] counts = new double[wanted.Length + Tile], tile = new double[u.Dimension * Tile];
        for (int start = 0; start < wanted.Length; start += Tile)
        {
            ReadOnlySpan<int> points = wanted[start..Math.Min(start + Tile, wanted.Length)];
            for (int i = 0; i < u.Dimension; i++)
            {
                ReadOnlySpan<double> coordinate = u.Coordinate(i);
                for (int lane = 0; lane < points.Length; lane++)
                {
                    tile[i * Tile + lane] = coordinate[points[lane]];
                }
            }

            Count(tile, counts.AsSpan(start));
        }

        return Array.ConvertAll(counts[..wanted.Length], count => Math.Log(count) - LogMass);
    }

    public override HostComponent Within(int[] coordinates) => new HalfSpaceUnion(Array.ConvertAll(
        faces, face => face with { Indices = Array.ConvertAll(face.Indices, i => coordinates[i]) }));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Count(double[] tile, Span<double> counts)
    {
        Vector512<double> low = default, high = default;
        foreach ((int[] indices, double[] alpha, double beta) in faces)
        {
            Vector256<double> a = default, b = default, c = default, d = default;
            for (int i = 0; i < indices.Length; i++)
            {
                ReadOnlySpan<double> row = tile.AsSpan(indices[i] * Tile, Tile);
                var factor = Vector256.Create(alpha[i]);
                a += factor * Vector256.Create(row);
                b += factor * Vector256.Create(row[4..]);
                c += factor * Vector256.Create(row[8..]);
                d += factor * Vector256.Create(row[12..]);
            }

            var edge = Vector512.Create(beta - Rounding);
            low += Vector512.GreaterThanOrEqual(Vector512.Create(a, b), edge) & Vector512<double>.One;
            high += Vector512.GreaterThanOrEqual(Vector512.Create(c, d), edge) & Vector512<double>.One;
        }

        low.CopyTo(counts);
        high.CopyTo(counts[8..]);
    }
}
