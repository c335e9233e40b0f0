namespace HpcReliability.Compilation;

/// <summary>For a model in which some variables are not one smooth map of their coordinate.</summary>
/// <param name="Leaves">The nodes that count as smooth. Any switch above them makes branches.</param>
/// <param name="Stepped">The places of the variables that may stand still while their coordinate moves.</param>
/// <param name="Discrete">Of those that take only separate values.</param>
internal sealed record MapStructure(int[] Leaves, int[] Stepped, int[] Discrete);
