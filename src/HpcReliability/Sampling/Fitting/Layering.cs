namespace HpcReliability.Sampling.Fitting;

/// <summary>What must be known before the members of a family are nearly independent, given failure.</summary>
internal enum Layering
{
    None,

    /// <summary>The load that they share.</summary>
    BySharedLoad,

    /// <summary>
    /// The largest of them: in a sum of heavy tails, the smaller it is, the more all others must add.
    /// </summary>
    ByExtreme,
}
