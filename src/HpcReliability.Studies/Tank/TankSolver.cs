using static HpcReliability.Studies.Numbers;

namespace HpcReliability.Studies.Tank;

/// <summary>Samples each tank of a run once.</summary>
internal sealed class TankSolver
{
    public TankSolver(StudyRun run)
    {
        Verify = Remember(((TankCase Tank, double Fillings) at) => run.Verify(at.Tank.ToModel(at.Fillings)));
        FillingsAt = Remember(((TankCase Tank, double Beta) goal) =>
        {
            double guess = goal.Tank.FillingsAt(goal.Beta);
            Model model = goal.Tank.ToModel(double.IsNaN(guess) ? TankFindings.Fillings : guess);
            return run.SampledDesign(model, "fillings", goal.Beta);
        });
    }

    public Func<(TankCase Tank, double Fillings), Verification> Verify { get; }

    /// <summary>The fillings after which the sampled beta has fallen to a value.</summary>
    public Func<(TankCase Tank, double Beta), Measured> FillingsAt { get; }

    public Measured Beta(TankCase tank, double fillings) =>
        double.IsNaN(fillings) ? Measured.Missing : Measured.BetaOf(Verify((tank, fillings)));
}
