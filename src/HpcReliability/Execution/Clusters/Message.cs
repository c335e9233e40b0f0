namespace HpcReliability.Execution.Clusters;

/// <summary>The first byte of a message between rank 0 and a worker.</summary>
internal enum Message : byte
{
    /// <summary>To a worker, once and first: the program's build, and the hardware options.</summary>
    Setup,

    /// <summary>To a worker: a stage and its number. Earlier work is no longer wanted.</summary>
    Stage,

    /// <summary>To a worker: a range of the stage's samples to sum.</summary>
    Slice,

    /// <summary>To a worker, last; and its last answer.</summary>
    Quit,

    /// <summary>From a worker: the sums of each chunk of its oldest slice.</summary>
    Sums,

    /// <summary>From a worker: it cannot go on, and why.</summary>
    Fault,

    /// <summary>From a worker: a signal has asked it to stop.</summary>
    Interrupted,

    /// <summary>To a worker: an <see cref="IErrand"/> and its number. Earlier work is no longer wanted.</summary>
    Errand,

    /// <summary>To a worker: a part of the errand.</summary>
    Task,

    /// <summary>From a worker: the answer to its oldest task.</summary>
    Answer,
}
