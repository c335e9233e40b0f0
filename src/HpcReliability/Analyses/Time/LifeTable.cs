using HpcReliability.Execution;

namespace HpcReliability.Analyses.Time;

/// <summary>
/// Shares a verified Pf out among the steps, in proportion to their first failures. So the curve never falls, ends on
/// that Pf, and is conditional if that is. Intervals follow from the delta method, with all estimates independent.
/// </summary>
internal sealed class LifeTable
{
    private readonly Estimate whole;
    private readonly StepMass[] before, after, own;
    private readonly double pf;

    /// <param name="whole">Pf over the whole life, with a value.</param>
    /// <param name="masses">Of each step, in any unit. Not all are 0.</param>
    public LifeTable(Estimate whole, StepMass[] masses)
    {
        (this.whole, pf) = (whole, whole.Pf!.Value);
        double total = masses.Sum(mass => mass.Value);
        own = Array.ConvertAll(masses, m => new StepMass(m.Value / total, m.Error / total, m.Unseen / total));
        before = Running(own);
        after = [.. Running([.. own.AsEnumerable().Reverse()]).AsEnumerable().Reverse()];
    }

    public StepProbability Cumulative(int step)
    {
        (StepMass early, StepMass late) = (Sum(before[step], own[step]), after[step]);
        if (step == own.Length - 1)
        {
            return new StepProbability { Pf = pf, Ci95 = whole.Ci95 };
        }

        double error = double.Hypot(late.Value * early.Error / early.Value, late.Error);
        return Of(pf * Math.Min(early.Value, 1), 1, error, pf * early.Unseen, late.Unseen);
    }

    public StepProbability Annual(int step)
    {
        // Summed from the end, survival keeps its digits where nearly all has failed.
        (StepMass early, StepMass now, StepMass late) = (before[step], own[step], after[step]);
        double survival = 1 - pf + pf * (now.Value + late.Value);
        if (!(survival > 0))
        {
            return new StepProbability();
        }

        double error = double.Hypot(
            now.Error * (1 / now.Value - 1 / survival), double.Hypot((1 - pf) * early.Error, late.Error) / survival);
        return Of(Math.Min(pf * now.Value / survival, 1), 1 / survival, error,
            pf * now.Unseen / survival, late.Unseen / survival);
    }

    /// <summary>
    /// The sum of all earlier ones. Steps that were sampled together share one allowance for the unseen.
    /// </summary>
    private static StepMass[] Running(StepMass[] masses)
    {
        var sums = new StepMass[masses.Length];
        for (int t = 1; t < masses.Length; t++)
        {
            bool repeats = t > 1 && masses[t - 1].Unseen == masses[t - 2].Unseen;
            sums[t] = Sum(sums[t - 1], repeats ? masses[t - 1] with { Unseen = 0 } : masses[t - 1]);
        }

        return sums;
    }

    private static StepMass Sum(StepMass a, StepMass b) =>
        new(a.Value + b.Value, double.Hypot(a.Error, b.Error), a.Unseen + b.Unseen);

    /// <param name="value">The estimate.</param>
    /// <param name="power">The derivative of its logarithm by that of the whole Pf.</param>
    /// <param name="error">Its relative standard error from the steps.</param>
    /// <param name="above">What unseen failures could add to it.</param>
    /// <param name="below">The share by which they could lower it.</param>
    private StepProbability Of(double value, double power, double error, double above, double below)
    {
        if (value == 0)
        {
            return new StepProbability { Pf = above == 0 ? 0 : null, Ci95 = new(0, Math.Min(above, 1)) };
        }

        double down = double.Hypot(power * Math.Log(pf / whole.Ci95.Lower), Estimates.Z95 * error);
        double up = double.Hypot(power * Math.Log(whole.Ci95.Upper / pf), Estimates.Z95 * error);
        return new StepProbability
        {
            Pf = value,
            Ci95 = new(value * Math.Exp(-down) / (1 + below), Math.Min(value * Math.Exp(up) + above, 1)),
        };
    }
}
