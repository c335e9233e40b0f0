using HpcReliability.Compilation;
using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Numerics;
using HpcReliability.Sampling;

namespace HpcReliability.Analyses.Verifying;

/// <summary>A design point proves that g fails there, so an estimate must have looked there too.</summary>
internal static class DesignPointCheck
{
    // Probes lie this far behind a point, and scatter this much. If none fails, the region there is thin.
    private const double Depth = 0.25, Scatter = 0.05;
    private const int ProbesOfPoint = 4;

    // A failure lies at a point if it is hardly nearer than the point's plane, and this part of the way to it fails.
    private const double Slack = 0.25, PartOfWay = 0.1;
    private const int MostCandidates = 64;

    /// <summary>The nearest design point that no sampled failure confirms; null if there is none.</summary>
    /// <param name="context">The run.</param>
    /// <param name="run">The estimate's samples.</param>
    /// <param name="form">The design points.</param>
    /// <param name="known">Failures that the searches have sampled, and that the estimate is checked against.</param>
    /// <param name="negligible">A probability that would not show in the estimate.</param>
    public static DesignPoint? Unconfirmed(
        RunContext context, SamplingRun run, FormResult form, WeightedParticles known, double negligible)
    {
        CompiledModel model = run.Job.Model;
        DesignPoint[] points = [.. form.DesignPoints.Where(point => point.Beta > 0)];
        if (points.Length == 0 || context.MustStop)
        {
            return null;
        }

        PointSet noise = new NormalSource(context.Host, model.Dimension, context.Options.Seed, Streams.Probes)
            .Next(ProbesOfPoint);
        double[][] probes = [.. points.SelectMany(point => Enumerable.Range(0, ProbesOfPoint).Select(k => Vectors.Along(
            Vectors.Scaled([.. point.U], 1 + Depth / point.Beta), Scatter, noise.Point(k, 0, model.Dimension))))];
        bool[] fails = Fail(context, model, probes);
        double[] weights = new WeightedParticles(probes, [], 0, 1).RelativeWeights(run.Job.Density, 0);
        return points.Where((point, k) =>
        {
            // The samples that the estimate would put behind the point's plane, at the density of the probe.
            double tail = StandardNormal.Cdf(-point.Beta);
            int failed = Array.IndexOf(fails, true, k * ProbesOfPoint, ProbesOfPoint);
            bool isReached = failed >= 0 && (tail <= negligible || run.Sums.Samples * tail >= weights[failed]);
            return !isReached && !HasFailureAt(context, model, point, known);
        }).FirstOrDefault();
    }

    private static bool HasFailureAt(
        RunContext context, CompiledModel model, DesignPoint point, WeightedParticles known)
    {
        double[] u = [.. point.U], alpha = [.. point.Alpha];
        double[][] onTheWay = [.. known.Points.Where(failure => Vectors.Dot(failure, alpha) > point.Beta - Slack)
            .OrderBy(failure => Vectors.Distance(failure, u)).Take(MostCandidates)
            .Select(failure => Vectors.Along(Vectors.Scaled(u, 1 - PartOfWay), PartOfWay, failure))];
        return context.MustStop || Fail(context, model, onTheWay).Contains(true);
    }

    private static bool[] Fail(RunContext context, CompiledModel model, double[][] points)
    {
        context.Budget.CountCalls(points.Length);
        return Array.ConvertAll(context.Host.Evaluate(model, PointSet.Of(model.Dimension, points)), model.Fails);
    }
}
