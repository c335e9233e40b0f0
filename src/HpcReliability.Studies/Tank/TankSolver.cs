using static HpcReliability.Studies.Numbers;

namespace HpcReliability.Studies.Tank;

/// <summary>Samples each tank of a run once.</summary>
internal sealed class TankSolver
{
    public TankSolver(StudyRun run)
    {
        Verify = Remember(((TankCase Tank, double Fillings) at) => run.Verify(at.Tank.ToModel(at.Fillings)));
        Func<(TankCase Tank, double Beta), double> byForm = Remember(((TankCase Tank, double Beta) goal) => PositiveRoot(
            fillings => (run.Form(goal.Tank.ToModel(fillings)).Beta ?? double.NaN) - goal.Beta, goal.Tank.FillingsAt(goal.Beta)));
        FillingsAt = Remember(((TankCase Tank, double Beta) goal) => StudyRun
            .AimFor(goal.Beta, aim => Beta(goal.Tank, byForm((goal.Tank, aim))))
            .Map(aim => byForm((goal.Tank, aim))));
    }

    public Func<(TankCase Tank, double Fillings), Verification> Verify { get; }

    /// <summary>The fillings after which the sampled beta has fallen to a value.</summary>
    public Func<(TankCase Tank, double Beta), Measured> FillingsAt { get; }

    public Measured Beta(TankCase tank, double fillings) =>
        double.IsNaN(fillings) ? Measured.Missing : Measured.BetaOf(Verify((tank, fillings)));
}
