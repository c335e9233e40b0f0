using HpcReliability.Execution;
using HpcReliability.Execution.Clusters;
using HpcReliability.Modeling;
using HpcReliability.Modeling.ModelFiles;
using HpcReliability.Text;

namespace HpcReliability.Analyses.Sweeps;

/// <summary>A worker's end of a <see cref="SharedSweep"/>. A task is a block, and its answer the points.</summary>
internal sealed class SweepErrand : IErrand, IProgress<SamplingProgress>
{
    private readonly CancellationTokenSource recall;
    private readonly RunContext context;
    private readonly Sweeper sweeper;
    private Func<bool> isTaskWanted = () => true;

    private SweepErrand(Description sweep, CancellationToken cancellation)
    {
        var errors = new ErrorLog(sweep.Source.Name);
        ModelDefinition definition = ModelReader.Read(sweep.Source.Text, sweep.Source.Name, errors);
        Model model = ModelCompiler.Compile(definition with { Overrides = sweep.Overrides }, errors);
        recall = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        context = new(sweep.Options with { Progress = this }, recall.Token) { LongestStage = sweep.LongestStage };
        sweeper = new Sweeper(context, model, sweep.Axes, sweep.Method);
    }

    /// <summary>The model must come from a file's text.</summary>
    public static byte[] Describe(RunContext context, Model model, SweepAxis[] axes, Method? method) =>
        RecordCodec.BytesOf(new Description(
            model.Source!,
            [.. model.Overrides],
            axes,
            method,

            // Rank 0 alone reads the clock, and speaks.
            context.Options.WithoutListeners() with { TimeLimit = null, Checkpoint = null },
            context.LongestStage));

    public static IErrand Read(byte[] description, CancellationToken cancellation) =>
        new SweepErrand(RecordCodec.Read<Description>(description), cancellation);

    public byte[] Do(byte[] task, Func<bool> isWanted)
    {
        List<SweepPoint> points = [];
        isTaskWanted = isWanted;
        sweeper.Continue(RecordCodec.Read<SweepBlock>(task), points, isWanted);
        return RecordCodec.BytesOf(points.ToArray());
    }

    /// <summary>The chance to hear from rank 0 in the middle of a point.</summary>
    public void Report(SamplingProgress value)
    {
        if (!isTaskWanted())
        {
            recall.Cancel();
        }
    }

    public void Dispose()
    {
        context.Dispose();
        recall.Dispose();
    }

    private sealed record Description(
        ModelSource Source,
        Override[] Overrides,
        SweepAxis[] Axes,
        Method? Method,
        AnalysisOptions Options,
        double? LongestStage);
}
