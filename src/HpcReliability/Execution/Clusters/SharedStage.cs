using System.Diagnostics;
using HpcReliability.Jobs;

namespace HpcReliability.Execution.Clusters;

/// <summary>
/// Deals a stage's chunks to all ranks in slices, and hands their sums back in order. There is no barrier: each worker
/// has further slices in hand, sized by its own speed, so slow and fast machines are all kept busy.
/// </summary>
internal sealed class SharedStage
{
    // Rank 0 reads its messages only between slices, so its own are shorter than a worker's.
    private const double SecondsInSlice = 0.25, SecondsInOwnSlice = 0.1, FewestSeconds = 0.005;
    private const int SlicesInHand = 3;

    // In a large job, slices grow so that rank 0 has no more than this many to deal and read each second.
    private const double MostSlicesInSecond = 1000;

    // Bounds the sums that wait behind a slow rank's.
    private const int MostSlicesOfRank = 64;

    private readonly Cluster cluster;
    private readonly RunContext context;
    private readonly Stage stage;
    private readonly long limit;
    private readonly int number;
    private readonly byte[] description;
    private readonly Member[] members;
    private readonly Queue<Slice> slices = new();
    private long next;
    private double totalRate;

    /// <param name="cluster">The other ranks.</param>
    /// <param name="context">Rank 0's run.</param>
    /// <param name="stage">What to sum.</param>
    /// <param name="first">The first sample that is still to be drawn.</param>
    /// <param name="limit">Where the samples end at the latest.</param>
    /// <param name="rate">Rank 0's samples a second, which is taken for each rank's until that is known.</param>
    public SharedStage(Cluster cluster, RunContext context, Stage stage, long first, long limit, double rate)
    {
        (this.cluster, this.context, this.stage, next, this.limit) = (cluster, context, stage, first, limit);
        number = cluster.NextStageNumber();
        description = Binary.BytesOf(writer =>
        {
            writer.Write((byte)Message.Stage);
            writer.Write(number);
            StageCodec.Write(writer, stage);
        });
        members = Array.ConvertAll(
            new Member[cluster.Size], _ => new Member { Rate = rate, Width = stage.Width(context.Threads) });
        totalRate = rate * members.Length;
    }

    /// <summary>Works for a moment, and returns the sums that are next in order.</summary>
    /// <param name="horizon">The sample up to which slices are dealt.</param>
    /// <param name="expected">How many samples the whole stage is likely to take.</param>
    public IReadOnlyList<Sums> Next(double horizon, double expected)
    {
        long started = Stopwatch.GetTimestamp();
        Collect();

        // Rank 0 cuts first, so that it has the last chunks, which are not worth a message, to itself.
        Chunk[]? batch = slices.Count == 0 || MayDeal(horizon) ? Cut(0, horizon) : null;
        Slice? own = batch is null ? null : Enqueue(0, batch);
        Deal(horizon, expected / members.Length);
        cluster.Traffic.Seconds += Stopwatch.GetElapsedTime(started).TotalSeconds;
        if (own is not null)
        {
            double before = context.SecondsWorking;
            Sums[] sums = stage.Sum(context, batch!, expected / members.Length);
            Complete(own, sums, context.SecondsWorking - before);
        }
        else if (slices.Peek() is { Sums: null } owed)
        {
            cluster.WaitFor(owed.Rank, owed.Dealt, (owed.End - owed.First) / members[owed.Rank].Rate);
        }

        var ready = new List<Sums>();
        while (slices.TryPeek(out Slice? oldest) && oldest.Sums is not null)
        {
            ready.AddRange(slices.Dequeue().Sums!);
            if (oldest.Sums.Length < oldest.Chunks)
            {
                // The run is ending, and nothing after this gap may be added.
                break;
            }
        }

        return ready;
    }

    private bool MayDeal(double horizon) =>
        next < Math.Min(horizon, limit) && slices.Count < MostSlicesOfRank * members.Length;

    /// <summary>Slices shrink towards the end, so that all ranks finish together (guided self-scheduling).</summary>
    private Chunk[] Cut(int rank, double horizon)
    {
        double left = horizon - next;
        double longest = rank == 0 ? SecondsInOwnSlice : Math.Max(SecondsInSlice, members.Length / MostSlicesInSecond);
        double seconds = Math.Clamp(left / totalRate / (SlicesInHand + 1), FewestSeconds, longest);
        return stage.Batch(next, Math.Min(left, seconds * members[rank].Rate), members[rank].Width, limit);
    }

    private Slice Enqueue(int rank, Chunk[] batch)
    {
        var slice = new Slice(rank, next, batch[^1].End, batch.Length);
        slices.Enqueue(slice);
        next = slice.End;
        return slice;
    }

    private void Deal(double horizon, double expectedOfRank)
    {
        for (int inHand = 0; inHand < SlicesInHand; inHand++)
        {
            for (int rank = 1; rank < members.Length && MayDeal(horizon); rank++)
            {
                if (members[rank].InHand.Count == inHand)
                {
                    Send(Enqueue(rank, Cut(rank, horizon)), expectedOfRank);
                }
            }
        }
    }

    private void Send(Slice slice, double expectedOfRank)
    {
        Member member = members[slice.Rank];
        if (!member.HasStage)
        {
            member.HasStage = true;
            cluster.SendStage(slice.Rank, description, context.Options);
        }

        member.InHand.Enqueue(slice);
        cluster.Send(slice.Rank, Binary.BytesOf(writer =>
        {
            writer.Write((byte)Message.Slice);
            writer.Write(slice.First);
            writer.Write(slice.End);
            writer.Write(expectedOfRank);
        }));
    }

    private void Collect()
    {
        while (cluster.TryReceive(number) is var (rank, reader))
        {
            members[rank].Width = reader.ReadInt32();
            double seconds = reader.ReadDouble();
            Sums[] sums = reader.ReadArray(reader.ReadSums);
            cluster.Traffic.Chunks += sums.Length;
            Complete(members[rank].InHand.Dequeue(), sums, seconds);
        }
    }

    private void Complete(Slice slice, Sums[] sums, double seconds)
    {
        double rate = (slice.End - slice.First) / Math.Max(seconds, 1e-6);
        totalRate += rate - members[slice.Rank].Rate;
        (members[slice.Rank].Rate, slice.Sums) = (rate, sums);
    }

    private sealed class Member
    {
        public double Rate { get; set; }

        public int Width { get; set; }

        public bool HasStage { get; set; }

        public Queue<Slice> InHand { get; } = new();
    }

    private sealed record Slice(int Rank, long First, long End, int Chunks)
    {
        public long Dealt { get; } = Stopwatch.GetTimestamp();

        public Sums[]? Sums { get; set; }
    }
}
