using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using HpcReliability.Backends.Screening;
using HpcReliability.Jobs;

namespace HpcReliability.Backends.Simd;

/// <summary>Carries out a <see cref="ScreenPlan"/> on vectors.</summary>
internal sealed class Screen(SamplingJob job, InstructionSet set)
{
    private const double LeastWork = 2e9;

    private static readonly long[] SetBits = SetBitsOfEachMask();

    private readonly ScreenPlan plan = new(job.Model, LeastWork);
    private int products;

    /// <summary>What each worker runs first; null while the screen is not worth using.</summary>
    public BlockProgram? Program { get; private set; }

    /// <summary>Spends a little on the proof before so many more samples are shared among threads.</summary>
    public void Prepare(double moreSamples, int threads)
    {
        plan.Prepare(moreSamples, (double)threads * set.Width);
        if (plan.Pays && Program is null)
        {
            Program = new BlockProgram(set);
            products = new GeneratorLoops(Program, job.Seed, job.Stream).AddProductOfUniforms(plan.Pairs);
        }
    }

    /// <summary>Runs those of a range of samples that may fail. The range does not cross a multiple of 2^32.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public void Run(BlockWorker worker, long first, int count)
    {
        BlockWorker screening = worker.Companion(Program!);
        Span<long> lanes = MemoryMarshal.Cast<double, long>(worker.Row(BlockProgram.LaneNumbers));
        Span<long> passed = stackalloc long[lanes.Length + screening.BlockSize];
        Span<double> row = screening.Row(products);
        int waiting = 0;
        for (int done = 0; done < count; done += screening.BlockSize)
        {
            int size = Math.Min(screening.BlockSize, count - done);
            screening.Run(first + done, size);
            row[size..].Fill(double.PositiveInfinity);
            waiting += Pick(row, done, passed[waiting..]);
            for (; waiting >= lanes.Length; waiting -= lanes.Length)
            {
                passed[..lanes.Length].CopyTo(lanes);
                worker.Run(first, lanes.Length);
                passed[lanes.Length..waiting].CopyTo(passed);
            }
        }

        if (waiting > 0)
        {
            passed[..waiting].CopyTo(lanes);
            worker.Run(first, waiting);
        }
    }

    private static long[] SetBitsOfEachMask()
    {
        long[] table = new long[16 * 4];
        for (int mask = 0; mask < 16; mask++)
        {
            for (int rest = mask, place = 4 * mask; rest != 0; rest &= rest - 1)
            {
                table[place++] = BitOperations.TrailingZeroCount(rest);
            }
        }

        return table;
    }

    /// <summary>
    /// Lists the samples that lie outside the ball, and counts them. No branch depends on a sample, since none could
    /// be predicted.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Pick(ReadOnlySpan<double> row, long firstLane, Span<long> into)
    {
        ref double products = ref MemoryMarshal.GetReference(row);
        ref long passed = ref MemoryMarshal.GetReference(into[..row.Length]);
        nuint count = 0;
        if (Avx512F.IsSupported && set.Width == 8)
        {
            var limit = Vector512.Create(plan.SafeProduct);
            var lanes = Vector512.CreateSequence(firstLane, 1);
            for (nuint i = 0; i < (nuint)row.Length; i += 8, lanes += Vector512.Create(8L))
            {
                var passes = Vector512.LessThanOrEqual(Vector512.LoadUnsafe(ref products, i), limit).AsInt64();
                Avx512F.Compress(lanes, passes, lanes).StoreUnsafe(ref passed, count);
                count += (nuint)BitOperations.PopCount(passes.ExtractMostSignificantBits());
            }
        }
        else
        {
            var limit = Vector256.Create(plan.SafeProduct);
            var lane = Vector256.Create(firstLane);
            ref long setBits = ref SetBits[0];
            for (nuint i = 0; i < (nuint)row.Length; i += 4, lane += Vector256.Create(4L))
            {
                uint mask = Vector256.LessThanOrEqual(Vector256.LoadUnsafe(ref products, i), limit)
                    .ExtractMostSignificantBits();
                (Vector256.LoadUnsafe(ref setBits, 4 * mask) + lane).StoreUnsafe(ref passed, count);
                count += (nuint)BitOperations.PopCount(mask);
            }
        }

        return (int)count;
    }
}
