using HpcReliability.Kernels;

namespace HpcReliability.Jobs;

/// <summary>
/// Draws and sums a job whose density has a <see cref="HostComponent"/>. The back end gives normal numbers and
/// evaluates g, and only the samples that count for something are weighed. Not for use by several threads.
/// </summary>
internal sealed class HostSampler
{
    private readonly SamplingJob job;
    private readonly NormalSource normals;
    private readonly Func<PointSet, PointSet> evaluate;

    /// <param name="job">What to sample.</param>
    /// <param name="host">Gives the normal numbers.</param>
    /// <param name="evaluate">The system's g, then the job's events, then any further nodes.</param>
    public HostSampler(SamplingJob job, IHostBackend host, Func<PointSet, PointSet> evaluate) =>
        (this.job, this.evaluate, normals) =
            (job, evaluate, new NormalSource(host, job.Model.Dimension, job.Seed, job.Stream));

    /// <summary>As <see cref="IHostBackend.Drawing"/>. A sample that is safe in every way has weight 0.</summary>
    public PointSet Draw(long first, int count)
    {
        (PointSet u, PointSet nodes, double[] weights) = Sample(first, count);
        int dimension = job.Model.Dimension;
        var all = new PointSet(dimension + 1 + nodes.Dimension, count);
        u.Values.AsSpan(0, dimension * count).CopyTo(all.Values);
        weights.CopyTo(all.Coordinate(dimension));
        nodes.Values.CopyTo(all.Values, (dimension + 1) * count);
        return all;
    }

    /// <summary>Null if the run must stop first.</summary>
    public Sums? Sum(Chunk chunk, Func<bool> mustStop)
    {
        double[] sums = new double[Sums.Length(job)];
        for (long first = chunk.First; first < chunk.End; first += Chunk.Alignment)
        {
            if (mustStop())
            {
                return null;
            }

            (_, PointSet nodes, double[] weights) = Sample(first, (int)Math.Min(Chunk.Alignment, chunk.End - first));
            for (int point = 0; point < weights.Length; point++)
            {
                double g = nodes.Values[point], weight = job.Model.Fails(g) ? weights[point] : 0;
                sums[Tally.Failures] += job.Model.Fails(g) ? 1 : 0;
                sums[Tally.Weights] += weight;
                sums[Tally.Squares] += weight * weight;
                sums[Tally.FourthPowers] += weight * weight * (weight * weight);
                sums[Tally.Undefined] += double.IsNaN(g) ? 1 : 0;
                sums[Tally.UndefinedWeights] += double.IsNaN(g) ? weights[point] : 0;
            }

            for (int k = 0; k < job.Events.Length; k++)
            {
                ReadOnlySpan<double> values = nodes.Coordinate(k + 1);
                for (int point = 0; point < weights.Length; point++)
                {
                    double weight = job.Model.Fails(values[point]) ? weights[point] : 0;
                    sums[Tally.FirstEvent + 2 * k] += weight;
                    sums[Tally.FirstEvent + 2 * k + 1] += weight * weight;
                }
            }
        }

        return new Sums(chunk.Count, sums);
    }

    private (PointSet U, PointSet Nodes, double[] Weights) Sample(long first, int count)
    {
        normals.Position = first;
        PointSet u = normals.Next(count);
        HostDensity.Place(job.Density, u, first, new RandomBits(job.Seed, job.Stream));
        PointSet nodes = evaluate(u);
        List<int> wanted = new(count);
        for (int point = 0; point < count; point++)
        {
            bool isSafe = true;
            for (int k = 0; k <= job.Events.Length && isSafe; k++)
            {
                isSafe = nodes.Values[k * count + point] > 0;
            }

            if (!isSafe)
            {
                wanted.Add(point);
            }
        }

        double[] logs = HostDensity.LogWeights(job.Density, u, wanted.ToArray()), weights = new double[count];
        for (int k = 0; k < logs.Length; k++)
        {
            weights[wanted[k]] = Math.Exp(logs[k]);
        }

        return (u, nodes, weights);
    }
}
