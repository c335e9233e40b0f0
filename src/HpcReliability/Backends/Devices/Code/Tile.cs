using ILGPU;

namespace HpcReliability.Backends.Devices.Code;

/// <summary>The consecutive samples that <see cref="Launch.TileWidth"/> threads share.</summary>
internal readonly struct Tile(long first, int count)
{
    public readonly long First = first;
    public readonly int Count = count;

    public static Tile Of(int thread, Launch launch, ArrayView<long> chunks)
    {
        int tile = launch.FirstTile + thread / Launch.TileWidth;
        int chunk = Launch.ChunkFields * ChunkOf(chunks, launch.ChunkCount, tile);
        long before = (tile - chunks[chunk]) * launch.TileSamples;
        return new Tile(chunks[chunk + 1] + before, (int)Math.Min(launch.TileSamples, chunks[chunk + 2] - before));
    }

    /// <summary>The last chunk that starts at or before a tile.</summary>
    public static int ChunkOf(ArrayView<long> chunks, int chunkCount, int tile)
    {
        int low = 0, high = chunkCount;
        while (high - low > 1)
        {
            int middle = (low + high) >> 1;
            bool isBefore = chunks[Launch.ChunkFields * middle] <= tile;
            low = isBefore ? middle : low;
            high = isBefore ? high : middle;
        }

        return low;
    }
}
