namespace HpcReliability.Backends.Simd;

/// <summary>One vector instruction of a loop, with the instructions that give its operands.</summary>
internal sealed class Instruction(LaneOp op, Instruction[] operands, long immediate)
{
    public LaneOp Op => op;

    public Instruction[] Operands => operands;

    /// <summary>A constant's bits, a shift count, or the index of one of the loop's arguments.</summary>
    public long Immediate => immediate;

    /// <summary>Whether it differs between samples. The rest is computed once, before the loop.</summary>
    public bool Varies { get; } =
        op is LaneOp.Load or LaneOp.Store or LaneOp.Accumulate || Array.Exists(operands, operand => operand.Varies);

    public bool IsBitwise => op is LaneOp.And or LaneOp.Or or LaneOp.Xor;
}
