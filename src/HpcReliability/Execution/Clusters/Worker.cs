using HpcReliability.Jobs;

namespace HpcReliability.Execution.Clusters;

/// <summary>A rank other than 0: it does the slices and tasks that it is sent, on its own threads or device.</summary>
internal sealed class Worker(
    IMessenger messenger, IEnumerable<StageKind> kinds, ErrandReader readErrand, CancellationToken cancellation)
    : IDisposable
{
    private readonly Queue<Action> work = new();

    // What has arrived in the middle of a task.
    private readonly Queue<byte[]> unread = new();
    private IErrand? errand;
    private RunContext? context;
    private Stage? stage;
    private int stageNumber;
    private bool hasGivenUp;

    /// <summary>Returns when rank 0 says so, whatever happens: faults and signals are for rank 0 to report.</summary>
    public void Serve()
    {
        while (true)
        {
            // All messages are read before the next piece of work is begun, since they may make it needless.
            byte[]? message = unread.TryDequeue(out byte[]? early) ? early : messenger.TryReceive()?.Message;
            if (message is [(byte)Message.Quit])
            {
                Send(Message.Quit, _ => { });
                return;
            }

            if (message is null && (hasGivenUp || (work.Count == 0 && !cancellation.IsCancellationRequested)))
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

    public void Dispose()
    {
        errand?.Dispose();
        context?.Dispose();
    }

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
                work.Dequeue()();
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
                work.Clear();
                stageNumber = reader.ReadInt32();
                stage = StageCodec.Read(reader, kinds);
                break;
            case Message.Slice:
                (long first, long end, double expected) = (reader.ReadInt64(), reader.ReadInt64(), reader.ReadDouble());
                work.Enqueue(() => Sum(first, end, expected));
                break;
            case Message.Errand:
                work.Clear();
                errand?.Dispose();
                stageNumber = reader.ReadInt32();
                errand = readErrand(reader.ReadValues<byte>(), cancellation);
                break;
            case Message.Task:
                byte[] task = reader.ReadValues<byte>();
                work.Enqueue(() => Do(task));
                break;
        }
    }

    private void Do(byte[] task)
    {
        byte[] answer = errand!.Do(task, IsWanted);
        if (IsWanted())
        {
            Send(Message.Answer, writer =>
            {
                writer.Write(stageNumber);
                writer.WriteValues<byte>(answer);
            });
        }
    }

    private bool IsWanted()
    {
        while (messenger.TryReceive() is var (_, message))
        {
            unread.Enqueue(message);
        }

        return !cancellation.IsCancellationRequested && unread.All(message => (Message)message[0] == Message.Task);
    }

    private void Sum(long first, long end, double expected)
    {
        double started = context!.SecondsWorking;
        Chunk[] batch = stage!.Batch(first, double.PositiveInfinity, 1, end);
        Sums[] sums = stage.Sum(context, batch, expected);
        if (sums.Length == batch.Length)
        {
            Send(Message.Sums, writer =>
            {
                writer.Write(stageNumber);
                writer.Write(stage.Width(context.Threads));
                writer.Write(context.SecondsWorking - started);
                writer.WriteArray(sums, writer.WriteSums);
            });
        }
    }

    private void Send(Message kind, Action<BinaryWriter> write) =>
        messenger.Send(0, [(byte)kind, .. Binary.BytesOf(write)]);
}
