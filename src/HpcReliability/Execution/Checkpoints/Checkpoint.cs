using HpcReliability.Compilation;
using HpcReliability.Jobs;

namespace HpcReliability.Execution.Checkpoints;

/// <summary>
/// The saved sums of an analysis. Every stage is a function of model, options and seed, so a resumed run simply
/// repeats its searches, and each sampling stage finds its own sums here and goes on from them.
/// </summary>
internal sealed class Checkpoint : IDisposable
{
    // A large file is saved less often, so that saving stays cheap.
    private const double SecondsBetweenSaves = 2, BytesPerSecond = 1e6;

    // In the unit of CompiledModel.Cost: some milliseconds, and up to about a second, of one core.
    private const double WorkWorthSaving = 1e8, WorkWorthAnotherPlan = 3e9;
    private const int StagesAlwaysSaved = 64;

    private readonly RunContext context;
    private readonly CheckpointFile file;
    private readonly Identity identity;
    private readonly OrderedDictionary<string, SavedStage> stages = [];
    private readonly Dictionary<string, int> timesOpened = [];
    private GraphFingerprint? formatOne;
    private string graph = "";
    private Task<(int Bytes, string? Error)>? saving;
    private double lastSave, interval = SecondsBetweenSaves;
    private bool isChanged;
    private string? latestError;

    /// <exception cref="CheckpointException">The file is damaged, or belongs to another analysis.</exception>
    /// <exception cref="IOException">It cannot be read or written.</exception>
    public Checkpoint(RunContext context, CompiledModel model, string command, Method? method)
    {
        string analysis = method is null ? command : $"{command} by the method {method}";
        this.context = context;
        identity = new Identity(analysis, context.Options.Seed, Fingerprint.Of(context, model));
        file = new CheckpointFile(context.Options.Checkpoint!);
        try
        {
            Load(model);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>The samples that this run did not have to draw.</summary>
    public long Resumed { get; private set; }

    /// <summary>
    /// Whether a stage, if it were opened next, would go on from saved sums whatever its plan, because they are too
    /// costly to give up. Its own plan is not looked at, so an analysis can ask before it searches for one.
    /// </summary>
    public bool Keeps(Stage stage) => Find(stage, Fingerprint.Of(stage)).Saved is { } saved
        && IsWorth(stage, saved, WorkWorthAnotherPlan);

    public StageCheckpoint Open(Stage stage, StopRule rule)
    {
        string subject = Fingerprint.Of(stage);
        (string key, SavedStage? saved) = Find(stage, subject);
        timesOpened[subject] = timesOpened.GetValueOrDefault(subject) + 1;
        var start = new SavedStage(key, Binary.BytesOf(stage.WritePlan), stage.NoSums, []);
        if (saved is null)
        {
            return new StageCheckpoint(this, stage, start);
        }

        // Other hardware or options can lead the searches to another plan. Any plan gives an unbiased estimate, but
        // the sums of two must never be added: the saved one is followed unless it is cheap to give up.
        if (!saved.Plan.AsSpan().SequenceEqual(start.Plan))
        {
            // Searches that were cut short have no plan of their own to offer.
            bool isCutShort = context.MustStop;
            if (!isCutShort && !IsWorth(stage, saved, WorkWorthAnotherPlan))
            {
                stages.Remove(start.Key);
                return new StageCheckpoint(this, stage, start);
            }

            using BinaryReader plan = Binary.Reader(saved.Plan);
            stage = stage.Kind.Read(stage.Job, plan);
            if (!isCutShort)
            {
                context.Options.Log?.Invoke("This run would have placed its samples differently from the saved one. "
                    + "It keeps to the saved way, so its answer is as sound as an unbroken run's, but not identical.");
            }
        }

        start = saved.Sums.Samples <= stage.Limit(rule) ? saved : Rewind(stage, saved, stage.Limit(rule));
        Resumed += stage.SamplesIn(start.Sums);
        return new StageCheckpoint(this, stage, start);
    }

    /// <summary>Keeps a stage's sums unless further ones are known, and starts a save if one is due.</summary>
    public void Record(Stage stage, SavedStage state)
    {
        SavedStage? known = stages.GetValueOrDefault(state.Key);
        if (state.Sums.Samples > (known?.Sums.Samples ?? 0)
            && (known is not null || stages.Count < StagesAlwaysSaved || IsWorth(stage, state, WorkWorthSaving)))
        {
            (stages[state.Key], isChanged) = (state, true);
        }

        if (saving is { IsCompleted: true })
        {
            AwaitSave();
        }

        if (isChanged && saving is null && context.Budget.Elapsed.TotalSeconds >= lastSave + interval)
        {
            StartSave();
        }
    }

    /// <summary>Saves all that is known, and waits until it is on disk. Returns null, or why it failed.</summary>
    public string? Flush()
    {
        AwaitSave(isLast: true);
        if (isChanged)
        {
            StartSave();
            AwaitSave(isLast: true);
        }

        return latestError;
    }

    /// <summary>Saves too, so that an exception, such as a device's or a rank's, loses nothing.</summary>
    public void Dispose()
    {
        if (latestError is null && stages.Count > 0)
        {
            Flush();
        }

        AwaitSave(isLast: true);
        file.Dispose();
    }

    /// <summary>Each number in a plan costs a sample about one operation; a large mixture outweighs g.</summary>
    private static bool IsWorth(Stage stage, SavedStage saved, double work) => stage.Model.IsBlackBox
        || (double)stage.CallsIn(saved.Sums) * (stage.Model.Cost + saved.Plan.Length / sizeof(double)) >= work;

    /// <summary>The furthest point of the history below a limit. The history holds no events to start from.</summary>
    private static SavedStage Rewind(Stage stage, SavedStage saved, long limit)
    {
        Sums[] history = Array.FindAll(saved.History, point => point.Samples <= limit && stage.Job.Events.Length == 0);
        return saved with { Sums = history is [.., var last] ? last : stage.NoSums, History = history };
    }

    /// <summary>The key of the next stage with this subject, and its sums. Those of format 1 move to it.</summary>
    private (string Key, SavedStage? Saved) Find(Stage stage, string subject)
    {
        int earlier = timesOpened.GetValueOrDefault(subject);
        string key = $"{subject}/{earlier}";
        if (!stages.ContainsKey(key) && formatOne?.Of(stage) is { } old
            && stages.Remove($"{CheckpointFormat.GraphKey}{old}/{earlier}", out SavedStage? found))
        {
            (stages[key], isChanged) = (found with { Key = key }, true);
        }

        return (key, stages.GetValueOrDefault(key));
    }

    private void Load(CompiledModel model)
    {
        if (file.Read() is not var (theirs, saved))
        {
            isChanged = true;
            return;
        }

        graph = theirs.Graph;
        formatOne = graph == "" ? null : GraphFingerprint.Match(context, model, graph);
        string? difference =
            theirs.Model == "" && formatOne is null ? "another model, or to this one with its formulas written in "
                + "another way: a file of version 0.1.0 must be continued once with the model as it was"
            : theirs.Model != "" && theirs.Model != identity.Model
                ? "another model: a formula, a distribution or a value differs"
            : theirs.Seed != identity.Seed ? $"seed {theirs.Seed}, not seed {identity.Seed}"
            : theirs.Analysis != identity.Analysis ? $"{theirs.Analysis}, not {identity.Analysis}"
            : null;
        if (difference is not null)
        {
            throw new CheckpointException(file.Path, $"belongs to {difference}");
        }

        Array.ForEach(saved, stage => stages[stage.Key] = stage);
        context.Options.Log?.Invoke($"Continuing from the checkpoint {file.Path}.");
    }

    private void StartSave()
    {
        SavedStage[] snapshot = [.. stages.Values];
        bool hasGraphKeys = stages.Keys.Any(key => key.StartsWith(CheckpointFormat.GraphKey, StringComparison.Ordinal));
        Identity saved = identity with { Graph = hasGraphKeys ? graph : "" };
        (lastSave, isChanged) = (context.Budget.Elapsed.TotalSeconds, false);

        // A thread of its own: the pool's are all sampling, and a shared disk can take seconds.
        saving = Task.Factory.StartNew(
            () =>
            {
                byte[] bytes = CheckpointFormat.Encode(saved, snapshot);
                return (bytes.Length, file.TryWrite(bytes));
            },
            CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    private void AwaitSave(bool isLast = false)
    {
        if (saving is null)
        {
            return;
        }

        (int bytes, string? error) = saving.GetAwaiter().GetResult();
        if (!isLast && (error is null) != (latestError is null))
        {
            context.Options.Log?.Invoke(error is null
                ? $"The checkpoint {file.Path} is being saved again."
                : $"{error} The last good one is kept; the run goes on, and keeps trying.");
        }

        (saving, latestError) = (null, error);
        isChanged |= error is not null;
        interval = Math.Max(SecondsBetweenSaves, bytes / BytesPerSecond);
    }
}
