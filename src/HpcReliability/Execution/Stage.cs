using HpcReliability.Compilation;
using HpcReliability.Jobs;
using HpcReliability.Kernels;

namespace HpcReliability.Execution;

/// <summary>A class of <see cref="Stage"/>, as checkpoints and messages know it.</summary>
/// <param name="Number">Stands in checkpoints, and never changes.</param>
/// <param name="Read">Gives the stage that follows a written plan with a job's model, seed, stream and events.</param>
internal sealed record StageKind(byte Number, Func<SamplingJob, BinaryReader, Stage> Read);

/// <summary>
/// Sampling that is cut into independent chunks, so that <see cref="Sampler"/> can show its progress, save it and
/// share it among processes. A chunk's sums depend only on the chunk, the model, seed, stream, events and plan.
/// </summary>
internal abstract class Stage(SamplingJob job, Chunks chunks)
{
    public SamplingJob Job => job;

    public CompiledModel Model => job.Model;

    public Chunks Chunks => chunks;

    public abstract StageKind Kind { get; }

    /// <summary>The number of sums. They begin with those of <see cref="Tally"/>, and end with the events'.</summary>
    public abstract int Length { get; }

    public Sums NoSums => new(0, new double[Length]);

    /// <summary>Whether many chunks at once go faster, which outweighs that those beyond the stop are wasted.</summary>
    public bool IsBatched => !Model.IsBlackBox;

    /// <inheritdoc cref="IBackend.Sum"/>
    /// <param name="context">Has the hardware.</param>
    /// <param name="batch">Consecutive chunks.</param>
    /// <param name="expected">How many samples this process is likely to draw in the whole stage.</param>
    public abstract Sums[] Sum(RunContext context, Chunk[] batch, double expected);

    /// <summary>Writes what the searches have chosen, for <see cref="StageKind.Read"/>.</summary>
    public abstract void WritePlan(BinaryWriter writer);

    /// <param name="sums">Of all samples so far.</param>
    /// <param name="history">As in <see cref="SamplingRun.History"/>.</param>
    public abstract Estimate EstimateOf(Sums sums, IReadOnlyList<Sums> history);

    public Estimate EstimateOf(Sums sums) => EstimateOf(sums, []);

    /// <summary>Whether the standard error rests on a few of many failures.</summary>
    public virtual bool IsHeavyTailed(Sums sums) => sums.EffectiveFailures >= StopRule.FewestFailures
        && sums.FailuresBehindVariance < StopRule.FewestBehindVariance;

    /// <summary>The evaluations of g behind some sums.</summary>
    public virtual long CallsIn(Sums sums) => sums.Samples;

    /// <summary>The samples that a result would report for some sums.</summary>
    public virtual long SamplesIn(Sums sums) => sums.Samples;

    /// <summary>The rule's limit, in the unit of <see cref="Sums.Samples"/>.</summary>
    public virtual long Limit(StopRule rule) => rule.Limit;

    /// <inheritdoc cref="StopRule.Judge"/>
    public virtual Stop? Judge(StopRule rule, Sums sums) => rule.Judge(sums);

    /// <inheritdoc cref="StopRule.Expected"/>
    public virtual double Expected(StopRule rule, Sums sums) => rule.Expected(sums);

    /// <summary>How many chunks keep a process with so many threads busy.</summary>
    public int Width(int threads) => IsBatched ? threads : 1;

    /// <summary>The next chunks that hold at least so many samples, in whole rounds of a width.</summary>
    public Chunk[] Batch(long first, double samples, int width, long limit)
    {
        Chunk[] batch = chunks.Batch(first, samples, width, limit);
        return batch.Length % width == 0 ? batch : chunks.Batch(first, 0, (batch.Length / width + 1) * width, limit);
    }

    /// <summary>
    /// Sums chunks for as long as the run goes on: one to a thread on the CPU, and in turn on a device. The function
    /// gets a back end for random numbers, one for g, and the chunk.
    /// </summary>
    protected Sums[] EachOnItsOwn(RunContext context, Chunk[] batch, Func<IHostBackend, IBackend, Chunk, Sums?> sum)
    {
        IBackend backend = context.BackendForPoints(Model);
        Sums? Of(IHostBackend host, IBackend evaluating, Chunk chunk) =>
            context.MustStop ? null : sum(host, evaluating, chunk);
        return Sums.Leading(backend is IHostBackend
            ? context.Host.SideBySide(Model, batch.Length, (host, index) => Of(host, host, batch[index]))
            : Array.ConvertAll(batch, chunk => Of(context.Host, backend, chunk)));
    }
}
