using HpcReliability.Compilation;
using HpcReliability.Distributions;
using HpcReliability.Kernels;
using HpcReliability.LinearAlgebra;
using HpcReliability.Results;

namespace HpcReliability.Sampling.Methods;

/// <summary>
/// Line sampling (Koutsourelakis, Pradlwarter and Schueller, 2004): each sample is a whole line parallel to a design
/// point's direction, along which the probability of failure is integrated exactly. With several design points, each
/// direction answers for the part of space that lies nearer to it than to any other.
/// </summary>
internal static class LineSampling
{
    // On a plane all lines agree, and only the tolerance of the roots is left.
    private const double SmallestCov = 1e-6;

    public static Estimate Run(RunContext context, CompiledModel model, FormResult form, Findings findings)
    {
        if (form.Beta is not { } beta)
        {
            return new Estimate { Method = Method.Line };
        }

        StopRule rule = StopRule.Of(context.Options, model);
        var scan = new LineScan(context, model, form, Math.Max(StandardNormal.LogCdf(-beta), Math.Log(Estimates.SmallestPf)));

        // The limit bounds the work, and a line costs dozens of calls.
        rule = rule with { Limit = context.Options is { Samples: null, MaxSamples: null } ? rule.Limit / 50 : rule.Limit };
        var normals = new NormalSource(context.Simd, model.Dimension + 1, context.Options.Seed, Streams.Lines);
        var job = new SamplingJob(model, new Mixture([Component.Around(form.DesignPoints[0].U, 1)], scan.LogUnit), context.Options.Seed, Streams.Lines);
        List<Sums> history = [];
        var total = Sums.Empty(job);
        Stop? stop = null;
        while (stop is null && !context.MustStop)
        {
            int count = (int)Math.Min(model.IsBlackBox ? 128 : model.Dimension > 200 ? 1024 : 4096, rule.Limit - total.Samples);
            total = total.Plus(SumsOf(Draw(scan, normals.Next(count), form), count));
            stop = rule.Judge(total);
            if (history.Count == 0 || total.Samples >= 1.25 * history[^1].Samples)
            {
                history.Add(total);
            }
        }

        Estimate estimate = Estimates.Of(total, scan.LogUnit, history, Method.Line);
        estimate = estimate is { Pf: { } pf, Cov: < SmallestCov } ? Estimates.With(estimate, pf, SmallestCov, Estimates.Z95) : estimate;
        SamplingFindings.Report(findings, context, new SamplingRun(job, total, stop ?? Stop.CutShort, history), estimate);
        return estimate;
    }

    private static Line[] Draw(LineScan scan, PointSet normals, FormResult form)
    {
        IReadOnlyList<DesignPoint> points = form.DesignPoints;
        int dimension = points[0].U.Count;
        double[][] directions = new double[points.Count][];
        double[] reached = new double[points.Count + 1];
        for (int k = 0; k < points.Count; k++)
        {
            directions[k] = [.. points[k].Alpha];
            double mass = Math.Exp(StandardNormal.LogCdf(-Math.Abs(points[k].Beta)) - StandardNormal.LogCdf(-Math.Abs(points[0].Beta)));
            reached[k + 1] = reached[k] + mass + 0.2 / points.Count;
        }

        var lines = new Line[normals.Count];
        for (int i = 0; i < lines.Length; i++)
        {
            int found = Array.BinarySearch(reached, StandardNormal.Cdf(normals.Coordinate(dimension)[i]) * reached[^1]);
            int k = Math.Clamp(found < 0 ? ~found - 1 : found, 0, points.Count - 1);
            double[] foot = normals.Point(i, 0, dimension);
            Vectors.AddScaled(foot, -Vectors.Dot(foot, directions[k]), directions[k]);
            lines[i] = new Line(foot, directions[k], OwnFrom(foot, directions, k), reached[^1] / (reached[k + 1] - reached[k]));
        }

        scan.Integrate(lines);
        return lines;
    }

    /// <summary>From here on, the line's points project further on its own direction than on any other.</summary>
    private static double OwnFrom(double[] foot, double[][] directions, int own)
    {
        double from = double.NegativeInfinity;
        for (int k = 0; k < directions.Length; k++)
        {
            double apart = 1 - Vectors.Dot(directions[k], directions[own]);
            from = k == own ? from : Math.Max(from, apart > 1e-12 ? Vectors.Dot(directions[k], foot) / apart : k < own ? double.PositiveInfinity : from);
        }

        return from;
    }

    private static Sums SumsOf(Line[] lines, int count)
    {
        double[] sums = new double[Tally.FirstEvent];
        foreach (Line line in lines)
        {
            double value = line.Weight * line.Failing;
            sums[Tally.Failures] += value > 0 ? 1 : 0;
            sums[Tally.Weights] += value;
            sums[Tally.Squares] += value * value;
            sums[Tally.FourthPowers] += value * value * value * value;
            sums[Tally.Undefined] += line.Undefined > 0 ? 1 : 0;
            sums[Tally.UndefinedWeights] += line.Weight * line.Undefined;
        }

        return new Sums(count, sums);
    }
}
