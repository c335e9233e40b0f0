using System.Globalization;
using HpcReliability.Kernels;

namespace HpcReliability;

/// <summary>A plain number, for calling a limit state directly: in a unit test, or under a debugger.</summary>
/// <param name="Value">The number.</param>
public readonly record struct Real(double Value) : IReal<Real>
{
    /// <inheritdoc/>
    public static implicit operator Real(double value) => new(value);

    /// <inheritdoc/>
    public static Real operator +(Real a, Real b) => a.Value + b.Value;

    /// <inheritdoc/>
    public static Real operator -(Real a, Real b) => a.Value - b.Value;

    /// <inheritdoc/>
    public static Real operator *(Real a, Real b) => a.Value * b.Value;

    /// <inheritdoc/>
    public static Real operator /(Real a, Real b) => a.Value / b.Value;

    /// <inheritdoc/>
    public static Real operator -(Real x) => -x.Value;

    /// <inheritdoc/>
    public static Condition<Real> operator <(Real a, Real b) => Compare(a, b, a.Value < b.Value);

    /// <inheritdoc/>
    public static Condition<Real> operator <=(Real a, Real b) => Compare(a, b, a.Value <= b.Value);

    /// <inheritdoc/>
    public static Condition<Real> operator >(Real a, Real b) => b < a;

    /// <inheritdoc/>
    public static Condition<Real> operator >=(Real a, Real b) => b <= a;

    /// <inheritdoc/>
    public static Real If(Condition<Real> condition, Real whenTrue, Real whenFalse) =>
        double.IsNaN(condition.Indicator.Value) ? double.NaN : condition.Indicator.Value > 0 ? whenTrue : whenFalse;

    /// <inheritdoc/>
    public static Real Abs(Real x) => Math.Abs(x.Value);

    /// <inheritdoc/>
    public static Real Sqrt(Real x) => Math.Sqrt(x.Value);

    /// <inheritdoc/>
    public static Real Exp(Real x) => Math.Exp(x.Value);

    /// <inheritdoc/>
    public static Real Log(Real x) => Math.Log(x.Value);

    /// <inheritdoc/>
    public static Real Log10(Real x) => Math.Log10(x.Value);

    /// <inheritdoc/>
    public static Real Sin(Real x) => Math.Sin(x.Value);

    /// <inheritdoc/>
    public static Real Cos(Real x) => Math.Cos(x.Value);

    /// <inheritdoc/>
    public static Real Tan(Real x) => Math.Tan(x.Value);

    /// <inheritdoc/>
    public static Real Asin(Real x) => Math.Asin(x.Value);

    /// <inheritdoc/>
    public static Real Acos(Real x) => Math.Acos(x.Value);

    /// <inheritdoc/>
    public static Real Atan(Real x) => Math.Atan(x.Value);

    /// <inheritdoc/>
    public static Real Sinh(Real x) => Math.Sinh(x.Value);

    /// <inheritdoc/>
    public static Real Cosh(Real x) => Math.Cosh(x.Value);

    /// <inheritdoc/>
    public static Real Tanh(Real x) => Math.Tanh(x.Value);

    /// <inheritdoc/>
    public static Real Gamma(Real x) => GammaFunction.Gamma<Scalar>(x.Value).Value;

    /// <inheritdoc/>
    public static Real Pow(Real x, Real y) =>
        double.IsNaN(x.Value) || double.IsNaN(y.Value) ? double.NaN : Math.Pow(x.Value, y.Value);

    /// <inheritdoc/>
    public static Real Atan2(Real y, Real x) => Math.Atan2(y.Value, x.Value);

    /// <inheritdoc/>
    public static Real Min(Real a, Real b) => Math.Min(a.Value, b.Value);

    /// <inheritdoc/>
    public static Real Max(Real a, Real b) => Math.Max(a.Value, b.Value);

    /// <inheritdoc/>
    public override string ToString() => Value.ToString(CultureInfo.InvariantCulture);

    static double? IReal<Real>.Known(Real x) => x.Value;

    static Real IReal<Real>.Apply(Func<Scalar, Scalar> kernel, Real x) => kernel(x.Value).Value;

    static Real IReal<Real>.Apply(Func<Scalar, Scalar, Scalar> kernel, Real a, Real b) =>
        kernel(a.Value, b.Value).Value;

    private static Condition<Real> Compare(Real a, Real b, bool holds) =>
        new(double.IsNaN(a.Value) || double.IsNaN(b.Value) ? double.NaN : holds ? 1.0 : 0.0);
}
