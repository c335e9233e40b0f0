using HpcReliability.Compilation;
using HpcReliability.Numerics;

namespace HpcReliability.Analyses.Systems.Ordering;

/// <summary>A mode at u = t * load + v * resistance + w * second resistance, with t, v and w standard normal.</summary>
/// <param name="tape">The mode's g.</param>
/// <param name="load">The direction of the load among the tape's inputs.</param>
/// <param name="resistances">Up to two directions that no other mode depends on.</param>
/// <param name="undefined">What NaN means. If the model does not say, it is left out of Pf, as in sampling.</param>
internal sealed class LoadedMode(Tape tape, double[] load, double[][] resistances, UndefinedSamples undefined)
{
    // Of the coarser rule. The one that is kept is far closer, so the integral over the load sees a smooth function.
    private const double InnerTolerance = 1e-7;

    // In operations: what the search for roots adds to an evaluation of g.
    private const int CostOfSearch = 10;

    private readonly double[] point = new double[load.Length];

    /// <summary>Evaluations of g so far.</summary>
    public long Calls { get; private set; }

    /// <summary>The operations in one evaluation of g, with an allowance for the search around it.</summary>
    public int Cost => tape.Length + CostOfSearch;

    /// <summary>G(t): the probability that the mode fails under the load t.</summary>
    public double FailsUnder(double t) => resistances.Length switch
    {
        0 => G(t, 0, 0) <= 0 ? 1 : 0,
        1 => FailingMass.Of(v => G(t, v, 0)),
        _ => Math.Min(1, OverSecondResistance(t)),
    };

    private double OverSecondResistance(double t) =>
        new NormalQuadrature(w => [FailingMass.Of(v => G(t, v, w))], InnerTolerance, mayJump: true).Probabilities()[0];

    private double G(double t, double v, double w)
    {
        Array.Clear(point);
        Vectors.AddScaled(point, t, load);
        for (int k = 0; k < resistances.Length; k++)
        {
            Vectors.AddScaled(point, k == 0 ? v : w, resistances[k]);
        }

        Calls++;
        tape.Evaluate(point);
        double g = tape.Output(0);
        return !double.IsNaN(g) ? g
            : undefined == UndefinedSamples.Fails ? double.NegativeInfinity
            : double.PositiveInfinity;
    }
}
