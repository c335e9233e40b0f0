using HpcReliability.Execution.Clusters;

namespace HpcReliability;

/// <summary>How precise an analysis must be, and what it may use.</summary>
public sealed record AnalysisOptions
{
    internal const int MostSolverJobs = 1024, DefaultMaxCalls = 1000;

    private readonly double? targetCov;

    /// <summary>Sampling stops at this coefficient of variation: by default 0.005, or 0.05 with a solver.</summary>
    public double TargetCov
    {
        get => targetCov ?? (IsCostly ? 0.05 : 0.005);
        init => targetCov = value;
    }

    /// <summary>Draws exactly this many samples instead of aiming at <see cref="TargetCov"/>.</summary>
    public long? Samples { get; init; }

    /// <summary>
    /// Gives up at this many samples. The default is 1e9 (1e7 for a delegate), and none if <see cref="Samples"/> is
    /// set.
    /// </summary>
    public long? MaxSamples { get; init; }

    /// <summary>Gives up after this time.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>The same seed gives the same answer, on any number of threads.</summary>
    public ulong Seed { get; init; } = 1;

    /// <summary>
    /// Spends about a hundred times more on the <see cref="Proof"/>: seconds instead of milliseconds.
    /// </summary>
    public bool Prove { get; init; }

    /// <summary>A reliability index to compare the result with, in <see cref="Result.Target"/>.</summary>
    public double? TargetBeta { get; init; }

    /// <summary>A failure probability in place of <see cref="TargetBeta"/>.</summary>
    public double? TargetPf { get; init; }

    /// <summary>The number of CPU threads; every core by default.</summary>
    public int? Threads { get; init; }

    /// <summary>The hardware that draws the samples.</summary>
    public Backend Backend { get; init; }

    /// <summary>
    /// Which device of <see cref="Backend.Cuda"/> or <see cref="Backend.OpenCL"/> to use, counted from 0. By default
    /// the first GPU; processes that an MPI launcher starts on one machine take the GPUs in turn.
    /// </summary>
    public int? Device { get; init; }

    /// <summary>
    /// A file in which sampling is saved about every two seconds, and from which it continues if the file exists. One
    /// of another model, seed or analysis, or a damaged one, is refused with a <see cref="CheckpointException"/>.
    /// </summary>
    public string? Checkpoint { get; init; }

    /// <summary>Is told a few times a second how far sampling is, on the thread that runs the analysis.</summary>
    public IProgress<SamplingProgress>? Progress { get; init; }

    /// <summary>Receives messages about the <see cref="Checkpoint"/>, such as that it cannot be saved.</summary>
    public Action<string>? Log { get; init; }

    /// <summary>What computes each table <c>[external.name]</c> of the model, by that name.</summary>
    public IReadOnlyDictionary<string, Solver>? Solvers { get; init; }

    /// <summary>
    /// The most calls of solvers in the whole analysis; 1,000 by default. Setting it makes a limit state that is a
    /// delegate a solver too. A <see cref="Checkpoint"/> then keeps every call.
    /// </summary>
    public long? MaxCalls { get; init; }

    /// <summary>
    /// How many calls of a solver may run at once: copies of a program, or threads in a delegate. It changes no answer.
    /// </summary>
    public int SolverJobs { get; init; } = 1;

    /// <summary>The longest that one call of a program may take; an hour by default.</summary>
    public TimeSpan SolverTimeout { get; init; } = TimeSpan.FromHours(1);

    /// <summary>Whether calls are to be spared.</summary>
    internal bool IsCostly => Solvers?.Count > 0 || MaxCalls is not null;

    /// <summary>Is given a function that any thread may ask what the analysis is doing between its reports.</summary>
    internal Action<Func<string?>>? Watch { get; init; }

    /// <summary>The part of <see cref="TimeLimit"/> that has gone before the analysis begins.</summary>
    internal TimeSpan TimeSpent { get; init; }

    /// <summary>Further processes that share the sampling.</summary>
    internal Cluster? Cluster { get; init; }

    /// <summary>Without the objects that belong to the caller's process and hear from the analysis.</summary>
    internal AnalysisOptions WithoutListeners() =>
        this with { Progress = null, Log = null, Watch = null, Cluster = null };

    internal void Validate()
    {
        Require(Checkpoint is not "", nameof(Checkpoint), "must name a file");
        Require(TargetCov is > 0 and < 1, nameof(TargetCov), "must lie between 0 and 1");
        Require(Samples is null or > 0, nameof(Samples), "must be at least 1");
        Require(MaxSamples is null or > 0, nameof(MaxSamples), "must be at least 1");
        Require(TimeLimit is null || TimeLimit > TimeSpan.Zero, nameof(TimeLimit), "must be positive");
        Require(TargetBeta is null or (>= -37 and <= 37), nameof(TargetBeta), "must be from -37 to 37");
        Require(TargetPf is null or (>= 1e-300 and < 1), nameof(TargetPf), "must be from 1e-300 to below 1");
        Require(TargetBeta is null || TargetPf is null, nameof(TargetPf), "cannot be set beside TargetBeta");
        Require(Threads is null or > 0, nameof(Threads), "must be at least 1");
        Require(MaxCalls is null or > 0, nameof(MaxCalls), "must be at least 1");
        Require(SolverJobs is > 0 and <= MostSolverJobs, nameof(SolverJobs), "must be from 1 to 1024");
        Require(SolverTimeout > TimeSpan.Zero, nameof(SolverTimeout), "must be positive");
        Require(Solvers?.Values.Contains(null) != true, nameof(Solvers), "must not hold null");
        Require(Enum.IsDefined(Backend), nameof(Backend), "is not a back end");
        Require(Device is null or >= 0, nameof(Device), "must be at least 0");
        Require(Device is null || Backend is Backend.Cuda or Backend.OpenCL, nameof(Device), "needs Cuda or OpenCL");
    }

    private static void Require(bool holds, string option, string rule)
    {
        if (!holds)
        {
            throw new ArgumentOutOfRangeException(option, $"{option} {rule}.");
        }
    }
}
