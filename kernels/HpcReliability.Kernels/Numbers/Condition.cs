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

    /// <summary>Whether both hold. Where the first does not, a NaN in the second is left aside.</summary>
    public static Condition<T> operator &(Condition<T> a, Condition<T> b) => new(T.If(a, b.Indicator, 0));

    /// <summary>Whether either holds. Where the first does, a NaN in the second is left aside.</summary>
    public static Condition<T> operator |(Condition<T> a, Condition<T> b) => new(T.If(a, 1, b.Indicator));

    /// <summary>Whether it does not hold.</summary>
    public static Condition<T> operator !(Condition<T> condition) => new(T.If(condition, 0, 1));
}
