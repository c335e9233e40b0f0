namespace HpcReliability;

/// <summary>
/// The number that a limit state computes with. Code written over it gets exact derivatives, vector instructions
/// and GPUs. Use it as a constraint; implementing it is reserved to this library, which may add members.
/// </summary>
/// <typeparam name="T">The number type itself.</typeparam>
public partial interface IReal<T> where T : struct, IReal<T>
{
    /// <summary>A constant.</summary>
    static abstract implicit operator T(double value);

    /// <summary>The sum.</summary>
    static abstract T operator +(T a, T b);

    /// <summary>The difference.</summary>
    static abstract T operator -(T a, T b);

    /// <summary>The product.</summary>
    static abstract T operator *(T a, T b);

    /// <summary>The quotient.</summary>
    static abstract T operator /(T a, T b);

    /// <summary>The negative.</summary>
    static abstract T operator -(T x);

    /// <summary>A comparison, for <see cref="If"/>.</summary>
    static abstract Condition<T> operator <(T a, T b);

    /// <summary>A comparison, for <see cref="If"/>.</summary>
    static abstract Condition<T> operator <=(T a, T b);

    /// <summary>A comparison, for <see cref="If"/>.</summary>
    static abstract Condition<T> operator >(T a, T b);

    /// <summary>A comparison, for <see cref="If"/>.</summary>
    static abstract Condition<T> operator >=(T a, T b);

    /// <summary>One of two values. A NaN in the condition passes through; one in the other branch does not.</summary>
    static abstract T If(Condition<T> condition, T whenTrue, T whenFalse);

    /// <summary>The absolute value.</summary>
    static abstract T Abs(T x);

    /// <summary>The square root; NaN below zero.</summary>
    static abstract T Sqrt(T x);

    /// <summary>e to the power x.</summary>
    static abstract T Exp(T x);

    /// <summary>The natural logarithm; NaN below zero.</summary>
    static abstract T Log(T x);

    /// <summary>The logarithm to base 10; NaN below zero.</summary>
    static abstract T Log10(T x);

    /// <summary>The sine of an angle in radians.</summary>
    static abstract T Sin(T x);

    /// <summary>The cosine of an angle in radians.</summary>
    static abstract T Cos(T x);

    /// <summary>The tangent of an angle in radians.</summary>
    static abstract T Tan(T x);

    /// <summary>The inverse sine, in radians.</summary>
    static abstract T Asin(T x);

    /// <summary>The inverse cosine, in radians.</summary>
    static abstract T Acos(T x);

    /// <summary>The inverse tangent, in radians.</summary>
    static abstract T Atan(T x);

    /// <summary>The hyperbolic sine.</summary>
    static abstract T Sinh(T x);

    /// <summary>The hyperbolic cosine.</summary>
    static abstract T Cosh(T x);

    /// <summary>The hyperbolic tangent.</summary>
    static abstract T Tanh(T x);

    /// <summary>The gamma function.</summary>
    static abstract T Gamma(T x);

    /// <summary>x to the power y; NaN for a negative x unless y is whole, and if either is NaN.</summary>
    static abstract T Pow(T x, T y);

    /// <summary>The angle of the point (x, y), from -pi to pi.</summary>
    static abstract T Atan2(T y, T x);

    /// <summary>The smaller value; NaN if either is NaN.</summary>
    static abstract T Min(T a, T b);

    /// <summary>The larger value; NaN if either is NaN.</summary>
    static abstract T Max(T a, T b);
}
