using System.Diagnostics;
using HpcReliability.Jobs;

namespace HpcReliability.Execution.Clusters;

/// <summary>What rank 0 has exchanged with the others.</summary>
internal sealed record Traffic
{
    public long Messages { get; set; }

    /// <summary>Of all messages, in both directions.</summary>
    public long Bytes { get; set; }

    /// <summary>The size of the largest stage, which each worker receives once.</summary>
    public long StageBytes { get; set; }

    /// <summary>How many chunks the workers have summed.</summary>
    public long Chunks { get; set; }

    /// <summary>How many points of a sweep the workers have analysed.</summary>
    public long Points { get; set; }

    /// <summary>The time that rank 0 spent on dealing out work and reading the answers, without waiting.</summary>
    public double Seconds { get; set; }
}

/// <summary>The library that carries the messages.</summary>
internal sealed record LibraryInfo(string Path, string Version);

/// <summary>
/// Rank 0's end of a job of many processes. It alone runs the analysis, reads clocks and decides when to stop. The
/// others are <see cref="Worker"/>s, which know nothing but the stage or errand that they are sent.
/// </summary>
/// <param name="messenger">Is used only from the thread that creates the cluster.</param>
/// <param name="interrupt">Cancels the analysis, when a worker has received a signal.</param>
internal sealed class Cluster(IMessenger messenger, Action interrupt)
{
    private readonly int thread = Environment.CurrentManagedThreadId;
    private readonly bool[] isSetUp = new bool[messenger.Size];
    private int stages;

    /// <summary>Another build might give other sums for the same chunk.</summary>
    public static Guid Build => typeof(Cluster).Module.ModuleVersionId;

    public int Size => messenger.Size;

    public Traffic Traffic { get; } = new();

    public LibraryInfo? Library { get; init; }

    public bool IsOwnThread => Environment.CurrentManagedThreadId == thread;

    /// <summary>A worker that owes sums is given up after this long, or far longer than they should take.</summary>
    public TimeSpan Patience { get; init; } = TimeSpan.FromMinutes(5);

    public bool CanShare(Stage stage) => !stage.Model.IsBlackBox && IsOwnThread;

    /// <summary>Stages and errands are numbered, so that late answers to earlier ones can be told.</summary>
    public int NextStageNumber() => ++stages;

    /// <summary>Sends a <see cref="Message.Stage"/> or a <see cref="Message.Errand"/>.</summary>
    public void SendStage(int rank, byte[] stage, AnalysisOptions options)
    {
        if (!isSetUp[rank])
        {
            isSetUp[rank] = true;
            Send(rank, Binary.BytesOf(writer =>
            {
                writer.Write((byte)Message.Setup);
                writer.Write(Build.ToString());
                writer.Write(options.Threads ?? -1);
                writer.Write((int)options.Backend);
                writer.Write(options.Device ?? -1);
            }));
        }

        Traffic.StageBytes = Math.Max(Traffic.StageBytes, stage.Length);
        Send(rank, stage);
    }

    public void Send(int rank, byte[] message)
    {
        Count(message);
        messenger.Send(rank, message);
    }

    /// <summary>The rest of the next answer to a stage or an errand that has arrived, if there is one.</summary>
    /// <exception cref="IOException">A worker has failed.</exception>
    public (int Rank, BinaryReader Reader)? TryReceive(int number)
    {
        while (messenger.TryReceive() is var (rank, message))
        {
            Count(message);
            BinaryReader reader = Binary.Reader(message);
            switch ((Message)reader.ReadByte())
            {
                // An earlier stage may have ended before all its slices were done.
                case Message.Sums or Message.Answer when reader.ReadInt32() == number:
                    return (rank, reader);
                case Message.Fault:
                    throw new IOException($"Rank {rank} failed on {reader.ReadString()}: {reader.ReadString()}");
                case Message.Interrupted:
                    interrupt();
                    break;
            }
        }

        return null;
    }

    /// <summary>Waits a moment for an answer.</summary>
    /// <param name="rank">The worker that owes it.</param>
    /// <param name="dealt">The timestamp at which it was asked.</param>
    /// <param name="due">The seconds that it should take.</param>
    /// <exception cref="IOException">The worker is given up.</exception>
    public void WaitFor(int rank, long dealt, double due)
    {
        double waited = Stopwatch.GetElapsedTime(dealt).TotalSeconds;
        if (waited > Patience.TotalSeconds && waited > 100 * due)
        {
            throw new IOException($"Rank {rank} has not answered for {waited:F0} s.");
        }

        Thread.Sleep(1);
    }

    /// <summary>Ends the workers. Returns whether all have confirmed that in time.</summary>
    public bool Dismiss(TimeSpan timeout)
    {
        for (int rank = 1; rank < Size; rank++)
        {
            messenger.Send(rank, [(byte)Message.Quit]);
        }

        int left = Size - 1;
        for (var clock = Stopwatch.StartNew(); left > 0 && clock.Elapsed < timeout;)
        {
            if (messenger.TryReceive() is var (_, message))
            {
                left -= (Message)message[0] == Message.Quit ? 1 : 0;
            }
            else
            {
                Thread.Sleep(1);
            }
        }

        return left == 0;
    }

    private void Count(byte[] message)
    {
        Traffic.Messages++;
        Traffic.Bytes += message.Length;
    }
}
