namespace HpcReliability;

/// <summary>
/// The outcome of a comparison, for <see cref="IReal{T}.If"/>. It is no <see cref="bool"/>, because many samples
/// pass through a limit state at once and take different branches.
/// </summary>
/// <typeparam name="T">The number type.</typeparam>
public readonly struct Condition<T> where T : struct, IReal<T>
{
    internal Condition(T indicator) => Indicator = indicator;

    /// <summary>1 where the comparison holds, 0 where it does not, and NaN where an operand is NaN.</summary>
    internal T Indicator { get; }
}
