using System.Numerics;
using System.Runtime.CompilerServices;

namespace HpcReliability.Numerics;

/// <summary>
/// Sobol's sequence with a nested scrambling. Every aligned run of 2^m points is a net, and every single point is
/// uniform. Numbers are kept with their first binary digit in bit 0, where a multiplication carries each digit only
/// into later ones: that makes a hash a nested scrambling (Laine and Karras, 2011; Burley, 2020).
/// </summary>
internal sealed class Sobol
{
    /// <summary>There are 2^IndexBits points.</summary>
    public const int IndexBits = 24;

    // The initial direction numbers of Joe and Kuo (2008), table new-joe-kuo-6.21201, for the polynomials up to
    // degree 7. Later dimensions take odd pseudo-random ones, as Jaeckel (2002) does.
    private static readonly byte[][] Initial =
    [
        [1], [1, 3], [1, 3, 1], [1, 1, 1], [1, 1, 3, 3], [1, 3, 5, 13], [1, 1, 5, 5, 17], [1, 1, 5, 5, 5],
        [1, 1, 7, 11, 19], [1, 1, 5, 1, 1], [1, 1, 1, 3, 11], [1, 3, 5, 5, 31], [1, 3, 3, 9, 7, 49],
        [1, 1, 1, 15, 21, 21], [1, 3, 1, 13, 27, 49], [1, 1, 1, 15, 7, 5], [1, 3, 1, 15, 13, 25],
        [1, 1, 5, 5, 19, 61], [1, 3, 7, 11, 23, 15, 103], [1, 3, 7, 13, 13, 15, 69], [1, 1, 3, 13, 7, 35, 63],
        [1, 3, 5, 9, 1, 25, 53], [1, 3, 1, 13, 9, 35, 107], [1, 3, 1, 5, 27, 61, 31], [1, 1, 5, 11, 19, 41, 61],
        [1, 3, 5, 3, 3, 13, 69], [1, 1, 7, 13, 1, 19, 1], [1, 3, 7, 5, 13, 19, 59], [1, 1, 3, 9, 25, 29, 41],
        [1, 3, 5, 13, 23, 1, 55], [1, 3, 7, 3, 13, 59, 17], [1, 3, 1, 3, 5, 53, 69], [1, 1, 5, 5, 23, 33, 13],
        [1, 1, 7, 7, 1, 61, 123], [1, 1, 7, 9, 13, 61, 49], [1, 3, 3, 5, 3, 55, 33],
    ];

    private readonly uint[][] directions;

    public Sobol(int dimension)
    {
        directions = new uint[dimension][];
        uint polynomial = 1;
        for (int axis = 0; axis < dimension; axis++)
        {
            directions[axis] = DirectionNumbers(axis, polynomial);
            do
            {
                polynomial += 2;
            }
            while (axis + 1 < dimension && !IsPrimitive(polynomial));
        }
    }

    /// <summary>One coordinate of a point before any scrambling. The points are in Gray code order.</summary>
    public double Plain(int axis, int index) => Reversed(Digits(axis, index)) / (double)(1L << 32);

    /// <summary>One coordinate of consecutive points, less 1/2: odd multiples of 2^-53 within +-1/2.</summary>
    /// <param name="axis">The coordinate.</param>
    /// <param name="first">The index of the first point.</param>
    /// <param name="key">Random bits that choose the scrambling.</param>
    /// <param name="values">Gets the points.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(int axis, int first, (ulong A, ulong B, ulong Shift) key, Span<double> values)
    {
        (uint add, uint even) = ((uint)key.A, (uint)(key.A >> 32) & ~1u);
        (uint odd, uint lastEven) = ((uint)key.B | 1, (uint)(key.B >> 32) & ~1u);
        uint[] steps = directions[axis];
        uint digits = Digits(axis, first);
        for (int i = 0; i < values.Length; i++)
        {
            uint x = digits + add;
            x = (x ^ (x * even)) * odd;
            x ^= x * lastEven;

            // The random digital shift alone makes each point uniform, however good the hash is.
            ulong fraction = (((ulong)Reversed(x) << 32) ^ key.Shift) >> 12;
            values[i] = BitConverter.UInt64BitsToDouble(fraction | 0x3FF0000000000000) - 1.5 + 0.5 / (1L << 52);
            digits ^= steps[BitOperations.TrailingZeroCount(first + i + 1)];
        }
    }

    private static uint[] DirectionNumbers(int axis, uint polynomial)
    {
        int degree = BitOperations.Log2(polynomial);
        uint[] m = new uint[IndexBits + 1];
        for (int k = 0; k < m.Length; k++)
        {
            m[k] = axis == 0 ? 1
                : k >= degree ? m[k - degree]
                : axis <= Initial.Length ? Initial[axis - 1][k]
                : (uint)(Mixed((ulong)(axis * m.Length + k)) >> (63 - k)) | 1;
            for (int back = 1; back <= degree && k >= degree; back++)
            {
                m[k] ^= ((polynomial >> (degree - back)) & 1) * (m[k - back] << back);
            }
        }

        for (int k = 0; k < m.Length; k++)
        {
            m[k] = Reversed(m[k] << (31 - k));
        }

        return m;
    }

    private static ulong Mixed(ulong x)
    {
        const ulong GoldenRatio = 0x9E3779B97F4A7C15;
        x *= GoldenRatio;
        return (x ^ (x >> 29)) * GoldenRatio;
    }

    /// <summary>Whether x has the greatest possible order modulo a polynomial over GF(2).</summary>
    private static bool IsPrimitive(uint polynomial)
    {
        int degree = BitOperations.Log2(polynomial), order = (1 << degree) - 1;
        bool isPrimitive = PowerOfX(order) == 1;
        for (int prime = 3, rest = order; isPrimitive && rest > 1; prime += 2)
        {
            prime = prime * prime > rest ? rest : prime;
            isPrimitive = rest % prime != 0 || PowerOfX(order / prime) != 1;
            while (rest % prime == 0)
            {
                rest /= prime;
            }
        }

        return isPrimitive;

        uint PowerOfX(int exponent) => exponent == 0 ? 1
            : int.IsOddInteger(exponent) ? TimesX(PowerOfX(exponent - 1))
            : Squared(PowerOfX(exponent / 2));

        uint TimesX(uint a) => (a << 1) ^ (a >> (degree - 1)) * polynomial;

        uint Squared(uint a)
        {
            uint product = 0;
            for (int bit = degree - 1; bit >= 0; bit--)
            {
                product = TimesX(product) ^ ((a >> bit) & 1) * a;
            }

            return product;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Reversed(uint x)
    {
        x = System.Buffers.Binary.BinaryPrimitives.ReverseEndianness(x);
        x = ((x & 0x0F0F0F0F) << 4) | ((x >> 4) & 0x0F0F0F0F);
        x = ((x & 0x33333333) << 2) | ((x >> 2) & 0x33333333);
        return ((x & 0x55555555) << 1) | ((x >> 1) & 0x55555555);
    }

    private uint Digits(int axis, int index)
    {
        uint digits = 0;
        for (int gray = index ^ (index >> 1); gray != 0; gray &= gray - 1)
        {
            digits ^= directions[axis][BitOperations.TrailingZeroCount(gray)];
        }

        return digits;
    }
}
