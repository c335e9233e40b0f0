namespace HpcReliability;

/// <summary>What a model says about samples where g is NaN.</summary>
public enum UndefinedSamples
{
    /// <summary>Nothing. They are left out of Pf, and the result is doubtful if they could change it.</summary>
    Unspecified,

    /// <summary>They count as failures.</summary>
    Fails,

    /// <summary>They count as safe.</summary>
    Safe,
}
