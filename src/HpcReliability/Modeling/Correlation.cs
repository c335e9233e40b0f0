namespace HpcReliability;

/// <summary>What a correlation coefficient measures.</summary>
public enum CorrelationKind
{
    /// <summary>The product-moment correlation of the variables themselves.</summary>
    Pearson,

    /// <summary>The correlation of their standard normal images: the parameter of the Gaussian copula.</summary>
    Normal,

    /// <summary>Spearman's rank correlation.</summary>
    Spearman,

    /// <summary>Kendall's tau.</summary>
    Kendall,
}

/// <summary>The correlation of two variables of a model.</summary>
public sealed record Correlation
{
    internal Correlation(string first, string second, double rho) => (First, Second, Rho) = (first, second, rho);

    /// <summary>The name of one variable.</summary>
    public string First { get; }

    /// <summary>The name of the other.</summary>
    public string Second { get; }

    /// <summary>
    /// The coefficient as it was given. Unless the model chose another <see cref="Kind"/>, it is the Pearson
    /// correlation of the variables themselves, not of their copula.
    /// </summary>
    public double Rho { get; }

    /// <summary>What <see cref="Rho"/> measures.</summary>
    public CorrelationKind Kind { get; internal init; }

    /// <summary>The correlation in standard normal space that gives <see cref="Rho"/>.</summary>
    public double NormalRho { get; internal init; }
}
