using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Kernels;

namespace HpcReliability.Sampling.MarkovChains;

/// <summary>
/// The independent runs of subset simulation. Each is a chunk of one sample, whose weight is its estimate.
/// </summary>
/// <param name="job">Gives the model, the seed, and the pilot's stream, which those of the runs follow.</param>
/// <param name="levels">Chosen by the pilot.</param>
/// <param name="chains">In each run.</param>
/// <param name="logUnit">The log of the unit of weight.</param>
internal sealed class SubsetStage(SamplingJob job, List<Level> levels, int chains, double logUnit)
    : Stage(job, new Chunks(1))
{
    public const int FewestRuns = 20;

    private const int Calls = Tally.FirstEvent;

    public static StageKind Runs { get; } = new(2, Read);

    public override StageKind Kind => Runs;

    public override int Length => Calls + 1;

    private long CallsOfRun => chains * CallsOfChain(levels);

    public static long CallsOfChain(List<Level> levels) => 1 + (Population.ChainLength - 1L) * levels.Count;

    private static SubsetStage Read(SamplingJob job, BinaryReader reader) =>
        new(job, [.. reader.ReadValues<Level>()], reader.ReadInt32(), reader.ReadDouble());

    public override void WritePlan(BinaryWriter writer)
    {
        writer.WriteValues<Level>([.. levels]);
        writer.Write(chains);
        writer.Write(logUnit);
    }

    public override long CallsIn(Sums sums) => (long)sums.Values[Calls];

    public override long SamplesIn(Sums sums) => CallsIn(sums);

    public override long Limit(StopRule rule) => Math.Max(rule.Limit / CallsOfRun, 1);

    public override Stop? Judge(StopRule rule, Sums sums)
    {
        if (sums.EffectiveFailures >= FewestRuns && Cov(sums) <= rule.TargetCov)
        {
            return Stop.Reached;
        }

        return sums.Samples < Limit(rule) ? null : rule.AtLimit;
    }

    public override double Expected(StopRule rule, Sums sums) => rule.TargetCov is { } target
        ? Math.Min(Limit(rule), Math.Max(FewestRuns, sums.Samples * Math.Pow(Cov(sums) / target, 2)))
        : Limit(rule);

    public override Sums[] Sum(RunContext context, Chunk[] batch, double expected) =>
        EachOnItsOwn(context, batch, SumRun);

    public override Estimate EstimateOf(Sums sums, IReadOnlyList<Sums> history)
    {
        var counts = new Estimate
        {
            Method = Method.Subset,
            Samples = CallsIn(sums),
            Failures = sums.Failures,
            Undefined = sums.Undefined,
            History = [.. history.Where(point => point is { Samples: > 1, Weights: > 0 })
                .Select(point => (CallsIn(point), Mean(point), Cov(point)))],
        };
        return Mean(sums) >= Estimates.SmallestPf
            ? Estimates.With(counts, Mean(sums), Cov(sums), Estimates.Student(Math.Max(sums.Samples - 1, 1)))
            : counts with { Ci95 = sums.Weights > 0 ? new(0, Estimates.SmallestPf) : counts.Ci95, History = [] };
    }

    /// <summary>Taken to be 1 until there is a scatter to go by.</summary>
    private static double Cov(Sums sums)
    {
        if (sums is not { Samples: > 1, Weights: > 0 })
        {
            return 1;
        }

        // Runs in which every point failed agree exactly, and can still have missed a few survivors.
        double scatter = Math.Sqrt(Math.Max(sums.Samples / sums.EffectiveFailures - 1, 0) / (sums.Samples - 1));
        return Math.Max(scatter, Estimates.Missable(sums.Values[Calls]) / Estimates.Z95);
    }

    private Sums SumRun(IHostBackend host, IBackend backend, Chunk chunk)
    {
        var normals = new NormalSource(host, Model.Dimension, Job.Seed, Job.Stream + 1 + (uint)chunk.First);
        var population = new Population(Model, backend, normals, chains);
        (double logProbability, int failures, double undefined) =
            SubsetLevels.Repeat(population, chains * Population.ChainLength, levels);
        double value = Math.Exp(logProbability - logUnit);
        double[] sums = new double[Length];
        (sums[Tally.Failures], sums[Tally.Weights], sums[Tally.Squares]) = (failures, value, value * value);
        (sums[Tally.Undefined], sums[Tally.UndefinedWeights]) = (population.Undefined, undefined);
        sums[Calls] = population.Calls;
        return new Sums(1, sums);
    }

    private double Mean(Sums sums) => sums.Weights / sums.Samples * Math.Exp(logUnit);
}
