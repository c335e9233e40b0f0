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

    /// <summary>The time so far spent on compiling and on checks, which says nothing about a rate.</summary>
    double SecondsPreparing => 0;

    /// <summary>
    /// Does now what so many samples of a job would bring about later, such as compiling. It changes no sum.
    /// </summary>
    void Prepare(SamplingJob job, double samples)
    {
    }

    /// <summary>
    /// The sums of each chunk, which depend on nothing but the job and that chunk. If <paramref name="mustStop"/>
    /// turns true, only the leading chunks that were finished come back.
    /// </summary>
    Sums[] Sum(SamplingJob job, Chunk[] chunks, Func<bool> mustStop);

    /// <summary>The system's g at each point of standard normal space.</summary>
    double[] Evaluate(CompiledModel model, PointSet points);
}
