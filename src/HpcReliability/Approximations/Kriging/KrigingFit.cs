using HpcReliability.Numerics;

namespace HpcReliability.Approximations.Kriging;

/// <summary>Chooses the covariance and the warps under which some values are most likely.</summary>
internal sealed class KrigingFit
{
    // In logarithms. Without the pull towards their mean, a few points would declare most coordinates idle.
    private const double SpreadOfLengths = 1.2;

    // The steps of Rprop (Riedmiller and Braun, 1993). It needs only the signs of the slopes, and so is not upset by
    // the rounding in a nearly singular matrix, as a line search is.
    private const double FirstStep = 0.25, LongestStep = 1.5, Growth = 1.4, Shrinking = 0.5;

    private readonly double[][] points;
    private readonly List<(Warp Warp, double[] Values, double LogSlopes)>[] warped;

    /// <param name="points">Where the values are known.</param>
    /// <param name="outputs">The values of each, without NaN, and the value near which its model must be best.</param>
    public KrigingFit(double[][] points, IEnumerable<(double[] Values, double Critical)> outputs) =>
        (this.points, warped) = (points, [.. outputs.Select(output => Warped(output.Values, output.Critical))]);

    /// <summary>The best model on the way from a covariance, after so many steps.</summary>
    public KrigingModel From(Covariance covariance, int steps, Func<bool> mustStop)
    {
        (KrigingModel model, double least) = At(covariance);
        KrigingModel best = model;
        double[] lengths = [.. covariance.Parameters.Select(_ => FirstStep)], before = new double[lengths.Length];
        for (int step = 0; step < steps && !mustStop(); step++)
        {
            double[] slopes = Slopes(model), next = [.. model.Covariance.Parameters];
            for (int k = 0; k < next.Length; k++)
            {
                double turn = slopes[k] * before[k];
                lengths[k] = Math.Min(lengths[k] * (turn > 0 ? Growth : turn < 0 ? Shrinking : 1), LongestStep);
                before[k] = turn < 0 || double.IsNaN(slopes[k]) ? 0 : slopes[k];
                next[k] -= Math.Sign(before[k]) * lengths[k];
            }

            (model, double cost) = At(new Covariance(next));
            (best, least) = cost < least ? (model, cost) : (best, least);
        }

        return best;
    }

    // The cost is minus the logarithm of the posterior density, with the variance at its most likely value.
    private (KrigingModel Model, double Cost) At(Covariance covariance)
    {
        Cholesky? factor;
        while ((factor = covariance.Factor(points)) is null)
        {
            covariance = covariance.Noisier();
        }

        var responses = new Response[warped.Length];
        double cost = Enumerable.Range(0, points.Length).Sum(i => Math.Log(factor.Row(i)[i]))
            + Deviations(covariance).Sum(deviation => deviation * deviation) / 2;
        for (int r = 0; r < responses.Length; r++)
        {
            var best = warped[r].Select(each => (each.Warp, each.Values, Cost: CostOf(each.Values) - each.LogSlopes))
                .MinBy(each => each.Cost);

            // The outputs of one solver are far from independent, so together they count as one.
            (responses[r], cost) = (new Response(best.Warp, best.Values, factor), cost + best.Cost / responses.Length);
        }

        return (new KrigingModel(points, covariance, factor, responses), cost);

        double CostOf(double[] values)
        {
            double[] whitened = [.. values];
            factor.SolveLower(whitened);
            return points.Length * Math.Log(Math.Max(Vectors.Norm(whitened), 1e-100));
        }
    }

    // An infinite value is taken to be as far from the critical one as any other.
    private static List<(Warp, double[], double)> Warped(double[] values, double critical)
    {
        double widest = values.Where(double.IsFinite).Select(value => Math.Abs(value - critical))
            .DefaultIfEmpty(1 + Math.Abs(critical)).Max();
        double[] finite = Array.ConvertAll(values, y => double.IsFinite(y) ? y : critical + Math.Sign(y) * widest);
        return Warp.For(finite, critical)
            .ConvertAll(warp => (warp, Array.ConvertAll(finite, warp.Of), finite.Sum(warp.LogSlope)));
    }

    private static double[] Deviations(Covariance covariance)
    {
        double[] logs = covariance.Parameters[..^2];
        double mean = logs.Sum() / Math.Max(logs.Length, 1);
        return Array.ConvertAll(logs, log => (log - mean) / SpreadOfLengths);
    }

    // Half the trace of (inverse - weights weights' / variance) times the matrix's derivative.
    private double[] Slopes(KrigingModel model)
    {
        Covariance covariance = model.Covariance;
        double[][] columns = model.Factor.InverseColumns();
        double[] slopes = new double[covariance.Parameters.Length], rates = covariance.Rates;
        double[][] weights = [.. points.Select((_, i) => Array.ConvertAll(
            model.Responses, each => each.Weights[i] / Math.Sqrt(each.Variance * model.Responses.Length)))];
        for (int i = 0; i < points.Length; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double entry = Vectors.Dot(columns[i].AsSpan(i), columns[j].AsSpan(i))
                    - Vectors.Dot(weights[i], weights[j]);
                (double[] a, double[] b) = (points[i], points[j]);
                slopes[^2] += (i == j ? entry / 2 : entry) * covariance.OfPlane(a, b);
                slopes[^1] += i == j ? entry / 2 * covariance.Noise : 0;
                double distance = covariance.ScaledDistance(a, b);
                double common = entry * (1 + distance) * Math.Exp(-distance) / 3;
                for (int k = 0; k < a.Length; k++)
                {
                    double step = (a[k] - b[k]) * rates[k];
                    slopes[k] += common * step * step;
                }
            }
        }

        Vectors.AddScaled(slopes.AsSpan(0, rates.Length), 1 / SpreadOfLengths, Deviations(covariance));
        return slopes;
    }
}
