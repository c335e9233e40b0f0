using HpcReliability.Kernels;

namespace HpcReliability.Backends.Simd;

/// <summary>
/// A lane value that only remembers how it was computed. Running kernel source with it yields the flat instruction
/// list of a loop, which leaves the JIT nothing to inline and lets the emitter interleave independent vectors.
/// </summary>
internal readonly struct Recorded(Instruction instruction) : ILanes<Recorded>
{
    public Instruction Instruction => instruction;

    public static implicit operator Recorded(double value) => Bits(BitConverter.DoubleToInt64Bits(value));

    /// <summary>The loop's argument at an index, in every lane.</summary>
    public static Recorded Argument(int index) => new(new Instruction(LaneOp.Argument, [], index));

    /// <summary>The samples of the row whose place is the loop's argument at an index.</summary>
    public static Recorded Load(int argument) => new(new Instruction(LaneOp.Load, [], argument));

    public static Recorded operator +(Recorded a, Recorded b) => Of(LaneOp.Add, a, b);

    public static Recorded operator -(Recorded a, Recorded b) => Of(LaneOp.Subtract, a, b);

    public static Recorded operator *(Recorded a, Recorded b) => Of(LaneOp.Multiply, a, b);

    public static Recorded operator /(Recorded a, Recorded b) => Of(LaneOp.Divide, a, b);

    public static Recorded MultiplyAdd(Recorded a, Recorded b, Recorded c) => Of(LaneOp.MultiplyAdd, a, b, c);

    public static Recorded Sqrt(Recorded x) => Of(LaneOp.Sqrt, x);

    public static Recorded Scale(Recorded x, Recorded n) => Of(LaneOp.Scale, x, n);

    public static Recorded Lesser(Recorded a, Recorded b) => Of(LaneOp.Lesser, a, b);

    public static Recorded Greater(Recorded a, Recorded b) => Of(LaneOp.Greater, a, b);

    public static Recorded IfLess(Recorded a, Recorded b, Recorded yes, Recorded no) =>
        Of(LaneOp.IfLess, a, b, yes, no);

    public static Recorded IfLessOrEqual(Recorded a, Recorded b, Recorded yes, Recorded no) =>
        Of(LaneOp.IfLessOrEqual, a, b, yes, no);

    public static Recorded IfEqual(Recorded a, Recorded b, Recorded yes, Recorded no) =>
        Of(LaneOp.IfEqual, a, b, yes, no);

    public static Recorded Bits(long pattern) => new(new Instruction(LaneOp.Constant, [], pattern));

    public static Recorded operator &(Recorded a, Recorded b) => Of(LaneOp.And, a, b);

    public static Recorded operator |(Recorded a, Recorded b) => Of(LaneOp.Or, a, b);

    public static Recorded operator ^(Recorded a, Recorded b) => Of(LaneOp.Xor, a, b);

    public static Recorded operator <<(Recorded x, int count) => x.Shifted(LaneOp.ShiftLeft, count);

    public static Recorded operator >>>(Recorded x, int count) => x.Shifted(LaneOp.ShiftRight, count);

    public static Recorded AddBits(Recorded a, Recorded b) => Of(LaneOp.AddBits, a, b);

    public static Recorded MultiplyWords(Recorded a, Recorded b) => Of(LaneOp.MultiplyWords, a, b);

    /// <summary>Writes this to the row whose place is the loop's argument at an index.</summary>
    public Instruction Store(int argument) => new(LaneOp.Store, [instruction], argument);

    /// <summary>Adds this to the one vector whose place is the loop's argument at an index.</summary>
    public Instruction Accumulate(int argument) => new(LaneOp.Accumulate, [instruction], argument);

    private static Recorded Of(LaneOp op, params Recorded[] operands)
    {
        var instructions = new Instruction[operands.Length];
        for (int i = 0; i < operands.Length; i++)
        {
            instructions[i] = operands[i].Instruction;
        }

        return new(new Instruction(op, instructions, 0));
    }

    private Recorded Shifted(LaneOp op, int count) => new(new Instruction(op, [instruction], count));
}
