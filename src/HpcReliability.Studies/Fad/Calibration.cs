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

    public static Calibration Of(StudyRun run, FadCase item, double target)
    {
        DesignResult? design = double.IsFinite(target) ? run.Design(ModelToTune(item), "A", target) : null;
        if (design is not { Value: { } load, Form.DesignPoints: [var point, ..] })
        {
            return new(item with { A = double.NaN }, new(double.NaN, double.NaN, double.NaN, double.NaN), double.NaN);
        }

        (double stress, double toughness, double strength, double size) =
            (point.X[0], point.X[1], point.X[2], point.X[3]);
        AssessmentPoint<Real> onDiagram =
            AssessmentDiagram.Assess(item.Geometry.CrackOf(size), load * stress, item.B * toughness, strength);
        return new(
            item with { A = load },
            new PartialFactors(stress, 1 / toughness, size / item.Size, 1 / strength),
            double.RadiansToDegrees(onDiagram.Angle.Value));
    }

    /// <summary>
    /// The model at a first guess for A. Fracture governs at small B, where A must fall in proportion.
    /// </summary>
    public static Model ModelToTune(FadCase item) =>
        (item with { A = Math.Min(0.5, 0.3 * item.B / Math.Sqrt(item.Size)) }).ToModel();
}
