namespace HpcReliability.LimitStates;

/// <summary>How the levels of a tank's fillings are spread, with x the level over the full level.</summary>
public enum LevelPattern
{
    /// <summary>Type 1: density 1.</summary>
    Uniform,

    /// <summary>Type 2: density 2 (1 - x).</summary>
    MostlyLow,

    /// <summary>Type 3: density 2 x.</summary>
    MostlyHigh,

    /// <summary>Type 4: density 6 x (1 - x).</summary>
    Parabolic,
}

/// <summary>
/// Low-cycle fatigue of the annular plate under the wall of a storage tank (Miyawaki 1977). The wall is a cylinder
/// clamped at its base. Units must agree; the paper's are kgf and mm.
/// </summary>
/// <typeparam name="T">The number type.</typeparam>
/// <param name="FullLevel">The liquid level H0 of the full tank.</param>
/// <param name="Radius">The tank's radius R.</param>
/// <param name="WallThickness">The wall's thickness h.</param>
/// <param name="PlateThickness">The annular plate's thickness t.</param>
/// <param name="UnitWeight">The liquid's weight per volume.</param>
/// <param name="Endurance">The stress Se up to which a filling does no damage.</param>
/// <param name="PoissonRatio">Poisson's ratio.</param>
public readonly record struct TankPlate<T>(
    T FullLevel, T Radius, T WallThickness, T PlateThickness, T UnitWeight, T Endurance, T PoissonRatio)
    where T : struct, IReal<T>
{
    /// <summary>The level at which the plate starts to yield.</summary>
    public T YieldLevel => Endurance / Slope + DecayLength;

    /// <summary>The stress added by each unit of level.</summary>
    internal T Slope =>
        3 * T.Max(UnitWeight, 1e-30) * WallSection / (Stiffness * T.Pow(Guarded.Positive(PlateThickness), 2.0));

    /// <summary>The length over which bending dies away up the wall.</summary>
    internal T DecayLength => T.Sqrt(WallSection / Stiffness);

    private T WallSection => Guarded.Positive(Radius) * Guarded.Positive(WallThickness);

    private T Stiffness => T.Sqrt(3 * (1 - PoissonRatio * PoissonRatio));

    /// <summary>The elastic pseudo-stress in the plate at a liquid level.</summary>
    public T Stress(T level) => Slope * (level - DecayLength);

    /// <summary>
    /// Miner's sum over the fillings, for the fatigue curve N = curveConstant / (S - Se)^2. The limit state is the
    /// critical damage less this. See <see cref="TankPlate.CurveConstant"/>.
    /// </summary>
    public T Damage(LevelPattern pattern, T fillings, T curveConstant)
    {
        // The paper's condition for a wall that is tall enough. Like the paper, we ask it of the full level only.
        T lowestLevel = Math.PI * T.Sqrt(2.0 / 3 * Stiffness * WallSection);
        const string Ratio = "H0 / (pi sqrt(R h) (4 (1 - nu^2) / 3)^0.25)";
        new ValidityRange("a clamped tank wall", Ratio, 1, double.PositiveInfinity).Note(FullLevel / lowestLevel);

        TankPlate<T> tank = this;
        T squaredExcess = OverYieldedLevels(x => Density(pattern, x) * T.Pow(tank.Excess(x), 2.0));
        return fillings * squaredExcess / Guarded.Positive(curveConstant);
    }

    internal T Excess(T x) => Stress(FullLevel * x) - Endurance;

    internal static T Density(LevelPattern pattern, T x) => pattern switch
    {
        LevelPattern.Uniform => 1.0,
        LevelPattern.MostlyLow => 2 * (1 - x),
        LevelPattern.MostlyHigh => 2 * x,
        LevelPattern.Parabolic => 6 * x * (1 - x),
        _ => throw new ArgumentOutOfRangeException(nameof(pattern)),
    };

    /// <summary>Three-point Gauss-Legendre over x, which one panel makes exact up to degree five.</summary>
    internal T OverYieldedLevels(Func<T, T> integrand, int panels = 1)
    {
        T start = T.Min(YieldLevel / Guarded.Positive(FullLevel), 1.0);
        T width = (1 - start) * (1.0 / panels), offset = Math.Sqrt(0.15) * width, sum = 0.0;
        for (int panel = 0; panel < panels; panel++)
        {
            T middle = start + (panel + 0.5) * width;
            sum += 8 * integrand(middle) + 5 * (integrand(middle - offset) + integrand(middle + offset));
        }

        return sum * width * (1.0 / 18);
    }
}
