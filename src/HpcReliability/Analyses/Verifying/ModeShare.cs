namespace HpcReliability;

/// <summary>How much of a system's Pf one of its limit states takes part in.</summary>
public sealed record ModeShare
{
    internal ModeShare() { }

    /// <summary>The limit state.</summary>
    public string Name { get; internal init; } = "";

    /// <summary>
    /// The probability that it fails, given that the system does. Shares sum to more than 1 if modes fail together.
    /// </summary>
    public double Share { get; internal init; }

    /// <summary>Of <see cref="Share"/>; never less than the share of one sampled failure.</summary>
    public double StandardError { get; internal init; }

    /// <summary>The share of the failures in which any member of its family fails; null outside a family.</summary>
    internal ModeShare? Family { get; init; }

    /// <summary>Sorting by a key of type double would be compiled at run time, which a short run notices.</summary>
    internal static IComparer<ModeShare> LargestFirst { get; } =
        Comparer<ModeShare>.Create((a, b) => b.Share.CompareTo(a.Share));
}
