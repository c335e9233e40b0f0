using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Kernels;
using HpcReliability.Numerics;

namespace HpcReliability.Sampling.Lines;

/// <summary>The lines of line sampling, some thousands to a chunk.</summary>
/// <param name="job">Gives the model, seed and stream.</param>
/// <param name="directions">The alpha of each design point, nearest first.</param>
/// <param name="betas">Their distances.</param>
internal sealed class LineStage(SamplingJob job, double[][] directions, double[] betas) : Stage(
    job with { Density = new Mixture([Component.Around(directions[0], 1)], LogUnitAt(betas[0])) },
    new Chunks(LinesInChunk(job)))
{
    public const int CallsOfLine = 50;

    private const int Calls = Tally.FirstEvent, Cubes = Calls + 1;

    // So far below the target, it no longer matters whether the standard error is itself well known.
    private const double AmplyPrecise = 1.0 / 8;

    // Half of a smaller chunk gives too rough a mean to take the noise out of the feet's weights.
    private const int FewestToWiden = 64;

    private double LogUnit => Job.Density.LogUnit;

    public static StageKind Lines { get; } = new(1, Read);

    public override StageKind Kind => Lines;

    public override int Length => Cubes + 1;

    private static LineStage Read(SamplingJob job, BinaryReader reader) =>
        new(job, reader.ReadArray(reader.ReadValues<double>), reader.ReadValues<double>());

    public override void WritePlan(BinaryWriter writer)
    {
        writer.WriteArray(directions, direction => writer.WriteValues<double>(direction));
        writer.WriteValues<double>(betas);
    }

    public override long CallsIn(Sums sums) => (long)sums.Values[Calls];

    public override Estimate EstimateOf(Sums sums, IReadOnlyList<Sums> history) =>
        Estimates.Of(sums, LogUnit, history, Method.Line);

    public override Sums[] Sum(RunContext context, Chunk[] batch, double expected) =>
        EachOnItsOwn(context, batch, SumLines);

    /// <summary>Lines lie near their mean, so raw powers would hide that a few make all the scatter.</summary>
    public override Stop? Judge(StopRule rule, Sums sums)
    {
        bool mayGoOn = !Model.IsBlackBox && sums.Samples < rule.Limit && sums.Cov > AmplyPrecise * rule.TargetCov;
        return mayGoOn && LinesBehindVariance(sums) < StopRule.FewestBehindVariance ? null : rule.Judge(sums);
    }

    private static double LinesBehindVariance(Sums sums)
    {
        double mean = sums.Weights / sums.Samples, squares = sums.Squares - mean * sums.Weights;
        double fourthPowers = sums.Values[Tally.FourthPowers]
            - mean * (4 * sums.Values[Cubes] - mean * (6 * sums.Squares - 3 * mean * sums.Weights));
        return fourthPowers > 0 ? squares * squares / fourthPowers : sums.Samples;
    }

    private static int LinesInChunk(SamplingJob job) =>
        job.Model.IsBlackBox ? 128 : job.Model.Dimension > 200 ? 1024 : 4096;

    private static double LogUnitAt(double beta) =>
        Math.Max(StandardNormal.LogCdf(-beta), Math.Log(Estimates.SmallestPf));

    private static Sums SumsOf(Line[] lines, long calls)
    {
        double[] sums = new double[Cubes + 1];
        sums[Calls] = calls;

        // The feet's weights are a control variate, so that lines which agree, as on a plane, still give no scatter.
        // Each half of the lines takes its coefficient from the other, which keeps the sum unbiased.
        int half = lines.Length / 2;
        (double first, double second) = (MeanOf(lines.AsSpan(..half)), MeanOf(lines.AsSpan(half..)));
        foreach ((int i, Line line) in lines.Index())
        {
            double value =
                line.FootWeight * line.Weight * line.Failing + (1 - line.FootWeight) * (i < half ? second : first);
            sums[Tally.Failures] += line.Failing > 0 ? 1 : 0;
            sums[Tally.Weights] += value;
            sums[Tally.Squares] += value * value;
            sums[Cubes] += value * value * value;
            sums[Tally.FourthPowers] += value * value * value * value;
            sums[Tally.Undefined] += line.Undefined > 0 ? 1 : 0;
            sums[Tally.UndefinedWeights] += line.FootWeight * line.Weight * line.Undefined;
        }

        return new Sums(lines.Length, sums);
    }

    private static double MeanOf(ReadOnlySpan<Line> lines)
    {
        double total = 0, weights = 0;
        foreach (Line line in lines)
        {
            (total, weights) = (total + line.FootWeight * line.Weight * line.Failing, weights + line.FootWeight);
        }

        return weights > 0 ? total / weights : 0;
    }

    private Sums SumLines(IHostBackend host, IBackend backend, Chunk chunk)
    {
        var normals = new NormalSource(host, Model.Dimension + 2, Job.Seed, Job.Stream);
        int size = LinesInChunk(Job);
        normals.Position = chunk.First / size * Chunk.Aligned(size);
        Line[] lines = Draw(normals.Next(chunk.Count));
        var scan = new LineScan(backend, Model, betas[0], LogUnit);
        scan.Integrate(lines);
        return SumsOf(lines, scan.Calls);
    }

    private Line[] Draw(PointSet points)
    {
        int dimension = Model.Dimension;
        double[] reached = new double[betas.Length + 1];
        for (int k = 0; k < betas.Length; k++)
        {
            double logMass = StandardNormal.LogCdf(-Math.Abs(betas[k])) - StandardNormal.LogCdf(-Math.Abs(betas[0]));
            reached[k + 1] = reached[k] + Math.Exp(logMass) + 0.2 / betas.Length;
        }

        Feet[] feet = Array.ConvertAll(directions, direction => new Feet(direction, betas[0]));
        var lines = new Line[points.Count];
        for (int i = 0; i < lines.Length; i++)
        {
            int found = Array.BinarySearch(reached, StandardNormal.Cdf(points.Coordinate(dimension)[i]) * reached[^1]);
            int k = Math.Clamp(found < 0 ? ~found - 1 : found, 0, betas.Length - 1);
            double[] foot = points.Point(i, 0, dimension);
            feet[k].Project(foot);
            double weight = lines.Length < FewestToWiden
                ? 1
                : feet[k].Widen(foot, StandardNormal.Cdf(points.Coordinate(dimension + 1)[i]));
            lines[i] = new Line(foot, directions[k], OwnFrom(foot, k), reached[^1] / (reached[k + 1] - reached[k]))
            {
                FootWeight = weight,
            };
        }

        return lines;
    }

    /// <summary>From here on, the line's points project further on its own direction than on any other.</summary>
    private double OwnFrom(double[] foot, int own)
    {
        double from = double.NegativeInfinity;
        for (int k = 0; k < directions.Length; k++)
        {
            double apart = 1 - Vectors.Dot(directions[k], directions[own]);
            if (k != own && apart > 1e-12)
            {
                from = Math.Max(from, Vectors.Dot(directions[k], foot) / apart);
            }
            else if (k < own)
            {
                // Of two equal directions, the first answers for both.
                return double.PositiveInfinity;
            }
        }

        return from;
    }
}
