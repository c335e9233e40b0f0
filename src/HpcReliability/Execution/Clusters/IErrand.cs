namespace HpcReliability.Execution.Clusters;

/// <summary>A worker's part in an analysis that is shared in larger pieces than slices of samples.</summary>
internal interface IErrand : IDisposable
{
    /// <param name="task">What rank 0 has asked for.</param>
    /// <param name="isWanted">Must be asked every few seconds. Once it is false, the answer is thrown away.</param>
    byte[] Do(byte[] task, Func<bool> isWanted);
}

/// <summary>Makes an errand from its description.</summary>
internal delegate IErrand ErrandReader(byte[] description, CancellationToken cancellation);
