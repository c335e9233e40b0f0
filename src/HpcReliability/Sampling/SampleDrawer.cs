using HpcReliability.Execution;
using HpcReliability.Jobs;

namespace HpcReliability.Sampling;

/// <summary>
/// Draws the very samples that any back end sums for a job, for fitting densities, for plots and for export.
/// </summary>
/// <param name="context">The run.</param>
/// <param name="job">What to draw.</param>
/// <param name="further">Nodes whose values are wanted beside g.</param>
internal sealed class SampleDrawer(RunContext context, SamplingJob job, params int[] further)
{
    private readonly Func<long, int, PointSet> draw = job.Density.IsNormal
        ? context.Host.Drawing(job, [job.Model.System, .. further])
        : new HostSampler(
            job with { Events = [] }, context.Host, context.Host.Evaluating(job.Model, [job.Model.System, .. further]))
            .Draw;

    /// <summary>A multiple of 256 whose samples fill a few megabytes.</summary>
    public int BatchSize =>
        Math.Clamp((1 << 11) / (job.Model.Dimension + 2 + further.Length / 2), 1, 256) * Chunk.Alignment;

    /// <param name="first">A multiple of 256.</param>
    /// <param name="count">How many samples.</param>
    public DrawnSamples Draw(long first, int count) => new(job, draw(first, count));
}
