namespace HpcReliability;

/// <summary>
/// The factors to calibrate, the design situations that they must serve, and the reliability to aim at.
/// </summary>
/// <param name="Names">Parameters, or variables' keys such as <c>load.cov</c>.</param>
/// <param name="Beta">The target reliability index.</param>
/// <param name="Situations">Every combination of these values is a situation, and all count alike.</param>
public sealed record CalibrationGoal(IReadOnlyList<string> Names, double Beta, IReadOnlyList<SweepAxis> Situations)
{
    /// <summary>Which beta is brought near the target.</summary>
    public DesignBasis Basis { get; init; }

    /// <summary>The values that each factor may take; any by default.</summary>
    public Interval? Range { get; init; }
}
