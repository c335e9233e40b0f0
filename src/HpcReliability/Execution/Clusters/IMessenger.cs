namespace HpcReliability.Execution.Clusters;

/// <summary>Carries bytes between the processes of a job, in order for each pair. No call waits.</summary>
internal interface IMessenger
{
    /// <summary>The number of processes. Rank 0 leads.</summary>
    int Size { get; }

    void Send(int rank, byte[] message);

    /// <summary>A message that has arrived, if there is one. Calling it also moves on those that were sent.</summary>
    (int Rank, byte[] Message)? TryReceive();
}
