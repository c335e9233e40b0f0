using System.Runtime.InteropServices;

namespace HpcReliability.Backends.Simd;

/// <summary>
/// The constants of the kernel source, each repeated across a cache line. Loops read them from here as memory
/// operands. Given literals instead, the JIT keeps them all in registers and spills the values that do change.
/// </summary>
internal static unsafe class ConstantPool
{
    // The kernel source has about 200; a model's own constants are arguments of a loop and never come here.
    private const int Capacity = 1024;
    private static readonly List<long> Patterns = [];

    public static nint Address { get; } =
        (nint)NativeMemory.AlignedAlloc(Capacity * BlockProgram.CacheLine, BlockProgram.CacheLine);

    /// <summary>The constant's byte offset from <see cref="Address"/>.</summary>
    public static int PlaceOf(long pattern)
    {
        const int Copies = BlockProgram.CacheLine / sizeof(long);
        lock (Patterns)
        {
            if (!Patterns.Contains(pattern))
            {
                new Span<long>((void*)Address, Capacity * Copies).Slice(Patterns.Count * Copies, Copies).Fill(pattern);
                Patterns.Add(pattern);
            }

            return Patterns.IndexOf(pattern) * BlockProgram.CacheLine;
        }
    }
}
