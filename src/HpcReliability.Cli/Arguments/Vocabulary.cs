namespace HpcReliability.Cli.Arguments;

/// <summary>The names by which the command line knows the values of a type.</summary>
internal sealed class Vocabulary<T>(params (string Name, T Value)[] words) where T : struct
{
    public IReadOnlyList<string> Names => Array.ConvertAll(words, word => word.Name);

    /// <param name="text">A name, in any case.</param>
    /// <param name="option">The option to blame if it is not one.</param>
    public T Parse(string text, string option)
    {
        foreach ((string name, T value) in words)
        {
            if (name.Equals(text.Trim().Replace('_', '-'), StringComparison.OrdinalIgnoreCase))
            {
                return value;
            }
        }

        throw new UsageException($"{option} must be one of {this}, not '{text}'.{Hint.For(text, Names)}");
    }

    public override string ToString() => string.Join(", ", Names);
}
