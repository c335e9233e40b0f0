using HpcReliability.Compilation;

namespace HpcReliability.Jobs;

/// <summary>Writes some values at the first points of a set into another set, which may be the same one.</summary>
internal delegate void PointFunction(PointSet points, int count, PointSet values);

/// <summary>
/// A back end whose samples can be looked at one by one. Searches and pilot runs always use one, so that every device
/// then samples the same density.
/// </summary>
internal interface IHostBackend : IBackend
{
    /// <summary>
    /// A function that gives the values of a range of a job's samples: u, then the weight, then the given nodes.
    /// The range starts at a multiple of 256. With <paramref name="reuseMemory"/>, a call overwrites earlier results.
    /// </summary>
    Func<long, int, PointSet> Drawing(SamplingJob job, int[] nodes, bool reuseMemory = false);

    /// <summary>A function that gives the values of some nodes at any points, a coordinate for each node.</summary>
    Func<PointSet, PointSet> Evaluating(CompiledModel model, int[] nodes);

    /// <summary>The same without new memory for the values.</summary>
    PointFunction EvaluatingInto(CompiledModel model, int[] nodes);

    /// <summary>
    /// Runs independent tasks on all threads, each with a back end of its own. For searches, whose sets of points are
    /// too small to share.
    /// </summary>
    T[] SideBySide<T>(CompiledModel model, int tasks, Func<IHostBackend, int, T> run);
}
