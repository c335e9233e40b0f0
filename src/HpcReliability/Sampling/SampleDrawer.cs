using HpcReliability.Execution;
using HpcReliability.Jobs;

namespace HpcReliability.Sampling;

/// <summary>
/// Draws the very samples that any back end sums for a job, for fitting densities, for plots and for export.
/// </summary>
internal sealed class SampleDrawer(RunContext context, SamplingJob job, bool withVariables = false)
{
    private readonly Func<long, int, PointSet> draw =
        context.Host.Drawing(job, [job.Model.System, .. withVariables ? job.Model.Variables : []]);

    /// <summary>A multiple of 256 whose samples fill a few megabytes.</summary>
    public int BatchSize => Math.Clamp((1 << 11) / (job.Model.Dimension + 2), 1, 256) * Chunk.Alignment;

    /// <param name="first">A multiple of 256.</param>
    /// <param name="count">How many samples.</param>
    public DrawnSamples Draw(long first, int count) => new(job, draw(first, count));
}
