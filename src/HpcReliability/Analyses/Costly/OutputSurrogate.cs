using HpcReliability.Approximations.Kriging;
using HpcReliability.Compilation;
using HpcReliability.Jobs;
using HpcReliability.Numerics;

namespace HpcReliability.Analyses.Costly;

/// <summary>What the calls so far say about some outputs: their values, and where they have none.</summary>
/// <param name="truth">The model.</param>
/// <param name="indices">The places among its outputs of those that share one kriging.</param>
internal sealed class OutputSurrogate(TrueModel truth, int[] indices)
{
    // The margin at a call, as to whether the output is defined. It falls to zero halfway to a call of the other kind.
    private const double MarginOfNeighbour = 8;

    private const int FirstSteps = 30, LaterSteps = 10;

    // The covariance is chosen anew when the calls have grown by this factor.
    private const double GrowthBetweenFits = 1.15;

    private double[][] defined = [], undefined = [];
    private KrigingModel? kriging;
    private int fitted;

    public Features Features { get; } = new(truth, truth.Outputs[indices[0]]);

    public int[] Indices => indices;

    /// <summary>The operations in one prediction, roughly.</summary>
    public double Cost =>
        defined.Length * (defined.Length + 8.0 * Features.Count + 100) + 2000.0 * indices.Length;

    /// <param name="calls">All so far.</param>
    /// <param name="critical">For each of all outputs, the value at which a limit state typically fails.</param>
    public void Fit(List<Observation> calls, double[] critical)
    {
        Features.Fit(calls.Select(call => call.U));
        List<(double[] Place, double[] Values)> distinct = [];
        foreach (Observation call in calls)
        {
            double[] place = Features.At(call.U);
            if (place.All(double.IsFinite) && !distinct.Exists(old => old.Place.AsSpan().SequenceEqual(place)))
            {
                distinct.Add((place, Vectors.Gather(call.Outputs, indices)));
            }
        }

        undefined = [.. distinct.Where(call => call.Values.Any(double.IsNaN)).Select(call => call.Place)];
        distinct.RemoveAll(call => call.Values.Any(double.IsNaN));
        defined = [.. distinct.Select(call => call.Place)];
        if (defined.Length > 0)
        {
            int steps = kriging is null ? FirstSteps : defined.Length >= GrowthBetweenFits * fitted ? LaterSteps : 0;
            fitted = steps > 0 ? defined.Length : fitted;
            var outputs = indices.Select((k, r) => (distinct.Select(call => call.Values[r]).ToArray(), critical[k]));
            kriging = new KrigingFit(defined, outputs)
                .From(kriging?.Covariance ?? Covariance.First(Features.Count), steps, () => truth.IsStopped);
        }
    }

    public IEnumerable<Forecast> At(PointSet points)
    {
        PointSet places = Features.At(points);
        double[]? margins = undefined is [] ? null : [.. Enumerable.Range(0, points.Count)
            .Select(p => MarginOfDefined(places.Point(p, 0, places.Dimension)))];
        if (kriging is null)
        {
            double[] unknown = [.. Enumerable.Repeat(double.NaN, points.Count)];
            return indices.Select(_ => new Forecast(default, unknown, unknown, margins));
        }

        (PointSet means, double[] deviations) = kriging.Predict(places);
        return kriging.Responses.Select((response, r) => new Forecast(
            response.Warp, [.. means.Coordinate(r)], Vectors.Scaled(deviations, Math.Sqrt(response.Variance)),
            margins));
    }

    /// <summary>The medians as formulas, given what each node of the model's graph has become.</summary>
    public Node[] AsFormulas(Func<int, Node> copy) =>
        kriging?.AsFormulas(Features.At(copy)) ?? Array.ConvertAll(indices, _ => (Node)double.NaN);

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
