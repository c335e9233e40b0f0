using HpcReliability.Execution.Clusters;

namespace HpcReliability.Cli.Mpi;

/// <summary>Messages over MPI's non-blocking calls alone, so that no two ranks can wait for each other.</summary>
internal sealed class MpiMessenger(MpiLibrary mpi, int size) : IMessenger
{
    private const int ProbesInTurn = 4;

    private readonly List<Transfer> sending = [], receiving = [];
    private readonly Queue<Transfer> arrived = new();
    private readonly HashSet<int> stalled = [];

    public int Size => size;

    public void Send(int rank, byte[] message)
    {
        byte[] pinned = GC.AllocateUninitializedArray<byte>(message.Length, pinned: true);
        message.CopyTo(pinned, 0);
        sending.Add(new Transfer(rank, pinned, mpi.StartSend(rank, pinned)));
    }

    public (int Rank, byte[] Message)? TryReceive()
    {
        if (arrived.Count == 0)
        {
            Poll();
        }

        return arrived.TryDequeue(out Transfer? next) ? (next.Rank, next.Bytes) : null;
    }

    /// <summary>Waits until all that was sent is on its way, as MPI requires before it is left.</summary>
    public void Drain()
    {
        for (Poll(); sending.Count > 0; Poll())
        {
            Thread.Sleep(1);
        }
    }

    private void Poll()
    {
        sending.RemoveAll(transfer => mpi.IsDone(transfer.Request));

        // A probe looks at the messages that it knows before it reads the network, so one miss proves nothing.
        for (int misses = 0; misses < ProbesInTurn; misses++)
        {
            while (mpi.Probe() is var (rank, length))
            {
                byte[] pinned = GC.AllocateUninitializedArray<byte>(length, pinned: true);
                receiving.Add(new Transfer(rank, pinned, mpi.StartReceive(rank, pinned)));
                misses = 0;
            }
        }

        // A short message must not overtake a long one from the same rank.
        stalled.Clear();
        receiving.RemoveAll(transfer =>
        {
            if (stalled.Contains(transfer.Rank) || !mpi.IsDone(transfer.Request))
            {
                stalled.Add(transfer.Rank);
                return false;
            }

            arrived.Enqueue(transfer);
            return true;
        });
    }

    private sealed record Transfer(int Rank, byte[] Bytes, nint Request);
}
