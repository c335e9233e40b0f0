using System.Diagnostics;
using HpcReliability.Execution;
using HpcReliability.Execution.Clusters;
using HpcReliability.Jobs;

namespace HpcReliability.Analyses.Sweeps;

/// <summary>
/// Deals the blocks of a sweep to all ranks, searches included. A rank stops its block at a point with a long sampling
/// stage. Rank 0 goes on from there afterwards, when all ranks are free to share that stage.
/// </summary>
internal sealed class SharedSweep
{
    // With blocks enough for all ranks, a stage is worth sharing only if it dwarfs the searches, which are then made
    // again and by one rank alone.
    private const double SecondsWorthWaitingFor = 5;
    private const int BlocksInHand = 2;

    private readonly Cluster cluster;
    private readonly RunContext context;
    private readonly Sweeper sweeper;
    private readonly List<SweepPoint>[] points;
    private readonly Queue<(int Block, long Dealt)>[] hands;
    private readonly int number;
    private int dealt;
    private double longestBlock;

    /// <param name="context">Rank 0's run, with its cluster.</param>
    /// <param name="sweeper">Rank 0's.</param>
    /// <param name="points">Gets the leading points of each block.</param>
    public SharedSweep(RunContext context, Sweeper sweeper, List<SweepPoint>[] points)
    {
        (cluster, this.context, this.sweeper, this.points) = (context.Options.Cluster!, context, sweeper, points);
        hands = [.. Enumerable.Range(0, cluster.Size).Select(_ => new Queue<(int, long)>())];
        number = cluster.NextStageNumber();
    }

    /// <param name="describe">Gives the workers' <see cref="SweepErrand"/>.</param>
    public void Run(Func<byte[]> describe)
    {
        bool isPlenty = points.Length >= BlocksInHand * cluster.Size;
        context.LongestStage = isPlenty ? SecondsWorthWaitingFor : ChunkScheduler.SecondsWorthSharing;
        byte[] errand = Binary.BytesOf(writer =>
        {
            writer.Write((byte)Message.Errand);
            writer.Write(number);
            writer.WriteValues<byte>(describe());
        });
        for (int worker = 1; worker < cluster.Size; worker++)
        {
            cluster.SendStage(worker, errand, context.Options);
        }

        while (dealt < points.Length && !context.MustStop)
        {
            // Rank 0 takes its block first, so that it has the last one to itself.
            (int own, long started) = (dealt++, Stopwatch.GetTimestamp());
            sweeper.Continue(sweeper.BlockAt(own), points[own], Exchange);
            longestBlock = Math.Max(longestBlock, Stopwatch.GetElapsedTime(started).TotalSeconds);
        }

        while (Exchange() && Array.FindIndex(hands, hand => hand.Count > 0) is > 0 and var rank)
        {
            cluster.WaitFor(rank, hands[rank].Peek().Dealt, BlocksInHand * longestBlock);
        }

        context.LongestStage = null;
    }

    /// <summary>Reads answers and fills the workers' hands. Returns whether the sweep goes on.</summary>
    private bool Exchange()
    {
        long started = Stopwatch.GetTimestamp();
        while (cluster.TryReceive(number) is var (rank, reader))
        {
            var answer = RecordCodec.Read<SweepPoint[]>(reader.ReadValues<byte>());
            points[hands[rank].Dequeue().Block].AddRange(answer);
            context.Budget.CountCalls(answer.Sum(point => point.Analysis.Calls));
            cluster.Traffic.Points += answer.Length;
        }

        cluster.Traffic.Seconds += Stopwatch.GetElapsedTime(started).TotalSeconds;
        for (int inHand = 0; inHand < BlocksInHand; inHand++)
        {
            // Towards the end, a block is kept for whichever rank is free first.
            int kept = inHand * BlocksInHand * cluster.Size;
            for (int rank = 1; rank < cluster.Size && dealt + kept < points.Length && !context.MustStop; rank++)
            {
                if (hands[rank].Count == inHand)
                {
                    Deal(rank, dealt++);
                }
            }
        }

        return !context.MustStop;
    }

    private void Deal(int rank, int block)
    {
        // A search that was cut short must not become a point that passes for whole.
        byte[] task = RecordCodec.BytesOf(sweeper.BlockAt(block));
        if (!context.MustStop)
        {
            hands[rank].Enqueue((block, Stopwatch.GetTimestamp()));
            cluster.Send(rank, [(byte)Message.Task, .. Binary.BytesOf(writer => writer.WriteValues<byte>(task))]);
        }
    }
}
