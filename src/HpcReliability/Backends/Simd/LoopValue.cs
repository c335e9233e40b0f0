using System.Reflection.Emit;

namespace HpcReliability.Backends.Simd;

/// <summary>An instruction's place in one loop: who needs it, and where <see cref="LoopEmitter"/> keeps it.</summary>
internal sealed class LoopValue(Instruction instruction, LoopValue[] operands)
{
    public Instruction Instruction => instruction;

    public LoopValue[] Operands => operands;

    public List<Instruction> Users { get; } = [];

    public LocalBuilder[] Locals { get; set; } = [];

    public LocalBuilder? Row { get; set; }

    public int PlaceInPool { get; set; }

    public int? ScratchOffset { get; set; }

    public bool IsUsedInLoop => Users.Exists(user => user.Varies);

    public bool IsConstant => instruction.Op == LaneOp.Constant;

    /// <summary>
    /// Written inside its user, since the JIT merges bitwise operations only within an expression.
    /// </summary>
    public bool IsFolded =>
        IsConstant || (instruction is { Varies: true, IsBitwise: true } && Users is [{ IsBitwise: true }]);
}
