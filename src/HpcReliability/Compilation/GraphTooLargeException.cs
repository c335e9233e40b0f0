namespace HpcReliability.Compilation;

/// <summary>A model needs more than <see cref="Graph.MaxOperations"/> operations.</summary>
internal sealed class GraphTooLargeException()
    : Exception($"the model needs more than {Graph.MaxOperations} operations");
