namespace HpcReliability.LimitStates;

/// <summary>
/// The partial safety factors of API 579 for cracks, as Obuki (2011) quotes them in Table 6-1. They were not compared
/// with the standard itself.
/// </summary>
public static class Api579
{
    private const double DeepCrack = 5;

    private static readonly Row[] Table =
    [
        new(2.0, 0.1, 1.0, new(1.20, 1.43, 1.08), 1.8, new(1.20, 1.33, 1.10), 1.25),
        new(2.0, 0.2, 1.0, new(1.30, 1.43, 1.08), 1.3, new(1.40, 1.54, 1.10), 1.50),
        new(2.0, 0.3, 1.0, new(1.55, 1.43, 1.08), 1.1, new(1.60, 1.67, 1.10), 1.75),
        new(3.09, 0.1, 1.4, new(1.40, 1.43, 1.20), 1.9, new(1.40, 1.67, 1.15), 1.50),
        new(3.09, 0.2, 1.4, new(1.50, 1.82, 1.10), 1.5, new(1.80, 1.43, 1.10), 2.00),
        new(3.09, 0.3, 1.4, new(2.00, 2.00, 1.05), 1.3, new(2.30, 1.43, 1.10), 2.50),
        new(4.75, 0.1, 2.0, new(1.75, 2.00, 1.35), 1.8, new(1.70, 2.00, 1.25), 2.00),
        new(4.75, 0.2, 2.0, new(2.50, 2.00, 1.50), 1.5, new(2.60, 1.82, 1.25), 3.10),
        new(4.75, 0.3, 2.0, new(2.60, 2.00, 1.50), 1.5, new(3.50, 1.67, 1.25), 4.10),
    ];

    /// <summary>The table's rows: each target reliability index with each coefficient of variation of stress.</summary>
    public static IReadOnlyList<(double Beta, double StressCov)> Cases { get; } =
        [.. Table.Select(row => (row.Beta, row.StressCov))];

    /// <summary>
    /// The ratio Rky in sqrt(inch), from the mean toughness in MPa sqrt(mm) and yield strength in MPa.
    /// </summary>
    public static double Rky(double toughness, double yieldStrength) =>
        toughness / yieldStrength * 6.268 / Math.Sqrt(1000);

    /// <summary>The Rky, called Rc, up to which fracture governs a crack of the given size in mm.</summary>
    /// <exception cref="ArgumentException">The table has no such row.</exception>
    public static double CriticalRatio(double beta, double stressCov, double crackSize)
    {
        Row row = Find(beta, stressCov);
        return crackSize < DeepCrack ? row.ShallowRatio : row.DeepRatio;
    }

    /// <summary>
    /// The factors for one of the <see cref="Cases"/>, a crack size in mm and a ratio <see cref="Rky"/>.
    /// </summary>
    /// <exception cref="ArgumentException">The table has no such row, or a value is not positive.</exception>
    public static PartialFactors Factors(double beta, double stressCov, double crackSize, double rky)
    {
        if (!(crackSize > 0 && rky > 0))
        {
            throw new ArgumentException("The crack size and Rky must be positive.");
        }

        Row row = Find(beta, stressCov);
        return rky > CriticalRatio(beta, stressCov, crackSize) ? new PartialFactors(row.CollapseStress, 1, 1)
            : crackSize < DeepCrack ? row.Shallow
            : row.Deep;
    }

    // The factors are not smooth from row to row, so nothing is interpolated.
    private static Row Find(double beta, double stressCov) =>
        Array.Find(Table, row => Math.Abs(row.Beta - beta) < 1e-9 && Math.Abs(row.StressCov - stressCov) < 1e-9)
        ?? throw new ArgumentException(
            "API 579 has factors for beta 2, 3.09 or 4.75 and a stress COV of 0.1, 0.2 or 0.3.");

    private sealed record Row(
        double Beta,
        double StressCov,
        double ShallowRatio,
        PartialFactors Shallow,
        double DeepRatio,
        PartialFactors Deep,
        double CollapseStress);
}
