using static HpcReliability.LimitStates.Guarded;

namespace HpcReliability.LimitStates;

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
