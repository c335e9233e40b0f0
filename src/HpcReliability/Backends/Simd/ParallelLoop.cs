namespace HpcReliability.Backends.Simd;

/// <summary>
/// Shares items of work among threads. Unlike Parallel.For, it tells each which member it is, and loads fast.
/// </summary>
internal static class ParallelLoop
{
    /// <summary>Calls <paramref name="work"/> with a member and an item. The caller's own thread is member 0.</summary>
    public static void ForEach(int items, int members, Action<int, int> work)
    {
        int taken = -1;
        var tasks = new Task[Math.Max(Math.Min(members, items) - 1, 0)];
        for (int i = 0; i < tasks.Length; i++)
        {
            int member = i + 1;
            tasks[i] = Task.Run(() => Work(member));
        }

        Work(0);
        Task.WaitAll(tasks);

        void Work(int member)
        {
            for (int item; (item = Interlocked.Increment(ref taken)) < items;)
            {
                work(member, item);
            }
        }
    }
}
