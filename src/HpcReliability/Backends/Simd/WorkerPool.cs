namespace HpcReliability.Backends.Simd;

/// <summary>The workers of one program, one for each thread, which take items of work as they become free.</summary>
internal sealed class WorkerPool(BlockProgram program, int threads)
{
    // Fewer blocks than this take less time than waking another thread.
    private const int BlocksInItem = 16;

    private readonly BlockWorker?[] workers = new BlockWorker?[threads];

    public void ForEach(int items, Action<BlockWorker, int> work) =>
        ParallelLoop.ForEach(
            items, workers.Length, (member, item) => work(workers[member] ??= new BlockWorker(program), item));

    /// <summary>Hands out the samples from 0 to a total as a start and a count of at most one block.</summary>
    public void ForEachBlock(int total, Action<BlockWorker, int, int> work)
    {
        int block = program.BlockSize, itemSize = block * BlocksInItem;
        ForEach((total + itemSize - 1) / itemSize, (worker, item) =>
        {
            for (int start = item * itemSize; start < Math.Min(total, (item + 1) * itemSize); start += block)
            {
                work(worker, start, Math.Min(block, total - start));
            }
        });
    }
}
