using ILGPU;
using ILGPU.Algorithms;
using ILGPU.Algorithms.ScanReduceOperations;

namespace HpcReliability.Backends.Devices.Code;

/// <summary>Neighbouring threads that pool the survivors of the screen. All must make each call together.</summary>
internal interface ITeam
{
    static abstract int Width { get; }

    /// <summary>The sum over this thread and those before it.</summary>
    static abstract int InclusiveSum(int value);

    static abstract int OfLast(int value);
}

/// <summary>A warp of an NVIDIA GPU. Its survivors then fill it, but for the last pass over a tile.</summary>
internal readonly struct WarpTeam : ITeam
{
    public static int Width => 32;

    public static int InclusiveSum(int value) => WarpExtensions.InclusiveScan<int, AddInt32>(value);

    public static int OfLast(int value) => Warp.Shuffle(value, Width - 1);
}

/// <summary>Each thread keeps its own survivors. OpenCL's sub-groups are optional, and of no fixed width.</summary>
internal readonly struct LoneThread : ITeam
{
    public static int Width => 1;

    public static int InclusiveSum(int value) => value;

    public static int OfLast(int value) => value;
}
