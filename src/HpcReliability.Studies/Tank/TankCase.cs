using HpcReliability.LimitStates;

namespace HpcReliability.Studies.Tank;

/// <summary>A tank in kgf and mm, with independent normal variables, and one form of the mean-value index.</summary>
internal sealed record TankCase(
    TankPlate<Real> Means, TankScatter Scatter, LevelPattern Pattern, double Ductility, MeanValueForm Form)
{
    public static TankCase Of(StudyRun run, MeanValueForm form)
    {
        double cov = run["cov"];
        var means = new TankPlate<Real>(
            run["level"], run["radius"], run["wall"], run["plate"], run["unit_weight"], run["endurance"],
            run["poisson"]);
        return means.YieldLevel.Value < means.FullLevel.Value
            ? new(means, new(cov, cov, cov, cov, cov, cov, cov, cov), LevelPattern.Uniform,
                run[form == MeanValueForm.AsPrinted ? "printed_ductility" : "ductility"], form)
            : throw new InputException(
                $"The plate yields only from a level of {means.YieldLevel.Value:0} mm, so this tank takes no damage.");
    }

    public TankCase WithLevelCov(double cov) => this with { Scatter = Scatter with { FullLevel = cov } };

    public TankCase WithRadiusCov(double cov) => this with { Scatter = Scatter with { Radius = cov } };

    public TankCase WithLifeCov(double cov) => this with { Scatter = Scatter with { Life = cov } };

    public TankCase WithCriticalCov(double cov) => this with { Scatter = Scatter with { CriticalDamage = cov } };

    public TankCase WithPlate(double thickness) => this with { Means = Means with { PlateThickness = thickness } };

    public double Damage(double fillings) =>
        Means.Damage(Pattern, fillings, TankPlate.CurveConstant(Means.Endurance, Ductility)).Value;

    public double Index(double fillings) =>
        TankPlate.MeanValueIndex(Means, Scatter, Pattern, fillings, Ductility, Form);

    /// <summary>The fillings after which the mean-value index is beta; NaN if it never is.</summary>
    public double FillingsAt(double beta) => Numbers.PositiveRoot(fillings => Index(fillings) - beta, 1 / Damage(1));

    public Model ToModel(double fillings)
    {
        string function = Pattern switch
        {
            LevelPattern.Uniform => "uniform",
            LevelPattern.MostlyLow => "low",
            LevelPattern.MostlyHigh => "high",
            _ => "parabolic",
        };
        return new ModelBuilder().Parameter("fillings", fillings).Parameter("nu", Means.PoissonRatio.Value)
            .Parameter("curve", TankPlate.CurveConstant(Means.Endurance, Ductility).Value)
            .Variable("H", Normal(Means.FullLevel, Scatter.FullLevel))
            .Variable("R", Normal(Means.Radius, Scatter.Radius))
            .Variable("h", Normal(Means.WallThickness, Scatter.WallThickness))
            .Variable("t", Normal(Means.PlateThickness, Scatter.PlateThickness))
            .Variable("weight", Normal(Means.UnitWeight, Scatter.UnitWeight))
            .Variable("Se", Normal(Means.Endurance, Scatter.Endurance))
            .Variable("life", Normal(1, Scatter.Life))
            .Variable("Dcr", Normal(1, Scatter.CriticalDamage))
            .LimitState("g", $"Dcr - tank_damage_{function}(H, R, h, t, weight, Se, nu, fillings, curve * life)")
            .Build();

        static Distribution Normal(Real mean, double cov) => Distribution.Normal(mean.Value, cov * mean.Value);
    }
}
