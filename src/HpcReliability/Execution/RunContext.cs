using HpcReliability.Backends;
using HpcReliability.Backends.Simd;
using HpcReliability.Compilation;
using HpcReliability.Execution.Checkpoints;
using HpcReliability.Execution.Solvers;
using HpcReliability.Jobs;

namespace HpcReliability.Execution;

/// <summary>
/// What one call of the library shares among its stages: options, budget, hardware and checkpoint. A command that runs
/// many analyses, such as a sweep, passes the same context to them one after another.
/// </summary>
internal sealed class RunContext : IDisposable
{
    private readonly BackendChooser backends;

    public RunContext(
        AnalysisOptions? options = null, CancellationToken cancellation = default, InstructionSet? set = null)
    {
        Options = options ?? new AnalysisOptions();
        Options.Validate();
        Budget = new Budget(Options.TimeLimit - Options.TimeSpent, cancellation);
        var host = new SimdBackend(Threads, set ?? InstructionSet.Best);
        (Host, backends) = (host, new BackendChooser(Options.Backend, Options.Device, host, Threads, () => MustStop));
    }

    public AnalysisOptions Options { get; private set; }

    public Budget Budget { get; }

    public IHostBackend Host { get; }

    public int Threads => Options.Threads ?? Environment.ProcessorCount;

    /// <inheritdoc cref="Budget.MustStop"/>
    public bool MustStop => Budget.MustStop;

    /// <summary>The clock that rates are measured by. It stands still while a back end compiles or is timed.</summary>
    public double SecondsWorking => Budget.Elapsed.TotalSeconds - backends.SecondsPreparing;

    /// <summary>Where the sampling stages are saved. Only a context made by <see cref="For"/> can have one.</summary>
    public Checkpoint? Checkpoint { get; private set; }

    /// <summary>The solvers of a costly model, which keep their calls in place of the stages' sums.</summary>
    public SolverSession? Solvers { get; private set; }

    /// <summary>The present part of an analysis that has many, for <see cref="SamplingProgress.Step"/>.</summary>
    public string Step { get; set; } = "";

    /// <summary>
    /// While ranks work on analyses of their own, no stage is shared. One that is found to need more than these seconds
    /// throws a <see cref="LongStageException"/>, so that its analysis can be done later by all ranks together.
    /// </summary>
    public double? LongestStage { get; set; }

    /// <summary>When progress was last reported, by any stage.</summary>
    public TimeSpan ProgressShown { get; set; }

    /// <summary>The context of a whole analysis, whose model, command and method its checkpoint belongs to.</summary>
    public static RunContext For(
        string command, Method? method, Model model, AnalysisOptions? options, CancellationToken cancellation)
    {
        var context = new RunContext(options, cancellation);
        try
        {
            options?.Watch?.Invoke(context.Activity);
            context.backends.RefuseUnfit(model.Compiled);
            context.Solvers = SolverSession.For(model, context.Options, context.Budget);
            context.Checkpoint = options?.Checkpoint is null || context.Solvers is not null
                ? null
                : new(context, model.Compiled, command, method);
            return context;
        }
        catch
        {
            context.Dispose();
            throw;
        }
    }

    /// <summary>Gives a part of the analysis its own precision, limits or seed, until the scope is disposed.</summary>
    public Scope Using(AnalysisOptions options)
    {
        var scope = new Scope(this, Options);
        Options = options;
        return scope;
    }

    /// <summary>The model to analyse: one whose calls go to this run's solvers.</summary>
    public Model Connected(Model model) => model.WithSolvers(Solvers);

    /// <inheritdoc cref="BackendChooser.For"/>
    public IBackend BackendFor(SamplingJob job, double samples) => backends.For(job, samples);

    /// <inheritdoc cref="BackendChooser.ForPoints"/>
    public IBackend BackendForPoints(CompiledModel model) => backends.ForPoints(model);

    /// <summary>
    /// Completes a result with the calls made and the run's details, and marks it if it was interrupted.
    /// </summary>
    public TResult Finish<TResult>(TResult result) where TResult : Result =>
        (TResult)Stamped(Solvers?.Finish(result) ?? result);

    private Result Stamped(Result result) => result with
    {
        Status = Budget.Cancellation.IsCancellationRequested ? Status.Interrupted : result.Status,
        Calls = result.SolverCalls ?? Budget.Calls,
        Run = new RunInfo
        {
            Backend = backends.Used.Kind,
            Device = backends.Used.Device,
            Threads = Threads,
            ResumedSamples = Checkpoint?.Resumed ?? 0,
            ResumedCalls = Solvers?.Resumed ?? 0,
            CheckpointError = Checkpoint?.Flush() ?? Solvers?.CheckpointError,
            Seconds = Budget.Elapsed.TotalSeconds,
        },
    };

    public void Dispose()
    {
        Solvers?.Dispose();
        Checkpoint?.Dispose();
        backends.Dispose();
        Host.Dispose();
    }

    private string? Activity() => Budget.Phase is not { } phase ? null
        : (Step is "" ? phase : $"{Step}: {phase}") + $", {Findings.Count(Budget.Calls)} calls of g";

    public readonly struct Scope(RunContext context, AnalysisOptions outer) : IDisposable
    {
        public void Dispose() => context.Options = outer;
    }
}
