using System.Diagnostics;
using HpcReliability.Backends;
using HpcReliability.Backends.Simd;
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

    public RunContext(AnalysisOptions? options = null, CancellationToken cancellation = default, InstructionSet? set = null)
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

    /// <summary>Whether the run was cancelled or is out of time. Every long loop asks, and returns what it has.</summary>
    public bool MustStop => Cancellation.IsCancellationRequested || Elapsed > Options.TimeLimit;

    /// <summary>The back end for a stage that is expected to evaluate a model about this many times.</summary>
    public IBackend BackendFor(CompiledModel model, double evaluations) => backends.For(model, evaluations);

    /// <summary>The back end for many small sets of given points. They never repay the trips to a GPU.</summary>
    public IBackend BackendForPoints(CompiledModel model) => backends.ForPoints(model);

    public void CountCalls(long count) => Interlocked.Add(ref calls, count);

    /// <summary>Completes a result with the calls made and the run's details, and marks it if it was interrupted.</summary>
    public TResult Finish<TResult>(TResult result) where TResult : Result => (TResult)((Result)result with
    {
        Status = Cancellation.IsCancellationRequested ? Status.Interrupted : result.Status,
        Calls = Calls,
        Run = new RunInfo
        {
            Backend = backends.Used.Kind,
            Device = backends.Used.Device,
            Threads = Threads,
            Seconds = Elapsed.TotalSeconds,
        },
    });

    public void Dispose()
    {
        backends.Dispose();
        Simd.Dispose();
    }
}
