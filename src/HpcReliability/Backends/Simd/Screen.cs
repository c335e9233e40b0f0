using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using HpcReliability.Backends.Screening;
using HpcReliability.Jobs;

namespace HpcReliability.Backends.Simd;

/// <summary>Carries out a <see cref="ScreenPlan"/> on vectors.</summary>
internal sealed class Screen(SamplingJob job, InstructionSet set)
{
    private const double LeastWork = 2e9;
    private const int SamplesInMask = 64;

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
    public void Run(BlockWorker worker, long first, int count)
    {
        BlockWorker screening = worker.Companion(Program!);
        Span<long> passed = MemoryMarshal.Cast<double, long>(worker.Row(BlockProgram.LaneNumbers));
        ref double row = ref screening.Row(products)[0];
        int waiting = 0;
        for (int done = 0; done < count; done += screening.BlockSize)
        {
            int size = Math.Min(screening.BlockSize, count - done);
            screening.Run(first + done, size);
            for (int start = 0; start < size; start += SamplesInMask)
            {
                ulong inBlock = ulong.MaxValue >> Math.Max(start + SamplesInMask - size, 0);
                for (ulong open = Passing(ref Unsafe.Add(ref row, start)) & inBlock; open != 0; open &= open - 1)
                {
                    passed[waiting++] = done + start + BitOperations.TrailingZeroCount(open);
                    if (waiting == passed.Length)
                    {
                        worker.Run(first, waiting);
                        waiting = 0;
                    }
                }
            }
        }

        if (waiting > 0)
        {
            worker.Run(first, waiting);
        }
    }

    /// <summary>A bit for each of 64 samples that lies outside the ball.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong Passing(ref double products)
    {
        var limit = Vector512.Create(plan.SafeProduct);
        ulong bits = 0;
        for (int lane = 0; lane < SamplesInMask; lane += 8)
        {
            var product = Vector512.LoadUnsafe(ref products, (nuint)lane);
            bits |= Vector512.LessThanOrEqual(product, limit).ExtractMostSignificantBits() << lane;
        }

        return bits;
    }
}
