using System.Runtime.InteropServices;

namespace HpcReliability.Backends.Simd;

/// <summary>
/// The constants of the kernel source, each repeated across a cache line. Loops read them from here as memory
/// operands. Given literals instead, the JIT keeps them all in registers and spills the values that do change. It does
/// the same with an address that a loop reads twice, so each use of a constant has its own copy.
/// </summary>
internal static unsafe class ConstantPool
{
    // The kernel source has about 200; a model's own constants are arguments of a loop and never come here.
    private const int MostCopies = 10, Capacity = 400 * MostCopies;
    private const int Lanes = BlockProgram.CacheLine / sizeof(long);

    private static readonly Dictionary<long, int[]> Places = [];
    private static int count;

    public static nint Address { get; } =
        (nint)NativeMemory.AlignedAlloc((Capacity + 1) * BlockProgram.CacheLine, BlockProgram.CacheLine);

    /// <summary>The byte offset from <see cref="Address"/> for a constant that a loop has used so many times.</summary>
    public static int PlaceOf(long pattern, int earlierUses)
    {
        lock (Places)
        {
            if (!Places.TryGetValue(pattern, out int[]? copies))
            {
                Places[pattern] = copies = new int[MostCopies];
            }

            // Line 0 stays empty, so that a place of 0 means that there is no copy yet.
            ref int place = ref copies[earlierUses % MostCopies];
            if (place == 0)
            {
                new Span<long>((void*)Address, (Capacity + 1) * Lanes).Slice(++count * Lanes, Lanes).Fill(pattern);
                place = count * BlockProgram.CacheLine;
            }

            return place;
        }
    }
}
