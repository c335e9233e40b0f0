using System.Runtime.CompilerServices;
using HpcReliability.Jobs;

namespace HpcReliability.Execution;

/// <summary>Crude or importance sampling: the back end draws from the job's density, which is the plan.</summary>
internal sealed class WeightedStage(SamplingJob job) : Stage(job, new Chunks(job))
{
    // Survivors may not exist, so the wait for them ends at a count of samples, or sooner for a costly model.
    private const double FewestSurvivors = 100, LongestWait = 1 << 24, WorkOfWait = 2e10;

    public static StageKind Weighted { get; } = new(0, Read);

    public override StageKind Kind => Weighted;

    public override int Length => Sums.Length(Job);

    private static WeightedStage Read(SamplingJob job, BinaryReader reader) =>
        new(job with { Density = MixtureCodec.Read(reader) });

    public override void WritePlan(BinaryWriter writer) => MixtureCodec.Write(writer, Job.Density);

    public override Sums[] Sum(RunContext context, Chunk[] batch, double expected) => Job.Density.IsNormal
        ? context.BackendFor(Job, expected).Sum(Job, batch, () => context.MustStop)
        : SumOnHost(context, batch);

    public override Estimate EstimateOf(Sums sums, IReadOnlyList<Sums> history) => Estimates.Of(
        new SamplingRun(Job, sums, Stop.CutShort, history), Job.Density.IsStandard ? Method.Crude : Method.Importance);

    public override Stop? Judge(StopRule rule, Sums sums) =>
        sums.Samples < NeededForSurvivors(rule, sums) ? null : rule.Judge(sums);

    public override double Expected(StopRule rule, Sums sums) =>
        Math.Max(rule.Expected(sums), NeededForSurvivors(rule, sums));

    /// <summary>A device evaluates g alone, so the host takes a job with events.</summary>
    private Sums[] SumOnHost(RunContext context, Chunk[] batch)
    {
        var samplers = new ConditionalWeakTable<IHostBackend, HostSampler>();
        return EachOnItsOwn(context, batch, (host, backend, chunk) => samplers
            .GetValue(host, _ => new HostSampler(Job, host, backend is IHostBackend || Job.Events.Length > 0
                ? host.Evaluating(Model, [Model.System, .. Job.Events])
                : points => new PointSet(backend.Evaluate(Model, points))))
            .Sum(chunk, () => context.MustStop));
    }

    /// <summary>Near Pf = 1, beta rests on the samples that survive, and a handful of those could be luck.</summary>
    private double NeededForSurvivors(StopRule rule, Sums sums)
    {
        long survivors = sums.Samples - sums.Failures;
        if (!Job.Density.IsStandard || Model.IsBlackBox || survivors >= FewestSurvivors)
        {
            return 0;
        }

        double most = Math.Min(rule.Limit, Math.Min(LongestWait, WorkOfWait / Model.Cost));
        return Math.Min(most, sums.Samples * FewestSurvivors / Math.Max(survivors, 1));
    }
}
