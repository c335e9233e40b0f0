using HpcReliability.Jobs;

namespace HpcReliability.Execution.Checkpoints;

/// <summary>One stage's place in a checkpoint: where it starts, and the way to record how far it has come.</summary>
internal sealed class StageCheckpoint(Checkpoint checkpoint, Stage stage, SavedStage start)
{
    public Stage Stage => stage;

    public Sums Sums => start.Sums;

    public IReadOnlyList<Sums> History => start.History;

    public void Advance(Sums sums, List<Sums> history) => checkpoint.Record(
        stage, start with { Sums = sums, History = [.. history.FindAll(point => point.Samples <= sums.Samples)] });
}
