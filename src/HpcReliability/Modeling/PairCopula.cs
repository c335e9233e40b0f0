namespace HpcReliability;

/// <summary>A one-parameter copula, other than the Gaussian one that a correlation implies.</summary>
public enum CopulaFamily
{
    /// <summary>Large values come together. Theta is at least 1, and Kendall's tau is 1 - 1 / theta.</summary>
    Gumbel,

    /// <summary>Small values come together. Theta is at least 0, and Kendall's tau is theta / (theta + 2).</summary>
    Clayton,

    /// <summary>Neither tail is dependent. Theta has the sign of the dependence.</summary>
    Frank,
}

/// <summary>Two variables of a model that a copula joins. The second is mapped given the first.</summary>
public sealed record PairCopula
{
    internal PairCopula(string first, string second, CopulaFamily family, double theta) =>
        (First, Second, Family, Theta) = (first, second, family, theta);

    /// <summary>The name of the variable that keeps its own coordinate.</summary>
    public string First { get; }

    /// <summary>The name of the other.</summary>
    public string Second { get; }

    /// <summary>The kind of copula.</summary>
    public CopulaFamily Family { get; }

    /// <summary>Its parameter.</summary>
    public double Theta { get; }

    /// <summary>The places of the two among the model's variables.</summary>
    internal (int First, int Second) Positions { get; init; }
}
