using HpcReliability.Numerics;

namespace HpcReliability.Analyses.Costly;

/// <summary>
/// Looks for ways to fail of which g gives no hint where the surrogate was learnt. Seen from far out, a half-space
/// fills much of the sky, so a few dozen calls find it. Only what they lead to is learnt: far values would spoil the
/// surrogate where it matters.
/// </summary>
internal sealed class FarProbes(TrueModel truth, Surrogate surrogate, Draws draws)
{
    // A half-space matters if it holds a tenth of Pf, which is when beta squared is larger by at most this.
    private const double Mattering = 4.6;

    // At the root of the dimension over this, times its distance, a half-space holds 8% of the directions.
    // In few dimensions a little beyond it is enough, and no single coordinate goes further than that.
    private const double CapQuantile = 1.4, Beyond = 1.15;

    private const int CandidatesPerProbe = 16, MostChases = 5, Halvings = 3, MostSteps = 4;

    // In standard deviations: the step of a difference, a move that ends a chase, and what is learnt beyond the reach.
    private const double Step = 0.2, Settled = 0.4, Verge = 1;

    // Each step of a chase goes this much beyond the plane, so that it ends in a failure.
    private const double Overshoot = 1.08;

    /// <summary>With 8% for each, 40 miss a half-space once in 28 times.</summary>
    public int Count => surrogate.Directions.Count switch { 0 => 0, 1 => 2, 2 => 16, _ => 40 };

    /// <summary>The probes that failed where the surrogate was safe.</summary>
    public List<Observation> Surprises { get; } = [];

    /// <summary>Whether the surrogate learnt anything.</summary>
    /// <param name="beta">The reliability index so far.</param>
    /// <param name="failure">A typical one. What the solver does not see, such as a strength, is taken from it.</param>
    public bool Run(double beta, double[] failure)
    {
        double reach = Math.Sqrt(beta * beta + Mattering);
        int before = surrogate.Known.Count;
        foreach (Observation probe in truth.At(Spread(reach, failure)).Where(IsSurprise))
        {
            Surprises.Add(probe);
            surrogate.Learn(Surprises.Count <= MostChases ? Chase(probe, reach) : [probe]);
        }

        return surrogate.Known.Count > before;
    }

    private bool IsSurprise(Observation call) => truth.IsBad(call) && !surrogate.Fails(call.U);

    // Where the surrogate is safe, each as far as can be from those before it.
    private List<double[]> Spread(double reach, double[] failure)
    {
        if (Count == 0)
        {
            return [];
        }

        double radius = reach * Math.Max(Beyond, Math.Sqrt(surrogate.Directions.Count) / CapQuantile);
        double[] weak = Vectors.Scatter(Vectors.Gather(failure, surrogate.Free), surrogate.Free, truth.Dimension);
        double[][] all = Array.ConvertAll(
            draws.OnSphere(surrogate.Directions, CandidatesPerProbe * Count, radius),
            u => Vectors.Along(weak, 1, Array.ConvertAll(u, x => Math.Clamp(x, -Beyond * reach, Beyond * reach))));
        double[] margins = surrogate.Margins(all);
        double[] gaps = Array.ConvertAll(margins, margin => margin > 0 ? double.MaxValue : 0);
        List<double[]> chosen = [];
        while (chosen.Count < Count && gaps.Max() is > Settled and var widest)
        {
            chosen.Add(all[Array.IndexOf(gaps, widest)]);
            gaps = [.. gaps.Select((gap, p) => Math.Min(gap, Vectors.Distance(all[p], chosen[^1])))];
        }

        return chosen;
    }

    // Goes back to the surface along the ray, and then by HL-RF steps towards that surface's design point.
    private List<Observation> Chase(Observation probe, double reach)
    {
        List<Observation> seen = [probe];
        (Observation here, double[] safe) = (probe, new double[truth.Dimension]);
        for (int halving = 0; halving < Halvings; halving++)
        {
            if (truth.At([Vectors.Scaled(Vectors.Along(safe, 1, here.U), 0.5)]) is [var middle])
            {
                seen.Add(middle);
                (here, safe) = truth.IsBad(middle) ? (middle, safe) : (here, middle.U);
            }
        }

        // Steps that the solver does not see cost no call.
        List<double[]> axes =
            [.. surrogate.Directions, .. surrogate.Free.Select(k => Vectors.Scatter([1], [k], truth.Dimension))];
        for (int step = 0; step < MostSteps && double.IsFinite(here.G); step++)
        {
            List<Observation> around = truth.At(axes.Select(axis => Vectors.Along(here.U, Step, axis)));
            seen.AddRange(around.Take(surrogate.Directions.Count));
            var downhill = new double[truth.Dimension];
            foreach ((Observation call, double[] axis) in around.Zip(axes))
            {
                Vectors.AddScaled(downhill, (here.G - call.G) / Step, axis);
            }

            double slope = Vectors.Normalize(downhill);
            if (around.Count < axes.Count || !double.IsNormal(slope))
            {
                // Nothing says where the region leads, so the surrogate must find that out.
                return seen;
            }

            double distance = Vectors.Dot(downhill, here.U) + here.G / slope;
            double[] next = Vectors.Scaled(downhill, Overshoot * Math.Min(Math.Abs(distance), Vectors.Norm(here.U)));
            bool isSettled = Vectors.Distance(next, here.U) < Settled + (Overshoot - 1) * distance;
            if (surrogate.Fails(next) || truth.At([next]) is not [var there])
            {
                break;
            }

            seen.Add(here = there);
            if (isSettled)
            {
                break;
            }
        }

        return seen.FindAll(call => Vectors.Norm(call.U) <= reach + Verge);
    }
}
