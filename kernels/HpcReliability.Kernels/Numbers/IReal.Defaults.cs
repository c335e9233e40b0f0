using HpcReliability.Kernels;

namespace HpcReliability;

// Every member here has a body, so a type that implements only the abstract ones is complete.
public partial interface IReal<T>
{
    /// <summary>The error function.</summary>
    static virtual T Erf(T x) => T.Apply(ErrorFunction.Erf, x);

    /// <summary>1 - erf(x), with all its digits where it is small.</summary>
    static virtual T Erfc(T x) => T.Apply(ErrorFunction.Erfc, x);

    /// <summary>The inverse of erf; NaN beyond -1 and 1.</summary>
    static virtual T ErfInv(T x) => T.Apply(InverseErrorFunction.ErfInv, x);

    /// <summary>The standard normal distribution function.</summary>
    static virtual T NormCdf(T u) => T.Apply(ErrorFunction.NormalCdf, u);

    /// <summary>The standard normal quantile; NaN beyond 0 and 1.</summary>
    static virtual T NormInv(T p) => T.Apply(InverseErrorFunction.NormalQuantile, p);

    /// <summary>An angle in radians.</summary>
    static virtual T Radians(T degrees) => Composed.Radians(degrees);

    /// <summary>An angle in degrees.</summary>
    static virtual T Degrees(T radians) => Composed.Degrees(radians);

    /// <summary>The sine of an angle in degrees.</summary>
    static virtual T SinD(T degrees) => Composed.SinD(degrees);

    /// <summary>The cosine of an angle in degrees.</summary>
    static virtual T CosD(T degrees) => Composed.CosD(degrees);

    /// <summary>The tangent of an angle in degrees.</summary>
    static virtual T TanD(T degrees) => Composed.TanD(degrees);

    /// <summary>The cotangent of an angle in radians.</summary>
    static virtual T Cot(T x) => Composed.Cot(x);

    /// <summary>sqrt(a^2 + b^2), even where the squares overflow or underflow.</summary>
    static virtual T Hypot(T a, T b) => T.Apply(Radicals.Hypot, a, b);

    /// <summary>The cube root, of either sign.</summary>
    static virtual T Cbrt(T x) => T.Apply(Radicals.Cbrt, x);

    /// <summary>The logarithm to base 2; NaN below zero.</summary>
    static virtual T Log2(T x) => T.Apply(Exponentials.Log2, x);

    /// <summary>log(1 + x), with all its digits near zero; NaN below -1.</summary>
    static virtual T Log1P(T x) => T.Apply(Exponentials.Log1P, x);

    /// <summary>exp(x) - 1, with all its digits near zero.</summary>
    static virtual T ExpM1(T x) => T.Apply(Exponentials.ExpM1, x);

    /// <summary>The inverse hyperbolic sine.</summary>
    static virtual T Asinh(T x) => T.Apply(InverseHyperbolic.Asinh, x);

    /// <summary>The inverse hyperbolic cosine; NaN below 1.</summary>
    static virtual T Acosh(T x) => T.Apply(InverseHyperbolic.Acosh, x);

    /// <summary>The inverse hyperbolic tangent; NaN beyond -1 and 1.</summary>
    static virtual T Atanh(T x) => T.Apply(InverseHyperbolic.Atanh, x);

    /// <summary>-1, 0 or 1.</summary>
    static virtual T Sign(T x) => Composed.Sign(x);

    /// <summary>The greatest whole number that is not above x.</summary>
    static virtual T Floor(T x) => T.Apply(Lanes.Floor, x);

    /// <summary>The least whole number that is not below x.</summary>
    static virtual T Ceil(T x) => Composed.Ceiling(x);

    /// <summary>Whether two values are exactly equal, for <see cref="If"/>.</summary>
    static virtual Condition<T> Equal(T a, T b) => Composed.Equal(a, b);

    /// <summary>Linear interpolation in a table, which is constant beyond its ends.</summary>
    /// <param name="x">Where to read it.</param>
    /// <param name="xs">Strictly rising; constants may also fall. Where random ones cross, the result is NaN.</param>
    /// <param name="ys">The value at each.</param>
    /// <exception cref="ArgumentException">Lengths differ or are below 2, or constants are out of order.</exception>
    static virtual T Interp(T x, ReadOnlySpan<T> xs, ReadOnlySpan<T> ys) => Interpolation.Linear(x, xs, ys);

    /// <summary>The value, if it does not depend on a sample.</summary>
    internal static virtual double? Known(T x) => null;

    /// <summary>A function that has a kernel of its own.</summary>
    internal static virtual T Apply(Func<Scalar, Scalar> kernel, T x) => throw Missing(kernel);

    /// <inheritdoc cref="Apply(Func{Scalar, Scalar}, T)"/>
    internal static virtual T Apply(Func<Scalar, Scalar, Scalar> kernel, T a, T b) => throw Missing(kernel);

    private static NotSupportedException Missing(Delegate kernel) =>
        new($"{typeof(T).Name} has no implementation of {kernel.Method.Name}.");
}
