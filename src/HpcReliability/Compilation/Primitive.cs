using System.Reflection;
using HpcReliability.Kernels;

namespace HpcReliability.Compilation;

/// <summary>
/// A monotone function with a kernel of its own. This is all that formulas, derivatives, bounds, branches and back ends
/// know of it. <see cref="PrimitiveTable"/> lists them.
/// </summary>
internal sealed class Primitive
{
    /// <summary>Primitives have the numbers from here on, and those below belong to <see cref="Op"/>.</summary>
    public const Op First = (Op)64;

    private readonly Func<double, double, double, Partials> derivatives;

    /// <param name="number">Its <see cref="Op"/>. It enters checkpoints, so it never changes.</param>
    /// <param name="name">What formulas call it.</param>
    /// <param name="kernel">A method that is generic over <see cref="ILanes{T}"/>.</param>
    /// <param name="derivatives">Of the operand and the value.</param>
    public Primitive(int number, string name, Func<Scalar, Scalar> kernel, Func<double, double, Partials> derivatives)
    {
        (Op, Name, Kernel) = ((Op)number, name, kernel);
        this.derivatives = (x, _, y) => derivatives(x, y);
    }

    /// <summary>A function of two operands, whose derivatives take both and the value.</summary>
    public Primitive(
        int number, string name, Func<Scalar, Scalar, Scalar> kernel,
        Func<double, double, double, Partials> derivatives)
    {
        (Op, Name, Kernel) = ((Op)number, name, kernel);
        this.derivatives = derivatives;
    }

    public Op Op { get; }

    public string Name { get; }

    public Delegate Kernel { get; }

    public int Operands => Kernel is Func<Scalar, Scalar> ? 1 : 2;

    /// <summary>1 if it never falls, -1 if it never rises.</summary>
    public int Slope { get; init; } = 1;

    /// <summary>Whether it depends only on the sizes of its operands, to which the slope then refers.</summary>
    public bool IsEven { get; init; }

    /// <summary>Whether it is constant between jumps, and has no rounding error.</summary>
    public bool IsStepped { get; init; }

    /// <summary>It is NaN beyond these ends, and a number or infinite up to them.</summary>
    public (double From, double To) Domain { get; init; } = (double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>The kernel never leaves these ends.</summary>
    public (double From, double To) Range { get; init; } = (double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>Roughly, in vector instructions.</summary>
    public int Cost { get; init; } = 50;

    /// <summary>Null for a member of <see cref="Op"/>, without loading the table.</summary>
    public static Primitive? Of(Op op) => op < First ? null : PrimitiveTable.All[op - First];

    public double Apply(double a, double b) =>
        (Kernel is Func<Scalar, Scalar> unary ? unary(a) : ((Func<Scalar, Scalar, Scalar>)Kernel)(a, b)).Value;

    /// <summary>The same kernel over another kind of lane.</summary>
    public T OnLanes<T>(T a, T b) where T : struct, ILanes<T>
    {
        MethodInfo method = Kernel.Method.GetGenericMethodDefinition().MakeGenericMethod(typeof(T));
        return Operands == 1 ? method.CreateDelegate<Func<T, T>>()(a) : method.CreateDelegate<Func<T, T, T>>()(a, b);
    }

    public Partials PartialsAt(double a, double b, double value) => derivatives(a, b, value);
}
