namespace HpcReliability.LimitStates;

/// <summary>How the scatter of a tank plate's damage is found.</summary>
public enum MeanValueForm
{
    /// <summary>By linearising the damage at the means.</summary>
    Consistent,

    /// <summary>
    /// By the paper's equations 23, 26 and 28, only to regenerate its figures. They use a standard deviation of stress
    /// as if it were a COV, so the inputs must be in kgf and mm.
    /// </summary>
    AsPrinted,
}

/// <summary>The coefficients of variation of a tank's independent variables.</summary>
/// <param name="FullLevel">Of all levels together.</param>
/// <param name="Radius">Of the radius.</param>
/// <param name="WallThickness">Of the wall's thickness.</param>
/// <param name="PlateThickness">Of the plate's thickness.</param>
/// <param name="UnitWeight">Of the liquid's unit weight.</param>
/// <param name="Endurance">Of the endurance stress.</param>
/// <param name="Life">Of a factor on the fatigue life, whose mean is 1.</param>
/// <param name="CriticalDamage">Of the damage at failure, whose mean is 1.</param>
public sealed record TankScatter(
    double FullLevel,
    double Radius,
    double WallThickness,
    double PlateThickness,
    double UnitWeight,
    double Endurance,
    double Life,
    double CriticalDamage);

/// <summary>The fatigue curve and the mean-value safety index of a <see cref="TankPlate{T}"/>.</summary>
public static class TankPlate
{
    private const double EulerGamma = 0.5772156649015329;

    // The printed integrand holds a square root, so no rule is exact; this many panels give ten digits.
    private const int PrintedPanels = 32;

    /// <summary>The constant of Coffin's law, from the mean endurance and fracture strain over yield strain.</summary>
    public static T CurveConstant<T>(T meanEndurance, T ductility) where T : struct, IReal<T> =>
        T.Pow(0.5 * meanEndurance * (ductility - 1), 2.0);

    /// <summary>The mean-value safety index after a number of fillings.</summary>
    public static double MeanValueIndex(
        TankPlate<Real> means,
        TankScatter scatter,
        LevelPattern pattern,
        double fillings,
        double ductility,
        MeanValueForm form = MeanValueForm.Consistent)
    {
        double damage = means.Damage(pattern, fillings, CurveConstant(means.Endurance, ductility)).Value;
        double spread = damage == 0 ? 0 : damage * DamageCov(means, scatter, pattern, form);
        return (1 - damage) / double.Hypot(scatter.CriticalDamage, spread);
    }

    /// <summary>The COV kappa of the damage; NaN if the full tank leaves the plate elastic.</summary>
    public static double DamageCov(
        TankPlate<Real> means, TankScatter scatter, LevelPattern pattern, MeanValueForm form = MeanValueForm.Consistent)
    {
        double[] terms = form == MeanValueForm.AsPrinted
            ? [2 * scatter.Endurance, PrintedStressTerm(means, scatter, pattern)]
            : LinearisedTerms(means, scatter, pattern);
        return terms.Aggregate(scatter.Life, double.Hypot);
    }

    /// <summary>
    /// Pf for a safety margin that follows a Gumbel load: the paper's rough upper bound, with Phi(-beta) as the lower.
    /// </summary>
    public static double GumbelPf(double beta)
    {
        double rate = Math.Exp(-EulerGamma - Math.PI * beta / Math.Sqrt(6));
        return rate > 1 ? 1 - Math.Exp(-rate) : rate * Guarded.RelativeExp<Real>(-rate).Value;
    }

    // Each COV times d(ln D)/d(ln x). The integrand vanishes at the yield level, so moving that limit adds nothing.
    private static double[] LinearisedTerms(TankPlate<Real> tank, TankScatter scatter, LevelPattern pattern)
    {
        double total = Moment(tank.Excess);
        double level = 2 * Moment(x => tank.Slope * tank.FullLevel * x) / total;
        double decay = -2 * Moment(_ => tank.Slope * tank.DecayLength) / total;
        double endurance = -2 * Moment(_ => tank.Endurance) / total;
        double slope = level + decay;
        return
        [
            level * scatter.FullLevel,
            (slope + decay / 2) * scatter.Radius,
            (slope + decay / 2) * scatter.WallThickness,
            -2 * slope * scatter.PlateThickness,
            slope * scatter.UnitWeight,
            endurance * scatter.Endurance,
        ];

        double Moment(Func<Real, Real> factor) =>
            tank.OverYieldedLevels(x => TankPlate<Real>.Density(pattern, x) * tank.Excess(x) * factor(x)).Value;
    }

    private static double PrintedStressTerm(TankPlate<Real> tank, TankScatter scatter, LevelPattern pattern)
    {
        double slope = tank.Slope.Value, decay = tank.DecayLength.Value, full = tank.FullLevel.Value;
        return Weighted(x => StressDeviation(full * x) * (2 * Density(x) + DensitySlope(x) / (slope * full)))
            / Weighted(Density);

        double Weighted(Func<double, double> factor) =>
            tank.OverYieldedLevels(x => tank.Excess(x) * tank.Excess(x) * factor(x.Value), PrintedPanels).Value;

        double Density(double x) => TankPlate<Real>.Density(pattern, x).Value;

        // A central difference of any width is exact for a quadratic.
        double DensitySlope(double x) => Density(x + 0.5) - Density(x - 0.5);

        double StressDeviation(double level) => slope * Math.Sqrt(
            Math.Pow(level * scatter.FullLevel, 2)
            + Math.Pow((level - decay) * double.Hypot(2 * scatter.PlateThickness, scatter.UnitWeight), 2)
            + Math.Pow((level - 1.5 * decay) * double.Hypot(scatter.Radius, scatter.WallThickness), 2));
    }
}
