using ILGPU;

namespace HpcReliability.Backends.Devices.Code;

/// <summary>
/// Adds the threads' sums of a launch to those of their chunks, in two passes. The order is fixed, threads within a
/// tile and then tile after tile, so a chunk's sums do not depend on where launches cut it. There are no barriers,
/// which ILGPU emits without a memory fence, and no atomics, whose order would vary.
/// </summary>
internal static class SummingKernel
{
    public const int WithinTiles = 0, AcrossTiles = 1;

    /// <summary>One thread takes one sum of one tile.</summary>
    public static void Run(Launch launch, KernelMemory memory, ArrayView<double> totals, int pass)
    {
        int tiles = launch.Threads / Launch.TileWidth;
        for (int item = Grid.GlobalIndex.X; item < tiles * launch.SumCount; item += Grid.DimX * Group.DimX)
        {
            int tile = item % tiles, sum = item / tiles;
            int place = tile * Launch.TileWidth * launch.ThreadStride + (launch.FirstSumRow + sum) * launch.RowStride;
            if (pass == WithinTiles)
            {
                memory.Work[place] = Added(0.0, memory.Work, place, launch.ThreadStride, Launch.TileWidth);
                continue;
            }

            // The chunk's first tile in this launch adds all the others.
            int chunk = Tile.ChunkOf(memory.Chunks, launch.ChunkCount, launch.FirstTile + tile);
            int start = (int)memory.Chunks[Launch.ChunkFields * chunk] - launch.FirstTile;
            if (tile == Math.Max(start, 0))
            {
                int end = Math.Min((int)memory.Chunks[Launch.ChunkFields * (chunk + 1)] - launch.FirstTile, tiles);
                int total = chunk * launch.SumCount + sum;
                double earlier = start < 0 ? totals[total] : 0.0;
                totals[total] = Added(earlier, memory.Work, place, Launch.TileWidth * launch.ThreadStride, end - tile);
            }
        }
    }

    private static double Added(double total, ArrayView<double> values, int first, int stride, int count)
    {
        for (int i = 0; i < count; i++)
        {
            total += values[first + i * stride];
        }

        return total;
    }
}
