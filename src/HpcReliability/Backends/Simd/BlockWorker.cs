using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace HpcReliability.Backends.Simd;

/// <summary>One thread's memory for running a <see cref="BlockProgram"/>. Running allocates nothing.</summary>
internal sealed unsafe class BlockWorker
{
    private readonly BlockProgram program;
    private readonly byte[] memory;
    private readonly int start;
    private readonly (Loop Loop, int FirstArgument)[] steps;
    private readonly long[] arguments;
    private readonly int[] firstSampleArguments;
    private readonly long firstRow;
    private readonly long rowBytes;
    private BlockWorker? companion;

    public BlockWorker(BlockProgram program)
    {
        this.program = program;
        BlockSize = program.BlockSize;
        firstRow = program.PlaceOfRow(0);
        rowBytes = program.PlaceOfRow(1) - firstRow;
        memory = GC.AllocateArray<byte>(checked((int)program.WorkBytes + 2 * BlockProgram.CacheLine), pinned: true);
        start = (int)(-(long)Unsafe.AsPointer(ref memory[0]) & (BlockProgram.CacheLine - 1));
        MemoryMarshal.Write(memory.AsSpan(start), ConstantPool.Address);
        steps = [.. program.Steps];
        arguments = new long[program.Arguments.Count];
        var toFillIn = new List<int>();
        for (int i = 0; i < arguments.Length; i++)
        {
            (ArgumentKind kind, long value) = program.Arguments[i];
            arguments[i] = kind switch
            {
                ArgumentKind.Row => firstRow + value * rowBytes,
                ArgumentKind.Sum => BlockProgram.PlaceOfSum(value),
                _ => value,
            };
            if (kind == ArgumentKind.FirstSample)
            {
                toFillIn.Add(i);
            }
        }

        firstSampleArguments = [.. toFillIn];
        Span<double> laneNumbers = Row(BlockProgram.LaneNumbers);
        for (int lane = 0; lane < BlockSize; lane++)
        {
            laneNumbers[lane] = BitConverter.Int64BitsToDouble(lane);
        }
    }

    public int BlockSize { get; }

    public Span<double> Row(int row) => Doubles(firstRow + row * rowBytes, BlockSize);

    /// <summary>The same thread's memory for one further program.</summary>
    public BlockWorker Companion(BlockProgram other) => companion ??= new BlockWorker(other);

    /// <summary>Runs up to one block of samples, which must not cross a multiple of 2^32.</summary>
    public void Run(long firstSample, int count)
    {
        foreach (int index in firstSampleArguments)
        {
            arguments[index] = firstSample;
        }

        fixed (byte* work = &memory[start])
        fixed (long* all = arguments)
        {
            foreach ((Loop loop, int firstArgument) in steps)
            {
                loop(work, all + firstArgument, count);
            }
        }

        GC.KeepAlive(program.Tables);
    }

    /// <summary>The sums since the last call.</summary>
    public double[] TakeSums()
    {
        double[] sums = new double[program.SumCount];
        for (int i = 0; i < sums.Length; i++)
        {
            Span<double> lanes = Doubles(BlockProgram.PlaceOfSum(i), program.Set.Width);
            foreach (double lane in lanes)
            {
                sums[i] += lane;
            }

            lanes.Clear();
        }

        return sums;
    }

    private Span<double> Doubles(long place, int count) =>
        MemoryMarshal.Cast<byte, double>(memory.AsSpan(start + (int)place, count * sizeof(double)));
}
