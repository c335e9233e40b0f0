using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using HpcReliability.Kernels;
using Longs = System.Runtime.Intrinsics.Vector256<ulong>;
using Words = System.Runtime.Intrinsics.Vector256<uint>;

namespace HpcReliability.Backends.Simd;

/// <summary>
/// <see cref="Philox"/> for AVX2, with a word of each of eight samples in one vector. With one word to a 64-bit lane,
/// 16 registers hold too few samples to hide the multiplier's latency. The loops take the arguments that
/// <see cref="GeneratorLoops"/> passes.
/// </summary>
/// <remarks>
/// Of four samples in half a vector, words 2 and 3 stand in their order and words 0 and 1 in the order 0, 2, 1, 3. One
/// shuffle takes the high or low words out of two products, and turns either order into the other.
/// </remarks>
internal static unsafe class PackedPhilox
{
    public const int Width = 4;

    private const int Bytes = 32, HighWords = 0b11_01_11_01, LowWords = 0b10_00_10_00;
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>What becomes of the first 64 bits of four samples, and whether the second are wanted.</summary>
    private interface IOutput
    {
        static abstract bool KeepsSecond { get; }

        static abstract void Write(Longs first, byte* place);
    }

    public static Loop Bits => Generate<AsBits>;

    public static Loop Uniform => Generate<AsUniform>;

    public static Loop TimesUniform => Generate<AsFactor>;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    private static void Generate<T>(byte* work, long* arguments, nint count) where T : struct, IOutput
    {
        var keys = (Words*)(work + BlockProgram.CacheLine);
        ExpandKeys(arguments, keys);
        byte* first = work + arguments[0], second = work + arguments[1], lanes = work + arguments[2];
        Words m0 = Vector256.Create((uint)Philox.Multiplier0), m1 = Vector256.Create((uint)Philox.Multiplier1);
        Words* last = keys + 2 * (Philox.Rounds - 1);
        for (nint i = 0; i < count * sizeof(long); i += 4 * Bytes)
        {
            Words* indices = (Words*)(lanes + i);
            Start(indices[0], indices[1], keys, m0, m1, out Words a0, out Words a1, out Words a2, out Words a3);
            Start(indices[2], indices[3], keys, m0, m1, out Words b0, out Words b1, out Words b2, out Words b3);
            for (Words* key = keys + 6; key < last; key += 4)
            {
                Round(ref a0, ref a1, ref a2, ref a3, key, m0, m1);
                Round(ref b0, ref b1, ref b2, ref b3, key, m0, m1);
                Round(ref a0, ref a1, ref a2, ref a3, key + 2, m0, m1);
                Round(ref b0, ref b1, ref b2, ref b3, key + 2, m0, m1);
            }

            Finish<T>(a0, a1, a2, a3, last, m0, m1, first + i, second + i);
            Finish<T>(b0, b1, b2, b3, last, m0, m1, first + i + 2 * Bytes, second + i + 2 * Bytes);
        }
    }

    /// <summary>Rounds 0 to 2 take words that all samples share, so those are folded into their keys.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ExpandKeys(long* arguments, Words* keys)
    {
        (long firstSample, long pairAndStream, long seed) = (arguments[3], arguments[4], arguments[5]);
        (uint key0, uint key1) = ((uint)seed, (uint)(seed >>> 32));
        ulong ofPair = (ulong)(pairAndStream >>> 32) * Philox.Multiplier1;
        ulong ofShared = (ulong)((uint)(ofPair >> 32) ^ (uint)(firstSample >>> 32) ^ key0) * Philox.Multiplier0;
        for (int round = 0; round < Philox.Rounds; round++)
        {
            keys[2 * round] = Vector256.Create(key0);
            keys[2 * round + 1] = Vector256.Create(key1);
            (key0, key1) = (key0 + (uint)Philox.KeyStep0, key1 + (uint)Philox.KeyStep1);
        }

        keys[0] = Vector256.Create((uint)firstSample);
        keys[1] ^= Vector256.Create((uint)pairAndStream);
        keys[2] ^= Vector256.Create((uint)ofPair);
        keys[3] ^= Vector256.Create((uint)(ofShared >> 32));
        keys[5] ^= Vector256.Create((uint)ofShared);
    }

    /// <summary>The first three rounds, from eight lane numbers.</summary>
    [MethodImpl(Inline)]
    private static void Start(
        Words front, Words back, Words* keys, Words m0, Words m1,
        out Words c0, out Words c1, out Words c2, out Words c3)
    {
        Longs even = Avx2.Multiply(front + keys[0], m0), odd = Avx2.Multiply(back + keys[0], m0);
        (c2, c3) = (High(even, odd) ^ keys[1], Low(even, odd));
        (even, odd) = (Avx2.Multiply(c2, m1), Avx2.Multiply(Odd(c2), m1));
        (c0, c1, c2) = (High(even, odd) ^ keys[2], Low(even, odd), c3 ^ keys[3]);
        c3 = Words.Zero;
        Round(ref c0, ref c1, ref c2, ref c3, keys + 4, m0, m1);
    }

    [MethodImpl(Inline)]
    private static void Round(ref Words c0, ref Words c1, ref Words c2, ref Words c3, Words* key, Words m0, Words m1)
    {
        Longs odd0 = Avx2.Multiply(Odd(c0), m0), odd1 = Avx2.Multiply(Odd(c2), m1);
        Longs even0 = Avx2.Multiply(c0, m0), even1 = Avx2.Multiply(c2, m1);
        c0 = High(even1, odd1) ^ (c1 ^ key[0]);
        c2 = High(even0, odd0) ^ (c3 ^ key[1]);
        c1 = Low(even1, odd1);
        c3 = Low(even0, odd0);
    }

    /// <summary>The last round, whose products are already the output's 64-bit lanes.</summary>
    [MethodImpl(Inline)]
    private static void Finish<T>(
        Words c0, Words c1, Words c2, Words c3, Words* key, Words m0, Words m1, byte* first, byte* second)
        where T : struct, IOutput
    {
        c1 ^= key[0];
        Longs even = Avx2.Multiply(c2, m1) ^ Avx2.UnpackLow(Words.Zero, c1).AsUInt64();
        Longs odd = Avx2.Multiply(Odd(c2), m1) ^ Avx2.UnpackHigh(Words.Zero, c1).AsUInt64();
        T.Write(Avx2.UnpackLow(even, odd), first);
        T.Write(Avx2.UnpackHigh(even, odd), first + Bytes);
        if (T.KeepsSecond)
        {
            c3 ^= key[1];
            *(Longs*)second = Avx2.Multiply(c0, m0) ^ Avx2.UnpackLow(Words.Zero, c3).AsUInt64();
            *(Longs*)(second + Bytes) = Avx2.Multiply(Odd(c0), m0) ^ Avx2.UnpackHigh(Words.Zero, c3).AsUInt64();
        }
    }

    [MethodImpl(Inline)]
    private static Words Odd(Words words) => (words.AsUInt64() >>> 32).AsUInt32();

    [MethodImpl(Inline)]
    private static Words High(Longs even, Longs odd) =>
        Avx.Shuffle(even.AsSingle(), odd.AsSingle(), HighWords).AsUInt32();

    [MethodImpl(Inline)]
    private static Words Low(Longs even, Longs odd) => Avx.Shuffle(even.AsSingle(), odd.AsSingle(), LowWords).AsUInt32();

    /// <summary>As <see cref="Variates.Uniform"/>.</summary>
    [MethodImpl(Inline)]
    private static Vector256<double> UniformOf(Longs bits) =>
        ((bits & Vector256.Create((1UL << 52) - 1)).AsDouble() | Vector256<double>.One)
        - Vector256.Create(1 - 0.5 / (1L << 52));

    private readonly struct AsBits : IOutput
    {
        public static bool KeepsSecond => true;

        [MethodImpl(Inline)]
        public static void Write(Longs first, byte* place) => *(Longs*)place = first;
    }

    private readonly struct AsUniform : IOutput
    {
        public static bool KeepsSecond => false;

        [MethodImpl(Inline)]
        public static void Write(Longs first, byte* place) => *(Vector256<double>*)place = UniformOf(first);
    }

    private readonly struct AsFactor : IOutput
    {
        public static bool KeepsSecond => false;

        [MethodImpl(Inline)]
        public static void Write(Longs first, byte* place) => *(Vector256<double>*)place *= UniformOf(first);
    }
}
