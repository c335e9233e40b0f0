namespace HpcReliability.Backends.Simd;

/// <summary>
/// An argument of a loop: a constant, or a place in work memory that is settled once all rows are known.
/// </summary>
internal readonly record struct Argument(ArgumentKind Kind, long Value)
{
    public static Argument Bits(long pattern) => new(ArgumentKind.Bits, pattern);

    public static Argument Number(double value) => Bits(BitConverter.DoubleToInt64Bits(value));

    public static Argument Row(int row) => new(ArgumentKind.Row, row);

    public static Argument Sum(int index) => new(ArgumentKind.Sum, index);
}

internal enum ArgumentKind
{
    Bits,
    Row,
    Sum,

    /// <summary>The index of the block's first sample, which the worker fills in.</summary>
    FirstSample,
}
