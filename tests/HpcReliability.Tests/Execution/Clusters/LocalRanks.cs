using System.Collections.Concurrent;
using HpcReliability.Analyses.Methods;
using HpcReliability.Analyses.Sweeps;
using HpcReliability.Execution.Clusters;

namespace HpcReliability.Tests.Execution.Clusters;

/// <summary>A job whose workers are threads of the test, and whose messages arrive with uneven delays.</summary>
internal sealed class LocalRanks : IDisposable
{
    private readonly ConcurrentQueue<(int, byte[])>[] inboxes;
    private readonly Thread[] workers;

    public LocalRanks(int size)
    {
        inboxes = [.. Enumerable.Range(0, size).Select(_ => new ConcurrentQueue<(int, byte[])>())];
        Cluster = new Cluster(new Mailbox(this, 0), () => { }) { Patience = TimeSpan.FromHours(1) };
        workers = [.. Enumerable.Range(1, size - 1).Select(rank => new Thread(() =>
        {
            using var worker = new Worker(new Mailbox(this, rank), MethodTable.StageKinds, SweepErrand.Read, default);
            worker.Serve();
        }))];
        Array.ForEach(workers, worker => worker.Start());
    }

    public Cluster Cluster { get; }

    /// <summary>Changes each message on its way.</summary>
    public Func<byte[], byte[]> Tamper { get; set; } = message => message;

    public void Dispose()
    {
        Assert.True(Cluster.Dismiss(TimeSpan.FromMinutes(3)));
        Array.ForEach(workers, worker => worker.Join());
    }

    private sealed class Mailbox(LocalRanks job, int own) : IMessenger
    {
        public int Size => job.inboxes.Length;

        public void Send(int rank, byte[] message)
        {
            Thread.Sleep(own % 3 * 2);
            job.inboxes[rank].Enqueue((own, job.Tamper(message)));
        }

        public (int Rank, byte[] Message)? TryReceive() => job.inboxes[own].TryDequeue(out var next) ? next : null;
    }
}
