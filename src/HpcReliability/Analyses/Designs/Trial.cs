namespace HpcReliability.Analyses.Designs;

/// <summary>A value that was tried.</summary>
/// <param name="Value">The value.</param>
/// <param name="Miss">
/// Beta minus the target. Infinite if only its sign is known, and NaN if the model is invalid.
/// </param>
/// <param name="Tolerance">The miss that counts as a hit.</param>
internal sealed record Trial(double Value, double Miss, double Tolerance = 0)
{
    public bool Hits => Math.Abs(Miss) <= Tolerance;
}
