namespace HpcReliability;

/// <summary>The correlation of two variables of a model.</summary>
public sealed record Correlation
{
    internal Correlation(string first, string second, double rho) => (First, Second, Rho) = (first, second, rho);

    /// <summary>The name of one variable.</summary>
    public string First { get; }

    /// <summary>The name of the other.</summary>
    public string Second { get; }

    /// <summary>The Pearson correlation of the variables themselves, not of their copula.</summary>
    public double Rho { get; }
}
