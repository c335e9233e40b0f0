using HpcReliability.Kernels;

namespace HpcReliability.Compilation;

/// <summary>The kernel code behind each operation of a graph.</summary>
internal static class LaneFunctions
{
    public static T Apply<T>(Op op, T a, T b, T c) where T : struct, ILanes<T> => op switch
    {
        Op.Negate => Lanes.Negate(a),
        Op.Abs => Lanes.Abs(a),
        Op.Sqrt => T.Sqrt(a),
        Op.Exp => Exponentials.Exp(a),
        Op.Log => Exponentials.Log(a),
        Op.Sin => Trigonometry.Sin(a),
        Op.Cos => Trigonometry.Cos(a),
        Op.Tan => Trigonometry.Tan(a),
        Op.Asin => Trigonometry.Asin(a),
        Op.Acos => Trigonometry.Acos(a),
        Op.Atan => Trigonometry.Atan(a),
        Op.Sinh => Exponentials.Sinh(a),
        Op.Cosh => Exponentials.Cosh(a),
        Op.Tanh => Exponentials.Tanh(a),
        Op.Gamma => GammaFunction.Gamma(a),
        Op.Add => a + b,
        Op.Subtract => a - b,
        Op.Multiply => a * b,
        Op.Divide => a / b,
        Op.Pow => Exponentials.Pow(a, b),
        Op.Atan2 => Trigonometry.Atan2(a, b),
        Op.Min => Comparisons.Min(a, b),
        Op.Max => Comparisons.Max(a, b),
        Op.Less => Comparisons.Less(a, b),
        Op.LessOrEqual => Comparisons.LessOrEqual(a, b),
        Op.Either => Comparisons.Either(a, b),
        Op.Both => Comparisons.Both(a, b),
        Op.If => Comparisons.If(a, b, c),

        // Inputs, constants, tables, primitives and delegates are each back end's business. Device code may not throw.
        _ => double.NaN,
    };
}
