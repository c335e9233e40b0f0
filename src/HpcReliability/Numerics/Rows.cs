using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace HpcReliability.Numerics;

/// <summary>
/// Arithmetic on long rows of values, one value for each point. Nothing is fused or summed along a row, so every
/// vector width gives the same bits.
/// </summary>
internal static class Rows
{
    /// <summary>target = factor * source + offset.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SetLinear(Span<double> target, double factor, ReadOnlySpan<double> source, double offset)
    {
        Span<Vector<double>> to = MemoryMarshal.Cast<double, Vector<double>>(target);
        ReadOnlySpan<Vector<double>> from = MemoryMarshal.Cast<double, Vector<double>>(source)[..to.Length];
        (Vector<double> factors, Vector<double> offsets) = (new(factor), new(offset));
        for (int i = 0; i < to.Length; i++)
        {
            to[i] = from[i] * factors + offsets;
        }

        for (int i = to.Length * Vector<double>.Count; i < target.Length; i++)
        {
            target[i] = source[i] * factor + offset;
        }
    }

    /// <summary>target += linear * source + quadratic * source^2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(Span<double> target, double linear, ReadOnlySpan<double> source, double quadratic = 0)
    {
        Span<Vector<double>> to = MemoryMarshal.Cast<double, Vector<double>>(target);
        ReadOnlySpan<Vector<double>> from = MemoryMarshal.Cast<double, Vector<double>>(source)[..to.Length];
        (Vector<double> linears, Vector<double> quadratics) = (new(linear), new(quadratic));
        for (int i = 0; i < to.Length; i++)
        {
            to[i] += from[i] * (linears + from[i] * quadratics);
        }

        for (int i = to.Length * Vector<double>.Count; i < target.Length; i++)
        {
            target[i] += source[i] * (linear + source[i] * quadratic);
        }
    }
}
