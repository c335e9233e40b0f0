using HpcReliability.Compilation;
using HpcReliability.Numerics;

namespace HpcReliability.Jobs;

/// <summary>The standard normal points of one stream in order, for methods that place their own points.</summary>
internal sealed class NormalSource
{
    private readonly Func<long, int, PointSet> draw;

    public NormalSource(IHostBackend host, int dimension, ulong seed, uint stream)
    {
        var noModel = new CompiledModel(new Graph(dimension), [], [], 0, UndefinedSamples.Unspecified);
        draw = host.Drawing(new SamplingJob(noModel, Mixture.Standard, seed, stream), [], reuseMemory: true);
    }

    /// <summary>The index of the next point: a multiple of 256.</summary>
    public long Position { get; set; }

    /// <summary>
    /// The set has one more coordinate than asked for, which is of no use. The next call may overwrite it.
    /// </summary>
    public PointSet Next(int count)
    {
        PointSet points = draw(Position, count);
        Position += Chunk.Aligned(count);
        return points;
    }

    public double NextUniform() => StandardNormal.Cdf(Next(1).Values[0]);
}
