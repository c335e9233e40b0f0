namespace HpcReliability.Execution;

/// <summary>A stage would take longer than <see cref="RunContext.LongestStage"/>.</summary>
internal sealed class LongStageException : Exception;
