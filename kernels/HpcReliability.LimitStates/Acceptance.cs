namespace HpcReliability.LimitStates;

/// <summary>Factors that multiply the mean stress and crack size, and divide the mean strengths.</summary>
/// <param name="Stress">The factor on the stress.</param>
/// <param name="Toughness">The divisor of the toughness.</param>
/// <param name="CrackSize">The factor on the crack size.</param>
/// <param name="YieldStrength">The divisor of the yield strength.</param>
public sealed record PartialFactors(double Stress, double Toughness, double CrackSize, double YieldStrength = 1)
{
    /// <summary>Every factor 1, which gives the deterministic R6 check.</summary>
    public static PartialFactors None { get; } = new(1, 1, 1);
}

/// <summary>The outcome of the check with partial factors.</summary>
/// <param name="Point">The factored point on the diagram.</param>
/// <param name="Warnings">Each validity range that the geometry lies outside of, at the mean crack size.</param>
public sealed record Acceptance(AssessmentPoint<Real> Point, IReadOnlyList<string> Warnings)
{
    /// <summary>Whether the factored point lies on or under the curve, and short of its cut-off.</summary>
    public bool IsAcceptable =>
        Point.Lr.Value < 1 && Point.Kr.Value <= Math.Pow(1 - Math.Pow(Point.Lr.Value, 2.5), 0.2);
}
