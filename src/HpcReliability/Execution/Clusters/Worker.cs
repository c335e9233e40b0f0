using System.Diagnostics;
using HpcReliability.Jobs;

namespace HpcReliability.Execution.Clusters;

/// <summary>A rank other than 0: it sums the slices that it is sent, on its own threads or device.</summary>
internal sealed class Worker(IMessenger messenger, IEnumerable<StageKind> kinds, CancellationToken cancellation)
    : IDisposable
{
    private readonly Queue<(long First, long End, double Expected)> slices = new();
    private RunContext? context;
    private Stage? stage;
    private int stageNumber;
    private bool hasGivenUp;

    /// <summary>Returns when rank 0 says so, whatever happens: faults and signals are for rank 0 to report.</summary>
    public void Serve()
    {
        while (true)
        {
            // All messages are read before the next slice is summed, since they may make it needless.
            byte[]? message = messenger.TryReceive()?.Message;
            if (message is [(byte)Message.Quit])
            {
                Send(Message.Quit, _ => { });
                return;
            }

            if (message is null && (hasGivenUp || (slices.Count == 0 && !cancellation.IsCancellationRequested)))
            {
                // MPI's own waiting would spin, on a core that rank 0's searches may want.
                Thread.Sleep(1);
            }
            else if (!hasGivenUp)
            {
                Attempt(message);
            }
        }
    }

    public void Dispose() => context?.Dispose();

    private static int? Optional(int value) => value < 0 ? null : value;

    private void Attempt(byte[]? message)
    {
        try
        {
            if (cancellation.IsCancellationRequested)
            {
                hasGivenUp = true;
                Send(Message.Interrupted, _ => { });
            }
            else if (message is null)
            {
                Sum(slices.Dequeue());
            }
            else
            {
                Read(Binary.Reader(message));
            }
        }
        catch (Exception error)
        {
            hasGivenUp = true;
            Send(Message.Fault, writer =>
            {
                writer.Write(Environment.MachineName);
                writer.Write((error is AggregateException ? error.GetBaseException() : error).Message);
            });
        }
    }

    private void Read(BinaryReader reader)
    {
        switch ((Message)reader.ReadByte())
        {
            case Message.Setup when reader.ReadString() != Cluster.Build.ToString():
                throw new IOException("It runs another build of the program than rank 0.");
            case Message.Setup:
                var options = new AnalysisOptions
                {
                    Threads = Optional(reader.ReadInt32()),
                    Backend = (Backend)reader.ReadInt32(),
                    Device = Optional(reader.ReadInt32()),
                };
                context = new RunContext(options, cancellation);
                break;
            case Message.Stage:
                slices.Clear();
                stageNumber = reader.ReadInt32();
                stage = StageCodec.Read(reader, kinds);
                break;
            case Message.Slice:
                slices.Enqueue((reader.ReadInt64(), reader.ReadInt64(), reader.ReadDouble()));
                break;
        }
    }

    private void Sum((long First, long End, double Expected) slice)
    {
        long started = Stopwatch.GetTimestamp();
        Chunk[] batch = stage!.Batch(slice.First, double.PositiveInfinity, 1, slice.End);
        Sums[] sums = stage.Sum(context!, batch, slice.Expected);
        if (sums.Length == batch.Length)
        {
            Send(Message.Sums, writer =>
            {
                writer.Write(stageNumber);
                writer.Write(stage.Width(context!.Threads));
                writer.Write(Stopwatch.GetElapsedTime(started).TotalSeconds);
                writer.WriteArray(sums, writer.WriteSums);
            });
        }
    }

    private void Send(Message kind, Action<BinaryWriter> write) =>
        messenger.Send(0, [(byte)kind, .. Binary.BytesOf(write)]);
}
