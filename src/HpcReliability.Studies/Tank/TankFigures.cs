using System.Globalization;
using HpcReliability.LimitStates;
using HpcReliability.Reporting.Charts;
using HpcReliability.Studies.Reports;

using static HpcReliability.Studies.Numbers;
using static HpcReliability.Studies.Tank.TankFindings;

namespace HpcReliability.Studies.Tank;

internal sealed class TankFigures(StudyRun run, TankSolver solver, TankCase tank)
{
    private const double HighestBeta = 12;

    private static readonly double[] Grid = Logarithmic(1e2, 1e6, 321);

    private Section section = null!;

    public void Add()
    {
        section = run.Begin(
            "Figures",
            "Lines are the mean-value index in its " +
            $"{(tank.Form == MeanValueForm.AsPrinted ? "printed" : "consistent")} " +
            $"form, with zeta = {tank.Ductility}. Markers are the sampled beta of the same tank. The index can start " +
            "far above the top of the axis; the CSV files hold all of it, from 1e2 to 1e6 fillings.");
        Figure forms = section.Figure(
            "fig-4", "Fig. 4: safety index against Pf", new Axis("Failure probability Pf", Log: true),
            new Axis("Safety index beta"), "The paper offers the two forms as rough bounds.");
        forms.Add(new Curve("normal", [.. Linear(0, 6, 61).Select(beta => (Reliability.PfOf(beta), beta))]));
        forms.Add(new Curve("Gumbel", [.. Linear(0, 6, 61).Select(beta => (TankPlate.GumbelPf(beta), beta))]));
        forms.Add(new Mark($"crossing, beta {Crossing:0.000}", [(Reliability.PfOf(Crossing), Crossing)]));

        Family("fig-5", "Fig. 5: scatter of the level, type 1", "V_H = {0}", Covs, tank.WithLevelCov);
        Family("fig-6", "Fig. 6: scatter of the radius, type 1", "V_R = {0}", Covs, tank.WithRadiusCov);
        foreach (LevelPattern pattern in Enum.GetValues<LevelPattern>())
        {
            int type = (int)pattern + 1;
            Family(
                $"fig-{type + 6}", $"Fig. {type + 6}: scatter of the critical damage, type {type}", "V_cr = {0}", Covs,
                (tank with { Pattern = pattern }).WithCriticalCov);
        }

        Family("fig-11", "Fig. 11: plate thickness, type 1, V_H = 0.1", "t = {0} mm", Thicknesses,
            tank.WithLevelCov(0.1).WithPlate);
        Family("life-scatter", "Scatter of the fatigue life, type 1 (text only)", "V_N = {0}", Covs,
            tank.WithLifeCov);
    }

    private void Family(string name, string title, string label, double[] values, Func<double, TankCase> caseAt)
    {
        run.Announce(title);
        Curve[] curves =
        [
            .. from value in values
            let item = caseAt(value)
            select Curve.Of(string.Format(CultureInfo.InvariantCulture, label, value), Grid, item.Index)
                .SampledAt(WorthSampling(item), fillings => solver.Beta(item, fillings)),
        ];

        // The axis leaves out the decades in which every curve is above the picture.
        double first = curves.SelectMany(curve => curve.Line).Where(point => point.Y < HighestBeta)
            .Select(point => point.X).Append(Grid[^1] / 10).Min();
        var fillings =
            new Axis("Number of fillings l0", Log: true, Math.Pow(10, Math.Floor(Math.Log10(first))), Grid[^1]);
        Figure figure = section.Figure(
            name, tank.Form == MeanValueForm.AsPrinted ? $"{title}, as printed" : title, fillings,
            new Axis("Safety index beta", Minimum: -2, Maximum: HighestBeta), $"Other COVs {run["cov"]}.");
        Array.ForEach(curves, figure.Add);
    }

    // Points on the plateau and down the slope, where the consistent index says that Pf is neither 0 nor 1.
    private static IEnumerable<double> WorthSampling(TankCase item)
    {
        TankCase guide = item with { Form = MeanValueForm.Consistent };
        return Logarithmic(1e2, 1e4, 3).Where(fillings => guide.Index(fillings) is > 0 and < HighestBeta)
            .Concat(new[] { 11.0, 8, 6, 4, 2, 0 }.Map(guide.FillingsAt))
            .Where(fillings => fillings is >= 1e2 and <= 1e6).Order();
    }
}
