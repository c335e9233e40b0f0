namespace HpcReliability.Text;

/// <summary>Collects a file's errors, so that its author sees them all at once.</summary>
internal sealed class ErrorLog(string? file)
{
    public const int MostErrors = 500;

    // Each suggestion compares a name with every other.
    private const int MostSuggestions = 50;

    private readonly List<ModelError> errors = [];
    private int suggestions;

    public int Count => errors.Count;

    /// <param name="line">Counted from 1; 0 for none.</param>
    /// <param name="cause">What is wrong, as a clause without a full stop.</param>
    public void Add(int line, string cause)
    {
        var error = new ModelError(file, line > 0 ? line : null, cause);
        if (!errors.Contains(error))
        {
            errors.Add(error);
        }

        if (errors.Count == MostErrors)
        {
            throw Fatal(0, $"stopped after {MostErrors} errors");
        }
    }

    /// <summary>The errors so far, and one more after which reading cannot go on.</summary>
    public ModelException Fatal(int line, string cause)
    {
        errors.Add(new ModelError(file, line > 0 ? line : null, cause));
        return ToException();
    }

    /// <inheritdoc cref="Spelling.Suggest"/>
    public string Suggest(string name, IEnumerable<string> known) =>
        ++suggestions > MostSuggestions ? "" : Spelling.Suggest(name, known);

    public void ThrowIfAny()
    {
        if (errors.Count > 0)
        {
            throw ToException();
        }
    }

    private ModelException ToException() => new([.. errors.OrderBy(error => error.Line ?? int.MaxValue)]);
}
