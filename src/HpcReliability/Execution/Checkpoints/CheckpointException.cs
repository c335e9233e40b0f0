namespace HpcReliability;

/// <summary>A checkpoint is damaged or belongs to another analysis. The file has been left as it was.</summary>
public sealed class CheckpointException : Exception
{
    internal CheckpointException(string path, string cause)
        : base($"The checkpoint {path} {cause}. It was left as it is: to start afresh, name another file.") { }
}
