using HpcReliability.Approximations.Kriging;
using HpcReliability.Compilation;
using HpcReliability.Jobs;
using HpcReliability.Numerics;

namespace HpcReliability.Analyses.Costly;

/// <summary>What the calls so far say about one output of a solver: its value, and whether it has one.</summary>
internal sealed class OutputSurrogate(TrueModel truth, int index)
{
    // The margin at a call, as to whether the output is defined. It falls to zero halfway to a call of the other kind.
    private const double MarginOfNeighbour = 8;

    private const int FirstSteps = 30, LaterSteps = 10;

    // The covariance is chosen anew when the calls have grown by this factor.
    private const double GrowthBetweenFits = 1.15;

    private double[][] defined = [], undefined = [];
    private KrigingModel? kriging;
    private int fitted;

    public Features Features { get; } = new(truth, truth.Outputs[index]);

    /// <summary>The operations in one prediction, roughly.</summary>
    public double Cost => defined.Length * (defined.Length + 8.0 * Features.Count + 100);

    /// <param name="calls">All so far.</param>
    /// <param name="critical">The value at which a limit state typically fails.</param>
    public void Fit(List<Observation> calls, double critical)
    {
        Features.Fit(calls.Select(call => call.U));
        List<(double[] Place, double Value)> distinct = [];
        foreach (Observation call in calls)
        {
            double[] place = Features.At(call.U);
            if (place.All(double.IsFinite) && !distinct.Exists(old => old.Place.AsSpan().SequenceEqual(place)))
            {
                distinct.Add((place, call.Outputs[index]));
            }
        }

        undefined = [.. distinct.Where(call => double.IsNaN(call.Value)).Select(call => call.Place)];
        distinct.RemoveAll(call => double.IsNaN(call.Value));
        defined = [.. distinct.Select(call => call.Place)];
        if (defined.Length > 0)
        {
            int steps = kriging is null ? FirstSteps : defined.Length >= GrowthBetweenFits * fitted ? LaterSteps : 0;
            fitted = steps > 0 ? defined.Length : fitted;
            kriging = new KrigingFit(defined, [.. distinct.Select(call => call.Value)], critical)
                .From(kriging?.Covariance ?? Covariance.First(Features.Count), steps, () => truth.IsStopped);
        }
    }

    public Forecast At(PointSet points)
    {
        PointSet places = Features.At(points);
        double[] unknown = [.. Enumerable.Repeat(double.NaN, points.Count)];
        (double[] means, double[] deviations) = kriging?.Predict(places) ?? (unknown, unknown);
        IEnumerable<double> margins =
            Enumerable.Range(0, points.Count).Select(p => MarginOfDefined(places.Point(p, 0, places.Dimension)));
        return new Forecast(kriging?.Warp ?? default, means, deviations, undefined is [] ? null : [.. margins]);
    }

    /// <summary>The median as a formula, given what each node of the model's graph has become.</summary>
    public Node AsFormula(Func<int, Node> copy) => kriging?.AsFormula(Features.At(copy)) ?? double.NaN;

    // Kriging needs numbers, so where there are none is guessed from the nearest call of each kind.
    private double MarginOfDefined(double[] place)
    {
        double toDefined = Nearest(defined), toUndefined = Nearest(undefined);
        return toDefined == toUndefined ? 0 : MarginOfNeighbour * Math.Log(toUndefined / toDefined);

        double Nearest(double[][] calls)
        {
            double nearest = double.PositiveInfinity;
            foreach (double[] call in calls)
            {
                nearest = Math.Min(nearest, Vectors.Distance(call, place));
            }

            return nearest;
        }
    }
}
