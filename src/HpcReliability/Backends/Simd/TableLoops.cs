using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace HpcReliability.Backends.Simd;

/// <summary>
/// Evaluates each sample's own row of a polynomial table. Loading whole rows and transposing them is several times
/// faster than gathering, and the shuffles are all that differs between the widths.
/// </summary>
/// <remarks>
/// Arguments: the places of the row numbers and of the offsets, which the results replace; the address of row 0.
/// </remarks>
internal static unsafe class TableLoops
{
    public static Loop For(InstructionSet set) => set.Width switch
    {
        8 => OfEight,
        4 => OfFour,
        _ when set.Fuses => static (work, arguments, count) => OfTwo(work, arguments, count, fuses: true),
        _ => static (work, arguments, count) => OfTwo(work, arguments, count, fuses: false),
    };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void OfEight(byte* work, long* arguments, nint count)
    {
        long* rows = (long*)(work + arguments[0]);
        double* values = (double*)(work + arguments[1]), table = (double*)arguments[2];
        Vector512<long> fronts = Vector512.Create(0L, 1, 8, 9, 4, 5, 12, 13), backs = fronts + Vector512.Create(2L);
        for (nint i = 0; i < count; i += 8)
        {
            double* r0 = Row(table, rows + i), r1 = Row(table, rows + i + 1);
            double* r2 = Row(table, rows + i + 2), r3 = Row(table, rows + i + 3);
            double* r4 = Row(table, rows + i + 4), r5 = Row(table, rows + i + 5);
            double* r6 = Row(table, rows + i + 6), r7 = Row(table, rows + i + 7);
            Vector512<double> x = Vector512.Load(values + i);

            Vector512<double> a = Halves(r0 + 4, r4 + 4), b = Halves(r1 + 4, r5 + 4);
            Vector512<double> c = Halves(r2 + 4, r6 + 4), d = Halves(r3 + 4, r7 + 4);
            Vector512<double> odd01 = Avx512F.UnpackHigh(a, b), odd23 = Avx512F.UnpackHigh(c, d);
            Vector512<double> even01 = Avx512F.UnpackLow(a, b), even23 = Avx512F.UnpackLow(c, d);
            Vector512<double> sum = Avx512F.PermuteVar8x64x2(odd01, backs, odd23);
            sum = Avx512F.FusedMultiplyAdd(sum, x, Avx512F.PermuteVar8x64x2(even01, backs, even23));
            sum = Avx512F.FusedMultiplyAdd(sum, x, Avx512F.PermuteVar8x64x2(odd01, fronts, odd23));
            sum = Avx512F.FusedMultiplyAdd(sum, x, Avx512F.PermuteVar8x64x2(even01, fronts, even23));

            (a, b, c, d) = (Halves(r0, r4), Halves(r1, r5), Halves(r2, r6), Halves(r3, r7));
            (odd01, odd23) = (Avx512F.UnpackHigh(a, b), Avx512F.UnpackHigh(c, d));
            (even01, even23) = (Avx512F.UnpackLow(a, b), Avx512F.UnpackLow(c, d));
            sum = Avx512F.FusedMultiplyAdd(sum, x, Avx512F.PermuteVar8x64x2(odd01, backs, odd23));
            sum = Avx512F.FusedMultiplyAdd(sum, x, Avx512F.PermuteVar8x64x2(even01, backs, even23));
            sum = Avx512F.FusedMultiplyAdd(sum, x, Avx512F.PermuteVar8x64x2(odd01, fronts, odd23));
            Avx512F.FusedMultiplyAdd(sum, x, Avx512F.PermuteVar8x64x2(even01, fronts, even23)).Store(values + i);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Vector512<double> Halves(double* low, double* high) =>
            Avx512F.InsertVector256(Vector256.Load(low).ToVector512Unsafe(), Vector256.Load(high), 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void OfFour(byte* work, long* arguments, nint count)
    {
        long* rows = (long*)(work + arguments[0]);
        double* values = (double*)(work + arguments[1]), table = (double*)arguments[2];
        for (nint i = 0; i < count; i += 4)
        {
            double* r0 = Row(table, rows + i), r1 = Row(table, rows + i + 1);
            double* r2 = Row(table, rows + i + 2), r3 = Row(table, rows + i + 3);
            Vector256<double> x = Vector256.Load(values + i), a = Halves(r0 + 6, r2 + 6), b = Halves(r1 + 6, r3 + 6);
            Vector256<double> sum = Fma.MultiplyAdd(Avx.UnpackHigh(a, b), x, Avx.UnpackLow(a, b));
            sum = TwoMore(sum, x, Halves(r0 + 4, r2 + 4), Halves(r1 + 4, r3 + 4));
            sum = TwoMore(sum, x, Halves(r0 + 2, r2 + 2), Halves(r1 + 2, r3 + 2));
            TwoMore(sum, x, Halves(r0, r2), Halves(r1, r3)).Store(values + i);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Vector256<double> Halves(double* low, double* high) =>
            Avx.InsertVector128(Vector128.Load(low).ToVector256Unsafe(), Vector128.Load(high), 1);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Vector256<double> TwoMore(
            Vector256<double> sum, Vector256<double> x, Vector256<double> a, Vector256<double> b) =>
            Fma.MultiplyAdd(Fma.MultiplyAdd(sum, x, Avx.UnpackHigh(a, b)), x, Avx.UnpackLow(a, b));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void OfTwo(byte* work, long* arguments, nint count, bool fuses)
    {
        long* rows = (long*)(work + arguments[0]);
        double* values = (double*)(work + arguments[1]), table = (double*)arguments[2];
        for (nint i = 0; i < count; i += 2)
        {
            double* r0 = Row(table, rows + i), r1 = Row(table, rows + i + 1);
            Vector128<double> x = Vector128.Load(values + i), sum = Vector128.Create(r0[7], r1[7]);
            for (int power = 6; power >= 0; power--)
            {
                var term = Vector128.Create(r0[power], r1[power]);
                sum = fuses ? Vector128.FusedMultiplyAdd(sum, x, term) : sum * x + term;
            }

            sum.Store(values + i);
        }
    }

    /// <summary>
    /// The row numbers arrive already multiplied by the bytes of a row, in the low half of their lanes.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double* Row(double* table, long* lane) => (double*)((byte*)table + (int)*lane);
}
