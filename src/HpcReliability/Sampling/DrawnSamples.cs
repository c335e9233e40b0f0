using HpcReliability.Jobs;

namespace HpcReliability.Sampling;

/// <summary>A range of a job's samples, one by one.</summary>
internal sealed class DrawnSamples(SamplingJob job, PointSet values)
{
    private readonly int dimension = job.Model.Dimension;

    public int Count => values.Count;

    public ReadOnlySpan<double> G => values.Coordinate(dimension + 1);

    /// <summary>In the unit of the job's density. That of a safe sample may be left at 0.</summary>
    public ReadOnlySpan<double> ScaledWeights => values.Coordinate(dimension);

    /// <summary>Pf is the sum of the failures' weights over the number of samples.</summary>
    public double Weight(int sample) => ScaledWeights[sample] * Math.Exp(job.Density.LogUnit);

    public bool Fails(int sample) => job.Model.Fails(G[sample]);

    public double[] U(int sample) => values.Point(sample, 0, dimension);

    /// <summary>The values of the further nodes that the drawer was asked for.</summary>
    public double[] Further(int sample) => values.Point(sample, dimension + 2, values.Dimension - dimension - 2);
}
