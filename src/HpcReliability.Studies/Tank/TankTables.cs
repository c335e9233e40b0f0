using HpcReliability.LimitStates;
using HpcReliability.Studies.Reports;
using static HpcReliability.Studies.Tank.TankFindings;

namespace HpcReliability.Studies.Tank;

internal sealed class TankTables(StudyRun run, TankSolver solver, TankCase consistent, TankCase printed)
{
    public void Add()
    {
        AddMeans(run.Begin(
            "Stress and damage at the means",
            "The stress is elastic pseudo-stress. Kappa is the COV of the damage."));
        AddComparison(run.Begin(
            "The index against sampling",
            "Sampled values use the consistent form's ductility factor, and are followed by their 95% interval."));
        AddDuctility(run.Begin(
            "Fitting the ductility factor",
            "l0 scales with (zeta - 1)², so zeta only slides the curves sideways. Each statement in the paper's text " +
            "bounds it. A plateau is taken to end where beta is 80% of 1 / V_cr, at V_cr = 0.2."));
    }

    private void AddMeans(Section section)
    {
        Table stress = section.Table(
            "stress", "Stress in the plate", "Plate, mm", "Stress when full, kgf/mm²", "Level at yield, mm");
        foreach (double thickness in Thicknesses)
        {
            TankPlate<Real> means = consistent.WithPlate(thickness).Means;
            stress.Row(thickness, means.Stress(means.FullLevel).Value, means.YieldLevel.Value);
        }

        Table damage = section.Table("damage", "Damage by pattern", "Type", "Damage after 1e4 fillings",
            "Kappa, consistent", "Kappa, as printed");
        foreach (LevelPattern pattern in Enum.GetValues<LevelPattern>())
        {
            damage.Row((int)pattern + 1, (consistent with { Pattern = pattern }).Damage(1e4),
                TankPlate.DamageCov(consistent.Means, consistent.Scatter, pattern),
                TankPlate.DamageCov(printed.Means, printed.Scatter, pattern, MeanValueForm.AsPrinted));
        }
    }

    private void AddComparison(Section section)
    {
        Table life = section.Table(
            "fillings", "Fillings until beta is 2, type 1", "Case", "As printed", "Consistent", "Sampled");
        foreach (double cov in Covs)
        {
            Row($"V_H = {cov}", tank => tank.WithLevelCov(cov));
        }

        foreach (double cov in Covs)
        {
            Row($"V_R = {cov}", tank => tank.WithRadiusCov(cov));
        }

        foreach (double thickness in Thicknesses)
        {
            Row($"V_H = 0.1, t = {thickness} mm", tank => tank.WithLevelCov(0.1).WithPlate(thickness));
        }

        Table patterns = section.Table(
            "patterns", "Beta after 3e4 fillings, with V_cr = 0.2", "Type", "As printed", "Consistent", "Sampled");
        foreach (LevelPattern pattern in Enum.GetValues<LevelPattern>())
        {
            TankCase tank = OnPlateau(consistent, pattern);
            patterns.Row((int)pattern + 1, OnPlateau(printed, pattern).Index(Fillings), tank.Index(Fillings),
                solver.Beta(tank, Fillings));
        }

        Table methods =
            section.Table("full-model", "Type 1 after 3e4 fillings, with V_H = V_cr = 0.1", "Method", "Beta", "Pf");
        TankCase full = FullModel(consistent);
        Verification result = solver.Verify((full, Fillings));
        double index = full.Index(Fillings);
        methods.Row("Mean value, normal", index, Reliability.PfOf(index));
        methods.Row("Mean value, Gumbel", index, TankPlate.GumbelPf(index));
        methods.Row("FORM", result.Form.Beta, result.Form.Pf);
        methods.Row(
            "SORM (Breitung)", result.Sorm.Breitung is { } pf ? Reliability.BetaOf(pf) : null, result.Sorm.Breitung);
        methods.Row("Sampled", Measured.BetaOf(result), Measured.PfOf(result));

        void Row(string name, Func<TankCase, TankCase> change) =>
            life.Row(name, change(printed).FillingsAt(2), change(consistent).FillingsAt(2),
                solver.FillingsAt((change(consistent), 2)));
    }

    private void AddDuctility(Section section)
    {
        Table table = section.Table(
            "ductility", "The ductility factor that each statement needs", "Statement", "As printed", "Consistent");
        Row("Figs 5 and 6 reach beta = 2 from 1e4 fillings: at least", tank => Needed(tank, 1e4, Lives(tank).Min()));
        Row("They reach it by 1e5 fillings: at most", tank => Needed(tank, 1e5, Lives(tank).Max()));
        Row("Type 2 is flat up to 1e5: at least", tank => Needed(tank, 1e5, PlateauEnd(tank, LevelPattern.MostlyLow)));
        Row("Type 3 is flat up to 1e4: at least", tank => Needed(tank, 1e4, PlateauEnd(tank, LevelPattern.MostlyHigh)));
        Row("The factor in use", tank => tank.Ductility);
        Row("The fracture strain that it implies", tank => tank.Ductility * run["endurance"] / run["modulus"]);

        void Row(string statement, Func<TankCase, double> value) =>
            table.Row(statement, value(printed), value(consistent));

        static double Needed(TankCase tank, double wanted, double found) =>
            1 + (tank.Ductility - 1) * Math.Sqrt(wanted / found);

        static IEnumerable<double> Lives(TankCase tank) =>
            Covs.SelectMany(
                cov => new[] { tank.WithLevelCov(cov).FillingsAt(2), tank.WithRadiusCov(cov).FillingsAt(2) });

        static double PlateauEnd(TankCase tank, LevelPattern pattern) =>
            OnPlateau(tank, pattern).FillingsAt(PlateauEndBeta);
    }
}
