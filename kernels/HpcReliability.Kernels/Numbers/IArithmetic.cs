namespace HpcReliability.Kernels;

/// <summary>Sums and products, which is all that linear algebra on samples needs.</summary>
internal interface IArithmetic<T> where T : struct, IArithmetic<T>
{
    static abstract implicit operator T(double value);

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    /// <summary>
    /// a * b + c, rounded once where the hardware can and twice elsewhere. No algorithm may rely on either.
    /// </summary>
    static abstract T MultiplyAdd(T a, T b, T c);
}
