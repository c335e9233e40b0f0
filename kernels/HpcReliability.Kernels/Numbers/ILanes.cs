namespace HpcReliability.Kernels;

/// <summary>
/// The machine instructions that the generator and the elementary functions are written in, on one 64-bit lane for
/// each sample. A lane is read as a double or as an integer, whichever the operation says. There are no branches.
/// </summary>
internal interface ILanes<T> : IArithmetic<T> where T : struct, ILanes<T>
{
    // Repeated, because C# does not look for conversions in a constraint's base interfaces.
    static abstract implicit operator T(double value);

    static abstract T operator /(T a, T b);

    static abstract T Sqrt(T x);

    /// <summary>x * 2^n for a whole n with |n| &lt; 2000 and an x near 1, with gradual underflow.</summary>
    static abstract T Scale(T x, T n);

    /// <summary>a &lt; b ? a : b, so b if either is NaN.</summary>
    static abstract T Lesser(T a, T b);

    /// <summary>a &gt; b ? a : b, so b if either is NaN.</summary>
    static abstract T Greater(T a, T b);

    /// <summary>a &lt; b ? yes : no. Like the other comparisons, it is false for NaN.</summary>
    static abstract T IfLess(T a, T b, T yes, T no);

    static abstract T IfLessOrEqual(T a, T b, T yes, T no);

    static abstract T IfEqual(T a, T b, T yes, T no);

    /// <summary>A constant given by its bit pattern.</summary>
    static abstract T Bits(long pattern);

    static abstract T operator &(T a, T b);

    static abstract T operator |(T a, T b);

    static abstract T operator ^(T a, T b);

    static abstract T operator <<(T x, int count);

    static abstract T operator >>>(T x, int count);

    /// <summary>The sum as 64-bit integers.</summary>
    static abstract T AddBits(T a, T b);

    /// <summary>The 64-bit product of the low 32 bits of each.</summary>
    static abstract T MultiplyWords(T a, T b);
}
