namespace HpcReliability;

/// <summary>A random variable of a model.</summary>
public sealed record Variable
{
    internal Variable(string name, Distribution distribution) => (Name, Distribution) = (name, distribution);

    /// <summary>Its name in formulas. A member of a family is called like <c>R[3]</c>.</summary>
    public string Name { get; }

    /// <summary>
    /// Its marginal distribution. If it <see cref="IsDependent"/>, this is only an estimate from a sample of up to
    /// 16,381 points, which says nothing about the tails. Analyses use the exact map.
    /// </summary>
    public Distribution Distribution { get; }

    /// <summary>Whether one of its keys is a formula of other variables.</summary>
    public bool IsDependent { get; internal init; }

    /// <summary>Its characteristic value, if the model gives one with its fractile.</summary>
    public double? CharacteristicValue { get; internal init; }

    /// <summary>Its unit, as text for results; empty if it has none. Nothing is converted.</summary>
    public string Unit { get; internal init; } = "";

    /// <summary>What it stands for; empty if the model does not say.</summary>
    public string Description { get; internal init; } = "";
}
