using System.Collections;

namespace HpcReliability.Numerics;

/// <summary>A vector that stores only what is not zero. In a large system, a mode has few coordinates.</summary>
/// <param name="length">The number of coordinates.</param>
/// <param name="indices">Those that are stored, ascending.</param>
/// <param name="values">Their values.</param>
internal sealed class SparseVector(int length, int[] indices, double[] values) : IReadOnlyList<double>
{
    public int Count => length;

    public int[] Indices => indices;

    public double[] Values => values;

    public double this[int index] => Array.BinarySearch(indices, index) is >= 0 and var place ? values[place] : 0;

    public static SparseVector Of(IReadOnlyList<double> vector)
    {
        if (vector is SparseVector sparse)
        {
            return sparse;
        }

        double[] dense = vector as double[] ?? [.. vector];
        List<int> kept = [];
        for (int i = 0; i < dense.Length; i++)
        {
            if (dense[i] != 0)
            {
                kept.Add(i);
            }
        }

        int[] indices = [.. kept];
        return new SparseVector(dense.Length, indices, Vectors.Gather(dense, indices));
    }

    public double[] ToArray() => Vectors.Scatter(values, indices, length);

    public SparseVector Scaled(double factor) => new(length, indices, Vectors.Scaled(values, factor));

    public double Dot(double[] dense)
    {
        double sum = 0;
        for (int k = 0; k < indices.Length; k++)
        {
            sum += values[k] * dense[indices[k]];
        }

        return sum;
    }

    /// <summary>Whether no coordinate differs from that of another vector by more than a distance.</summary>
    public bool IsWithin(SparseVector other, double distance)
    {
        for (int a = 0, b = 0; a < indices.Length || b < other.Indices.Length;)
        {
            int own = a < indices.Length ? indices[a] : length;
            int others = b < other.Indices.Length ? other.Indices[b] : length;
            if (Math.Abs((own <= others ? values[a++] : 0) - (others <= own ? other.Values[b++] : 0)) > distance)
            {
                return false;
            }
        }

        return true;
    }

    public IEnumerator<double> GetEnumerator() => ((IEnumerable<double>)ToArray()).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
