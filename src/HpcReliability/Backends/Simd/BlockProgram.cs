namespace HpcReliability.Backends.Simd;

/// <summary>
/// The loops that turn a block of sample indices into sums. Each value is a row of work memory with one sample to
/// a lane. Rows are reused as soon as they are free, so that a block stays in the first-level cache.
/// </summary>
internal sealed class BlockProgram(InstructionSet set)
{
    /// <summary>
    /// This row holds each sample's index less the first: 0, 1, 2 and so on, unless a screen picks them.
    /// </summary>
    public const int LaneNumbers = 0;

    public const int CacheLine = 64;
    private const int LargestBlock = 256, SmallestBlock = 32, CacheBytes = 384 * 1024;
    private readonly Stack<int> free = new();
    private int rows = 1;

    public InstructionSet Set => set;

    public List<(Loop Loop, int FirstArgument)> Steps { get; } = [];

    public List<Argument> Arguments { get; } = [];

    /// <summary>Pinned tables whose addresses are among the arguments.</summary>
    public List<double[]> Tables { get; } = [];

    /// <summary>How many sums the loops accumulate, each in a cache line of its own.</summary>
    public int SumCount { get; set; }

    public int BlockSize
    {
        get
        {
            int size = LargestBlock;
            while (size > SmallestBlock && (long)rows * size * sizeof(double) > CacheBytes)
            {
                size /= 2;
            }

            return size;
        }
    }

    public long WorkBytes => PlaceOfRow(rows);

    public static long PlaceOfSum(long index) => LoopEmitter.ScratchBytes + index * CacheLine;

    /// <summary>One spare cache line between rows keeps them from competing for the same cache sets.</summary>
    public long PlaceOfRow(long row) => PlaceOfSum(SumCount) + row * (BlockSize * sizeof(double) + CacheLine);

    public int TakeRow() => free.TryPop(out int row) ? row : rows++;

    public void Release(int row) => free.Push(row);

    public void Add(Loop loop, params ReadOnlySpan<Argument> arguments)
    {
        Steps.Add((loop, Arguments.Count));
        Arguments.AddRange(arguments);
    }
}
