namespace HpcReliability;

/// <summary>One fault in a model.</summary>
public sealed record ModelError
{
    internal ModelError(string? file, int? line, string message) => (File, Line, Message) = (file, line, message);

    /// <summary>The file's name; null for a model built in C#.</summary>
    public string? File { get; }

    /// <summary>The line, counted from 1; null if the fault belongs to no one line.</summary>
    public int? Line { get; }

    /// <summary>The cause, and for a misspelling the nearest name.</summary>
    public string Message { get; }

    /// <summary>The fault as <c>file:line: cause</c>.</summary>
    public override string ToString() => (File, Line) switch
    {
        (null, null) => Message,
        (null, _) => $"line {Line}: {Message}",
        (_, null) => $"{File}: {Message}",
        _ => $"{File}:{Line}: {Message}",
    };
}

/// <summary>A model is not valid. The message holds all of its errors, one to a line.</summary>
public sealed class ModelException : Exception
{
    internal ModelException(IReadOnlyList<ModelError> errors) : base(string.Join('\n', errors)) => Errors = errors;

    /// <summary>Every error that was found, in the order of the file.</summary>
    public IReadOnlyList<ModelError> Errors { get; }
}
