namespace HpcReliability.Studies;

/// <summary>A claim of the paper, put to the same test with values from its own method and from sampling.</summary>
/// <param name="Claim">What the paper says.</param>
/// <param name="Test">How the claim is turned into something that can fail.</param>
/// <param name="Method">The outcome with the paper's method, corrected where it has a misprint.</param>
/// <param name="Sampling">The outcome with sampled values; null if the claim is about no probability.</param>
internal sealed record Finding(string Claim, string Test, Outcome Method, Outcome? Sampling)
{
    /// <summary>The outcome with the formula as printed, where that differs.</summary>
    public Outcome? AsPrinted { get; init; }

    /// <summary>This finding for a claim that an input was fitted to.</summary>
    public Finding AsFitted() =>
        this with { Method = Method.AsFitted(), Sampling = Sampling?.AsFitted(), AsPrinted = AsPrinted?.AsFitted() };
}
