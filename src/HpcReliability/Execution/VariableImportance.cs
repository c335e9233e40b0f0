namespace HpcReliability;

/// <summary>How much one variable matters to failure.</summary>
public sealed record VariableImportance
{
    internal VariableImportance() { }

    /// <summary>The variable's name.</summary>
    public string Name { get; internal init; } = "";

    /// <summary>Its place in <see cref="Model.Variables"/>.</summary>
    public int Index { get; internal init; }

    /// <summary>Its part of the scatter that leads to failure. The shares sum to 1.</summary>
    public double Share { get; internal init; }
}
