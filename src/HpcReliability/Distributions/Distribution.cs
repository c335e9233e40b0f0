using HpcReliability.Compilation;

namespace HpcReliability;

/// <summary>The probability distribution of one variable.</summary>
public abstract partial class Distribution
{
    private protected Distribution() { }

    /// <summary>The mean, after any truncation; infinite if it does not exist.</summary>
    public abstract double Mean { get; }

    /// <summary>The standard deviation, after any truncation; 0 for a constant, infinite if it does not exist.</summary>
    public abstract double StandardDeviation { get; }

    /// <summary>The x whose probability of not being exceeded is Phi(u).</summary>
    public abstract double FromStandardNormal(double u);

    /// <summary>The inverse of <see cref="FromStandardNormal"/>; infinite outside the support.</summary>
    public abstract double ToStandardNormal(double x);

    /// <summary><see cref="FromStandardNormal"/> as operations of a graph, with every key a tunable constant.</summary>
    internal abstract Node Map(Node u);
}
