namespace HpcReliability.Compilation;

/// <summary>One node of a <see cref="Graph"/>. A, B and C are earlier nodes, or -1 where there is no operand.</summary>
internal readonly record struct Operation(Op Op, int A = -1, int B = -1, int C = -1, int Index = 0, double Value = 0)
{
    /// <summary>
    /// The value of a function of its operands alone, on the host. The back ends are tested against it.
    /// </summary>
    public static double Apply(Op op, Real a, Real b, Real c) => (op switch
    {
        Op.Negate => -a,
        Op.Abs => Real.Abs(a),
        Op.Sqrt => Real.Sqrt(a),
        Op.Exp => Real.Exp(a),
        Op.Log => Real.Log(a),
        Op.Sin => Real.Sin(a),
        Op.Cos => Real.Cos(a),
        Op.Tan => Real.Tan(a),
        Op.Asin => Real.Asin(a),
        Op.Acos => Real.Acos(a),
        Op.Atan => Real.Atan(a),
        Op.Sinh => Real.Sinh(a),
        Op.Cosh => Real.Cosh(a),
        Op.Tanh => Real.Tanh(a),
        Op.Gamma => Real.Gamma(a),
        Op.Add => a + b,
        Op.Subtract => a - b,
        Op.Multiply => a * b,
        Op.Divide => a / b,
        Op.Pow => Real.Pow(a, b),
        Op.Atan2 => Real.Atan2(a, b),
        Op.Min => Real.Min(a, b),
        Op.Max => Real.Max(a, b),
        Op.Less => (a < b).Indicator,
        Op.LessOrEqual => (a <= b).Indicator,
        Op.Either => a.Value <= 0 || b.Value <= 0 ? double.MinNumber(a.Value, b.Value) : Real.Min(a, b),
        Op.Both => a.Value > 0 || b.Value > 0 ? double.MaxNumber(a.Value, b.Value) : Real.Max(a, b),
        Op.If => Real.If(new Condition<Real>(a), b, c),
        _ => Primitive.Of(op)?.Apply(a.Value, b.Value)
            ?? throw new ArgumentOutOfRangeException(nameof(op), op, "Not a function of its operands alone."),
    }).Value;

    /// <summary>The ends of A beyond which it is NaN, or may be if it is a power; null if there are none.</summary>
    public (double From, double To)? Domain => Op switch
    {
        Op.Sqrt or Op.Log or Op.Pow => (0, double.PositiveInfinity),
        Op.Asin or Op.Acos => (-1, 1),
        _ => Primitive.Of(Op) is { Domain.From: > double.NegativeInfinity } function ? function.Domain : null,
    };
}
