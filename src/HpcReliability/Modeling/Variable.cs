namespace HpcReliability;

/// <summary>A random variable of a model.</summary>
public sealed record Variable
{
    internal Variable(string name, Distribution distribution) => (Name, Distribution) = (name, distribution);

    /// <summary>Its name in formulas. A member of a family is called like <c>R[3]</c>.</summary>
    public string Name { get; }

    /// <summary>Its marginal distribution.</summary>
    public Distribution Distribution { get; }
}
