namespace HpcReliability;

/// <summary>The values of a limit state's variables, in their own units.</summary>
/// <typeparam name="T">The number type.</typeparam>
public readonly struct Sample<T> where T : struct, IReal<T>
{
    private readonly T[] values;

    /// <summary>Holds the given values, for calling a limit state directly.</summary>
    public Sample(params T[] values) => this.values = values;

    /// <summary>The number of variables.</summary>
    public int Count => values.Length;

    /// <summary>The value of a variable, counted from 0.</summary>
    public T this[int index] => values[index];
}
