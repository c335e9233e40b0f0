using System.Diagnostics;
using HpcReliability.Backends;
using HpcReliability.Backends.Simd;
using HpcReliability.Checkpoints;
using HpcReliability.Compilation;

namespace HpcReliability;

/// <summary>
/// What one call of the library shares among its stages: options, clock, cancellation, hardware and the count of
/// calls. A command that runs many analyses, such as a sweep, passes the same context to them one after another.
/// </summary>
internal sealed class RunContext : IDisposable
{
    private readonly long started = Stopwatch.GetTimestamp();
    private readonly BackendChooser backends;
    private long calls;

    public RunContext(
        AnalysisOptions? options = null, CancellationToken cancellation = default, InstructionSet? set = null)
    {
        Options = options ?? new AnalysisOptions();
        Options.Validate();
        Cancellation = cancellation;
        Simd = new SimdBackend(Threads, set ?? InstructionSet.Best);
        backends = new BackendChooser(Options, Simd, Threads, () => MustStop);
    }

    public AnalysisOptions Options { get; }

    public CancellationToken Cancellation { get; }

    /// <summary>Searches and pilot runs always use the CPU, so that every back end samples the same density.</summary>
    public SimdBackend Simd { get; }

    public int Threads => Options.Threads ?? Environment.ProcessorCount;

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(started);

    /// <summary>Evaluations of g so far.</summary>
    public long Calls => Interlocked.Read(ref calls);

    /// <summary>
    /// Whether the run was cancelled or is out of time. Every long loop asks, and returns what it has.
    /// </summary>
    public bool MustStop => Cancellation.IsCancellationRequested || Elapsed > Options.TimeLimit;

    /// <summary>Where the sampling stages are saved. Only a context made by <see cref="For"/> can have one.</summary>
    public Checkpoint? Checkpoint { get; private set; }

    /// <summary>The present part of an analysis that has many, for <see cref="SamplingProgress.Step"/>.</summary>
    public string Step { get; set; } = "";

    /// <summary>When progress was last reported, by any stage.</summary>
    public TimeSpan ProgressShown { get; set; }

    /// <summary>The context of a whole analysis, whose model, command and method its checkpoint belongs to.</summary>
    public static RunContext For(
        string command, Method? method, Model model, AnalysisOptions? options, CancellationToken cancellation)
    {
        var context = new RunContext(options, cancellation);
        try
        {
            context.backends.RefuseUnfit(model.Compiled);
            context.Checkpoint = options?.Checkpoint is null ? null : new(context, model.Compiled, command, method);
            return context;
        }
        catch
        {
            context.Dispose();
            throw;
        }
    }

    /// <summary>The back end for a stage that is expected to evaluate a model about this many times.</summary>
    public IBackend BackendFor(CompiledModel model, double evaluations) => backends.For(model, evaluations);

    /// <summary>The back end for many small sets of given points. They never repay the trips to a GPU.</summary>
    public IBackend BackendForPoints(CompiledModel model) => backends.ForPoints(model);

    public void CountCalls(long count) => Interlocked.Add(ref calls, count);

    /// <summary>
    /// Completes a result with the calls made and the run's details, and marks it if it was interrupted.
    /// </summary>
    public TResult Finish<TResult>(TResult result) where TResult : Result => (TResult)((Result)result with
    {
        Status = Cancellation.IsCancellationRequested ? Status.Interrupted : result.Status,
        Calls = Calls,
        Run = new RunInfo
        {
            Backend = backends.Used.Kind,
            Device = backends.Used.Device,
            Threads = Threads,
            ResumedSamples = Checkpoint?.Resumed ?? 0,
            CheckpointError = Checkpoint?.Flush(),
            Seconds = Elapsed.TotalSeconds,
        },
    });

    public void Dispose()
    {
        Checkpoint?.Dispose();
        backends.Dispose();
        Simd.Dispose();
    }
}
