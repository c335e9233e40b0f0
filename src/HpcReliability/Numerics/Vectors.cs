using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace HpcReliability.Numerics;

/// <summary>Operations on dense vectors. Sums have a fixed order, so every machine gives the same bits.</summary>
internal static class Vectors
{
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        ReadOnlySpan<Vector128<double>> left = MemoryMarshal.Cast<double, Vector128<double>>(a);
        ReadOnlySpan<Vector128<double>> right = MemoryMarshal.Cast<double, Vector128<double>>(b);
        Vector128<double> even = default, odd = default;
        int pair = 0;
        for (; pair + 1 < left.Length; pair += 2)
        {
            even += left[pair] * right[pair];
            odd += left[pair + 1] * right[pair + 1];
        }

        double sum = Vector128.Sum(even + odd);
        for (int i = 2 * pair; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    /// <summary>The Euclidean length, also where the squares would overflow or underflow.</summary>
    public static double Norm(ReadOnlySpan<double> a)
    {
        double squares = Dot(a, a);
        if (squares is (> 1e-280 and < 1e280) or double.NaN)
        {
            return Math.Sqrt(squares);
        }

        double length = 0;
        foreach (double value in a)
        {
            length = double.Hypot(length, value);
        }

        return length;
    }

    public static double Distance(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double squares = 0;
        for (int i = 0; i < a.Length; i++)
        {
            squares += (a[i] - b[i]) * (a[i] - b[i]);
        }

        return Math.Sqrt(squares);
    }

    /// <summary>target += factor * source.</summary>
    public static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        Span<Vector128<double>> to = MemoryMarshal.Cast<double, Vector128<double>>(target);
        ReadOnlySpan<Vector128<double>> from = MemoryMarshal.Cast<double, Vector128<double>>(source);
        for (int pair = 0; pair < to.Length; pair++)
        {
            to[pair] += from[pair] * factor;
        }

        if (target.Length % 2 == 1)
        {
            target[^1] += factor * source[target.Length - 1];
        }
    }

    public static void Scale(Span<double> target, double factor)
    {
        foreach (ref double value in target)
        {
            value *= factor;
        }
    }

    /// <summary>A new vector, factor * source.</summary>
    public static double[] Scaled(ReadOnlySpan<double> source, double factor)
    {
        double[] result = source.ToArray();
        Scale(result, factor);
        return result;
    }

    /// <summary>A new vector, start + factor * direction.</summary>
    public static double[] Along(ReadOnlySpan<double> start, double factor, ReadOnlySpan<double> direction)
    {
        double[] result = start.ToArray();
        AddScaled(result, factor, direction);
        return result;
    }

    /// <summary>
    /// Scales a vector to unit length, unless its length is zero or not finite. Returns the old length.
    /// </summary>
    public static double Normalize(Span<double> target)
    {
        double length = Norm(target);
        if (double.IsNormal(length))
        {
            Scale(target, 1 / length);
        }

        return length;
    }

    /// <summary>Removes the components along orthonormal vectors.</summary>
    public static void Orthogonalize(Span<double> target, List<double[]> basis)
    {
        foreach (double[] axis in basis)
        {
            AddScaled(target, -Dot(target, axis), axis);
        }
    }

    /// <summary>Adds what is new in a unit vector to an orthonormal basis, and says whether anything was.</summary>
    public static bool Extend(List<double[]> basis, ReadOnlySpan<double> unit, double tolerance)
    {
        double[] rest = unit.ToArray();

        // A second pass restores the orthogonality that cancellation takes from the first.
        Orthogonalize(rest, basis);
        Orthogonalize(rest, basis);
        bool isNew = Normalize(rest) > tolerance;
        if (isNew)
        {
            basis.Add(rest);
        }

        return isNew;
    }

    /// <summary>The entries at some places.</summary>
    public static double[] Gather(IReadOnlyList<double> whole, int[] places)
    {
        var part = new double[places.Length];
        for (int i = 0; i < part.Length; i++)
        {
            part[i] = whole[places[i]];
        }

        return part;
    }

    /// <summary>The inverse of <see cref="Gather"/>, with zero at every other place.</summary>
    public static double[] Scatter(ReadOnlySpan<double> part, int[] places, int length)
    {
        var whole = new double[length];
        for (int i = 0; i < part.Length; i++)
        {
            whole[places[i]] = part[i];
        }

        return whole;
    }

    /// <summary>Whether any of some points lies within a distance of another.</summary>
    public static bool AnyNear(List<double[]> points, double[] u, double distance) =>
        points.Exists(point => Distance(point, u) <= distance);

    /// <summary>A matrix of zeros, as an array of rows.</summary>
    public static double[][] Matrix(int rows, int columns)
    {
        var matrix = new double[rows][];
        for (int row = 0; row < rows; row++)
        {
            matrix[row] = new double[columns];
        }

        return matrix;
    }
}
