namespace HpcReliability.Jobs;

/// <summary>Points stored coordinate by coordinate, the way vector code and devices read them.</summary>
internal sealed class PointSet(int dimension, int count)
{
    /// <summary>Points of one coordinate.</summary>
    public PointSet(double[] values) : this(1, values.Length) => values.CopyTo(Values, 0);

    public int Dimension => dimension;

    public int Count => count;

    /// <summary>Coordinate i of point p stands at i * Count + p.</summary>
    public double[] Values { get; } = new double[checked(dimension * count)];

    public static PointSet Of(int dimension, IReadOnlyList<double[]> points)
    {
        var set = new PointSet(dimension, points.Count);
        for (int p = 0; p < points.Count; p++)
        {
            for (int i = 0; i < dimension; i++)
            {
                set.Values[i * points.Count + p] = points[p][i];
            }
        }

        return set;
    }

    public Span<double> Coordinate(int index) => Values.AsSpan(index * count, count);

    /// <summary>A copy of so many of the points.</summary>
    public PointSet First(int most)
    {
        var first = new PointSet(dimension, Math.Min(most, count));
        for (int i = 0; i < dimension; i++)
        {
            Coordinate(i)[..first.Count].CopyTo(first.Coordinate(i));
        }

        return first;
    }

    public double[] Point(int index, int firstCoordinate, int coordinates)
    {
        double[] point = new double[coordinates];
        for (int i = 0; i < coordinates; i++)
        {
            point[i] = Values[(firstCoordinate + i) * count + index];
        }

        return point;
    }
}
