namespace HpcReliability.Compilation;

/// <summary>
/// What a node of a <see cref="Graph"/> computes. Functions mean what they do in <see cref="IReal{T}"/>.
/// The numbers enter checkpoints, so they never change: a new operation takes the next free one. Those from
/// <see cref="Primitive.First"/> on have no member here.
/// </summary>
internal enum Op : byte
{
    /// <summary>The standard normal coordinate u[Index].</summary>
    Input = 0,
    Constant = 1,
    Negate = 2,
    Abs = 3,
    Sqrt = 4,
    Exp = 5,
    Log = 6,
    Sin = 7,
    Cos = 8,
    Tan = 9,
    Asin = 10,
    Acos = 11,
    Atan = 12,
    Sinh = 13,
    Cosh = 14,
    Tanh = 15,
    Gamma = 16,

    /// <summary>The piecewise polynomial <see cref="Graph.Tables"/>[Index] at A.</summary>
    Lookup = 17,
    Add = 18,
    Subtract = 19,
    Multiply = 20,
    Divide = 21,
    Pow = 22,
    Atan2 = 23,
    Min = 24,
    Max = 25,

    /// <summary>1 if A &lt; B, 0 if not, NaN if either is NaN.</summary>
    Less = 26,

    /// <summary>1 if A &lt;= B, 0 if not, NaN if either is NaN.</summary>
    LessOrEqual = 27,

    /// <summary>
    /// Two limit states in series: their minimum, but one that fails decides even if the other is NaN.
    /// </summary>
    Either = 28,

    /// <summary>
    /// Two limit states in parallel: their maximum, but one that holds decides even if the other is NaN.
    /// </summary>
    Both = 29,

    /// <summary>B if A is 1, C if A is 0, NaN if A is NaN.</summary>
    If = 30,

    /// <summary>The user's delegate <see cref="Graph.Calls"/>[Index], which lists its own operands.</summary>
    Call = 31,
}
