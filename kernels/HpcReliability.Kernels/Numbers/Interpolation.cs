using System.Globalization;

namespace HpcReliability.Kernels;

/// <summary>Linear interpolation as a balanced tree of conditions, so that each segment is a branch.</summary>
internal static class Interpolation
{
    /// <inheritdoc cref="IReal{T}.Interp"/>
    public static T Linear<T>(T x, ReadOnlySpan<T> xs, ReadOnlySpan<T> ys) where T : struct, IReal<T>
    {
        if (xs.Length != ys.Length || xs.Length < 2)
        {
            throw new ArgumentException(
                $"interp needs two lists of the same length, at least 2, but they have {xs.Length} and {ys.Length}");
        }

        T[] knots = [.. xs], values = [.. ys];
        bool falls = Array.TrueForAll(knots, knot => T.Known(knot) is not null) && T.Known(xs[0]) > T.Known(xs[^1]);
        for (int k = 1; k < xs.Length; k++)
        {
            if ((T.Known(xs[k - 1]), T.Known(xs[k])) is ({ } before, { } after)
                && !(double.IsFinite(after - before) && (falls ? after < before : after > before)))
            {
                throw new ArgumentException(string.Create(
                    CultureInfo.InvariantCulture,
                    $"the first list of interp must be finite and strictly {(falls ? "fall" : "rise")}, "
                    + $"but {before:G10} is followed by {after:G10}"));
            }
        }

        if (falls)
        {
            Array.Reverse(knots);
            Array.Reverse(values);
        }

        T result = Among(x, knots, values, 0, knots.Length);
        for (int k = 1; k < knots.Length; k++)
        {
            // Random knots may cross. The root is then NaN, and unlike a condition it adds no branch.
            T width = knots[k] - knots[k - 1];
            result = T.Known(width) is null ? result + 0 * T.Sqrt(width) : result;
        }

        return result;
    }

    // Piece k lies between the knots k - 1 and k, so the first and the last are the constant ends.
    private static T Among<T>(T x, T[] xs, T[] ys, int first, int last) where T : struct, IReal<T>
    {
        int middle = (first + last) / 2, from = first - 1;
        return first < last ? T.If(x < xs[middle], Among(x, xs, ys, first, middle), Among(x, xs, ys, middle + 1, last))
            : first == 0 ? ys[0]
            : first == xs.Length ? ys[^1]
            : ys[from] + (ys[first] - ys[from]) / (xs[first] - xs[from]) * (x - xs[from]);
    }
}
