using HpcReliability.Compilation;

namespace HpcReliability.Jobs;

/// <summary>
/// The one seam between methods and hardware. Methods know no back end, and back ends know no method.
/// </summary>
internal interface IBackend : IDisposable
{
    Backend Kind { get; }

    /// <summary>The instruction set or the device, for people.</summary>
    string Device { get; }

    /// <summary>
    /// The sums of each chunk, which depend on nothing but the job and that chunk. If <paramref name="mustStop"/>
    /// turns true, only the leading chunks that were finished come back.
    /// </summary>
    Sums[] Sum(SamplingJob job, Chunk[] chunks, Func<bool> mustStop);

    /// <summary>The system's g at each point of standard normal space.</summary>
    double[] Evaluate(CompiledModel model, PointSet points);
}
