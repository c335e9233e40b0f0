using static HpcReliability.LimitStates.Guarded;

namespace HpcReliability.LimitStates;

/// <summary>
/// A point of the failure assessment diagram, whose curve is Kr = (1 - Lr^2.5)^0.2, cut off at Lr = 1.
/// </summary>
/// <typeparam name="T">The number type.</typeparam>
/// <param name="Kr">The stress intensity over the toughness.</param>
/// <param name="Lr">The reference stress over the yield strength.</param>
public readonly record struct AssessmentPoint<T>(T Kr, T Lr) where T : struct, IReal<T>
{
    /// <summary>The factor on the stress that would put the point on the curve.</summary>
    /// <remarks>Along a ray the curve is a quadratic in this factor to the power 2.5.</remarks>
    public T ReserveFactor => T.Pow(0.5 * (T.Pow(Lr, 2.5) + T.Sqrt(T.Pow(Lr, 5.0) + 4 * T.Pow(Kr, 5.0))), -0.4);

    /// <summary>The limit state: the distance to the curve along the ray from the origin, negative outside.</summary>
    public T Margin => (ReserveFactor - 1) * T.Sqrt(Kr * Kr + Lr * Lr);

    /// <summary>The polar angle in radians: near 0 for plastic collapse, near pi/2 for brittle fracture.</summary>
    public T Angle => T.Atan2(Kr, Lr);
}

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

/// <summary>
/// The failure assessment diagram, with a fit to R6 Option 1. Units must agree: with MPa and mm the toughness is in
/// MPa sqrt(mm), which is sqrt(1000) times its value in MPa sqrt(m).
/// </summary>
public static class AssessmentDiagram
{
    /// <summary>Places a crack under primary stress on the diagram. Compression counts as no stress.</summary>
    public static AssessmentPoint<T> Assess<T>(Crack<T> crack, T stress, T toughness, T yieldStrength)
        where T : struct, IReal<T> => new(
        crack.Y * T.Sqrt(Math.PI * Positive(crack.Size)) * Positive(stress) / Positive(toughness),
        crack.L * Positive(stress) / Positive(yieldStrength));

    /// <summary>Checks a component from its mean values; the geometry gives the crack of any size.</summary>
    /// <exception cref="ArgumentException">A value or a factor is not positive and finite.</exception>
    public static Acceptance Check(
        Func<Real, Crack<Real>> geometry,
        double crackSize,
        double stress,
        double toughness,
        double yieldStrength,
        PartialFactors factors)
    {
        ArgumentNullException.ThrowIfNull(geometry);
        ArgumentNullException.ThrowIfNull(factors);
        double[] values =
        [
            crackSize, stress, toughness, yieldStrength,
            factors.Stress, factors.Toughness, factors.CrackSize, factors.YieldStrength,
        ];
        if (!values.All(value => value > 0 && double.IsFinite(value)))
        {
            throw new ArgumentException("The crack size, stress, strengths and factors must be positive and finite.");
        }

        AssessmentPoint<Real> point = Assess(
            geometry(factors.CrackSize * crackSize),
            factors.Stress * stress,
            toughness / factors.Toughness,
            yieldStrength / factors.YieldStrength);
        IEnumerable<string?> breaches = RangeNotes<Real>.During(() => geometry(crackSize))
            .Select(note => note.Range.Breach(note.Value.Value));
        return new Acceptance(point, [.. breaches.OfType<string>()]);
    }
}
