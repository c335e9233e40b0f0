using HpcReliability.Kernels;
using ILGPU;

namespace HpcReliability.Backends.Devices.Code;

/// <summary>The buffers of a job. All that may change without changing a model's structure is in them.</summary>
internal struct KernelMemory
{
    /// <inheritdoc cref="DeviceProgram.Code"/>
    public ArrayView<int> Code;

    /// <inheritdoc cref="DeviceProgram.Numbers"/>
    public ArrayView<double> Numbers;

    /// <summary>The packed density that <see cref="MixtureMath"/> describes.</summary>
    public ArrayView<int> DensityIntegers;

    /// <inheritdoc cref="DensityIntegers"/>
    public ArrayView<double> DensityNumbers;

    /// <summary>For each chunk its first tile, first sample and count; then the number of tiles.</summary>
    public ArrayView<long> Chunks;

    /// <summary>Each thread's own rows: see <see cref="Workspace"/>.</summary>
    public ArrayView<double> Work;

    /// <summary>The pairs of coordinates that the screen looks at.</summary>
    public ArrayView<int> ScreenedPairs;

    /// <summary>For each team of threads a list of its samples that pass the screen, as offsets in its tile.</summary>
    public ArrayView<short> Survivors;

    /// <summary>The length of each team's list.</summary>
    public ArrayView<int> SurvivorCounts;
}

/// <summary>
/// What one launch does. Chunks are cut into tiles, and the <see cref="TileWidth"/> threads of a tile take its
/// samples in turn. Flags are integers, since a bool cannot be a kernel's argument.
/// </summary>
internal struct Launch
{
    public const int TileWidth = 64;
    public const int ChunkFields = 3;

    public long Seed, Stream;

    /// <summary>0 if the coordinates already stand in the work rows, and only the program is to run.</summary>
    public int Draws;

    /// <summary>0 for crude sampling, where every weight is 1.</summary>
    public int Weighs;

    /// <summary>Whether the coordinates must end up in the work rows even where registers would do.</summary>
    public int Inspects;

    /// <summary>How many threads share a list of survivors. 0 without the screen.</summary>
    public int TeamWidth;

    /// <summary>A sample passes the screen unless its product of uniforms, times 2^32, exceeds this.</summary>
    public uint SafeProduct;

    public int UndefinedFails;
    public int Dimension, Outputs, CodeLength;
    public int ChunkCount, FirstTile, TileSamples;
    public int Threads;

    /// <summary>Row r of thread t stands at t * ThreadStride + r * RowStride.</summary>
    public int ThreadStride, RowStride;

    public readonly int SumCount => Workspace.SumCount(Outputs);

    public readonly int FirstSumRow => Workspace.FirstSumRow(Dimension, Outputs);

    /// <summary>Where a team's list starts. It has room for all of the team's samples.</summary>
    public readonly int ListOf(int team) => team * TeamWidth * (TileSamples / TileWidth);
}
