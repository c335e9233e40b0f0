using HpcReliability.Execution;

namespace HpcReliability;

/// <summary>Whether the engine vouches for a result.</summary>
public enum Status
{
    /// <summary>The method reached its goal, and its checks found nothing against the result.</summary>
    Ok,

    /// <summary>The engine cannot vouch for the result. The warnings say why, and what to try.</summary>
    Doubtful,

    /// <summary>The run was cancelled. The result holds what was known by then.</summary>
    Interrupted,
}

/// <summary>What may differ between two runs that give the same answer.</summary>
public sealed record RunInfo
{
    internal RunInfo() { }

    /// <summary>The back end that drew the samples.</summary>
    public Backend Backend { get; internal init; }

    /// <summary>The instruction set or the device.</summary>
    public string Device { get; internal init; } = "";

    /// <summary>The number of CPU threads in each process.</summary>
    public int Threads { get; internal init; }

    /// <summary>Wall-clock time.</summary>
    public double Seconds { get; internal init; }

    /// <summary>The samples, of all stages, that were read from the checkpoint instead of being drawn.</summary>
    public long ResumedSamples { get; internal init; }

    /// <summary>The solver calls that were read from the checkpoint instead of being made.</summary>
    public long ResumedCalls { get; internal init; }

    /// <summary>Why the checkpoint could not be saved at the end; null if it was, or if there is none.</summary>
    public string? CheckpointError { get; internal init; }
}

/// <summary>What every analysis reports.</summary>
public abstract record Result
{
    private protected Result() { }

    /// <summary>Whether the engine vouches for this result.</summary>
    public Status Status { get; internal init; }

    /// <summary>Why the result is doubtful, and anything else that its reader should know.</summary>
    public IReadOnlyList<Warning> Warnings { get; internal init; } = [];

    /// <summary>Evaluations of g that the result rests on, searches and checks included.</summary>
    public long Calls { get; internal init; }

    /// <summary>The calls of solvers, those from a checkpoint included; null if the analysis had none.</summary>
    public long? SolverCalls { get; internal init; }

    /// <summary>
    /// Whether the options' target is met; null if they have none. A sweep has it at each of its points instead.
    /// </summary>
    public TargetCheck? Target { get; internal init; }

    /// <summary>Where and how fast it ran.</summary>
    public RunInfo Run { get; internal init; } = new();

    /// <summary>Every result that a user can reach has one.</summary>
    internal ResultOrigin? Origin { get; init; }
}
