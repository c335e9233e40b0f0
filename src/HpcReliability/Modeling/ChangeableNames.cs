namespace HpcReliability.Modeling;

/// <summary>The names by which a design or a sweep changes a model.</summary>
internal static class ChangeableNames
{
    /// <summary>
    /// The parameter or key that a name stands for, in its standard spelling. A variable stands for its mean.
    /// </summary>
    /// <exception cref="ModelException">The model has nothing of that name.</exception>
    public static string ChangeableName(this Model model, string name)
    {
        (string owner, string? key) = Marginal.SplitKey(name);
        string full = key is not null ? $"{owner}.{key}"
            : model.ValueOf($"{name}.mean") is null ? name
            : $"{name}.mean";
        if (model.ValueOf(full) is null)
        {
            // The model words the error, with the nearest name.
            model.With(full, 1);
        }

        return full;
    }
}
