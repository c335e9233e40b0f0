namespace HpcReliability.Backends.Simd;

/// <summary>The instructions of <see cref="Kernels.ILanes{T}"/>, and the ways values enter and leave a loop.</summary>
internal enum LaneOp
{
    Constant,
    Argument,
    Load,
    Store,
    Accumulate,
    Add,
    Subtract,
    Multiply,
    Divide,
    MultiplyAdd,
    Sqrt,
    Scale,
    Lesser,
    Greater,
    IfLess,
    IfLessOrEqual,
    IfEqual,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    AddBits,
    MultiplyWords,
}
