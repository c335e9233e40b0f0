using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using HpcReliability.Jobs;

namespace HpcReliability.Backends.Simd.Screening;

/// <summary>
/// Spares crude sampling the samples that lie in a model's <see cref="SafeBall"/>. A sample's squared distance from
/// the origin is -2 log of the product of its pairs' first uniforms, so the generator alone shows them. They would
/// have added nothing to any sum, and the result is the same to the last bit however large the ball is.
/// </summary>
internal sealed class Screen
{
    // A box costs as much as some dozen vectors of samples, and each gains less than the last. About this many times
    // the cube of the inputs and the root of the vectors give the shortest run. Beyond six inputs, success is rarer.
    private const double BoxesWorthProving = 0.03, InputsThatCount = 6;

    // Shorter jobs would not repay compiling the screen. In the unit of CompiledModel.Cost.
    private const double LeastWork = 2e9;

    // The samples that pass are generated twice, so the screen pays only if few do.
    private const double LargestPassingShare = 0.4, NegligibleShare = 0.01;

    // For the rounding of the product and of the normal numbers.
    private const double RoundingMargin = 1e-9;

    private const int SamplesInMask = 64;

    private readonly SamplingJob job;
    private readonly InstructionSet set;
    private double samples;
    private SafeBall? ball;
    private int products;
    private double safeProduct;

    public Screen(SamplingJob job, InstructionSet set) => (this.job, this.set) = (job, set);

    /// <summary>What each worker runs first; null while the screen is not worth using.</summary>
    public BlockProgram? Program { get; private set; }

    /// <summary>Spends a little on the proof before so many more samples are shared among threads.</summary>
    public void Prepare(double moreSamples, int threads)
    {
        samples += moreSamples;
        if (samples * job.Model.Cost < LeastWork)
        {
            return;
        }

        ball ??= SafeBall.Of(job.Model);
        var pairs = new HashSet<uint>(Array.ConvertAll(ball.Inputs, input => (uint)input / 2));
        double enough = 0;
        while (pairs.Count <= SafeBall.MostInputs && ShareBeyond(enough, pairs.Count) > NegligibleShare)
        {
            enough++;
        }

        double difficulty = Math.Pow(Math.Min(ball.Inputs.Length, InputsThatCount), 3);
        ball.Grow(BoxesWorthProving * difficulty * Math.Sqrt(samples / threads / set.Width), enough);
        double squaredRadius = ball.SquaredRadius;
        if (squaredRadius > 0 && ShareBeyond(squaredRadius, pairs.Count) < LargestPassingShare)
        {
            safeProduct = Math.Exp(-squaredRadius / 2) * (1 + RoundingMargin);
            if (Program is null)
            {
                Program = new BlockProgram(set);
                products = new GeneratorLoops(Program, job.Seed, job.Stream).AddProductOfUniforms([.. pairs]);
            }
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

    /// <summary>The chi-squared tail with two degrees of freedom for each pair.</summary>
    private static double ShareBeyond(double squaredRadius, int pairs)
    {
        double term = Math.Exp(-squaredRadius / 2), total = 0;
        for (int k = 1; k <= pairs; term *= squaredRadius / 2 / k++)
        {
            total += term;
        }

        return total;
    }

    /// <summary>A bit for each of 64 samples that lies outside the ball.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong Passing(ref double products)
    {
        var limit = Vector512.Create(safeProduct);
        ulong bits = 0;
        for (int lane = 0; lane < SamplesInMask; lane += 8)
        {
            var product = Vector512.LoadUnsafe(ref products, (nuint)lane);
            bits |= Vector512.LessThanOrEqual(product, limit).ExtractMostSignificantBits() << lane;
        }

        return bits;
    }
}
