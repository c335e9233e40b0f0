namespace HpcReliability.Sampling;

/// <summary>A range of a job's samples, one by one.</summary>
internal sealed class DrawnSamples(SamplingJob job, PointSet values)
{
    private readonly int dimension = job.Model.Dimension;

    public int Count => values.Count;

    public ReadOnlySpan<double> G => values.Coordinate(dimension + 1);

    /// <summary>In the unit of the job's density.</summary>
    public ReadOnlySpan<double> ScaledWeights => values.Coordinate(dimension);

    /// <summary>Pf is the sum of the failures' weights over the number of samples.</summary>
    public double Weight(int sample) => ScaledWeights[sample] * Math.Exp(job.Density.LogUnit);

    public bool Fails(int sample) => job.Model.Fails(G[sample]);

    public double[] U(int sample) => values.Point(sample, 0, dimension);

    /// <summary>The variables in their own units, if the drawer was asked for them.</summary>
    public double[] X(int sample) => values.Point(sample, dimension + 2, dimension);
}

/// <summary>Draws the very samples that any back end sums for a job, for fitting densities, for plots and for export.</summary>
internal sealed class SampleDrawer(RunContext context, SamplingJob job, bool withVariables = false)
{
    private readonly Func<long, int, PointSet> draw =
        context.Simd.Drawing(job, [job.Model.System, .. withVariables ? job.Model.Variables : []]);

    /// <summary>A multiple of 256 whose samples fill a few megabytes.</summary>
    public int BatchSize => Math.Clamp((1 << 11) / (job.Model.Dimension + 2), 1, 256) * 256;

    /// <param name="first">A multiple of 256.</param>
    /// <param name="count">How many samples.</param>
    public DrawnSamples Draw(long first, int count) => new(job, draw(first, count));
}
