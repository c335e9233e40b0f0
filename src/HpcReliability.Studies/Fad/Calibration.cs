using HpcReliability.LimitStates;

namespace HpcReliability.Studies.Fad;

/// <summary>A case whose stress ratio A was tuned until FORM gave a target beta, and the factors that follow.</summary>
/// <param name="Case">The tuned case; its A is NaN if the target cannot be reached.</param>
/// <param name="Factors">The design point over the means, inverted for the strengths.</param>
/// <param name="Degrees">The design point's polar angle on the diagram.</param>
internal sealed record Calibration(FadCase Case, PartialFactors Factors, double Degrees)
{
    /// <summary>The factors on stress, toughness and crack size, which the thesis tabulates.</summary>
    public double[] Triple => [Factors.Stress, Factors.Toughness, Factors.CrackSize];

    public static Calibration Of(FadCase item, double target, Func<FadCase, FormResult> form)
    {
        // Fracture governs at small B, where the stress must fall in proportion.
        double guess = Math.Min(0.5, 0.3 * item.B / Math.Sqrt(item.Size));
        double load = Numbers.PositiveRoot(a => (form(item with { A = a }).Beta ?? double.NaN) - target, guess);
        FadCase tuned = item with { A = load };
        if (double.IsNaN(load) || form(tuned).DesignPoints is not [{ X: var x }, ..])
        {
            return new(tuned, new PartialFactors(double.NaN, double.NaN, double.NaN, double.NaN), double.NaN);
        }

        AssessmentPoint<Real> point = AssessmentDiagram.Assess(item.Geometry.CrackOf(x[3]), load * x[0], item.B * x[1], x[2]);
        return new(tuned, new PartialFactors(x[0], 1 / x[1], x[3] / item.Size, 1 / x[2]), double.RadiansToDegrees(point.Angle.Value));
    }
}
