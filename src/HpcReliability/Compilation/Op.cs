namespace HpcReliability.Compilation;

/// <summary>
/// What a node of a <see cref="Graph"/> computes. Functions mean what they do in <see cref="IReal{T}"/>.
/// </summary>
internal enum Op : byte
{
    /// <summary>The standard normal coordinate u[Index].</summary>
    Input,
    Constant,
    Negate,
    Abs,
    Sqrt,
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Gamma,

    /// <summary>The piecewise polynomial <see cref="Graph.Tables"/>[Index] at A.</summary>
    Lookup,
    Add,
    Subtract,
    Multiply,
    Divide,
    Pow,
    Atan2,
    Min,
    Max,

    /// <summary>1 if A &lt; B, 0 if not, NaN if either is NaN.</summary>
    Less,

    /// <summary>1 if A &lt;= B, 0 if not, NaN if either is NaN.</summary>
    LessOrEqual,

    /// <summary>
    /// Two limit states in series: their minimum, but one that fails decides even if the other is NaN.
    /// </summary>
    Either,

    /// <summary>
    /// Two limit states in parallel: their maximum, but one that holds decides even if the other is NaN.
    /// </summary>
    Both,

    /// <summary>B if A is 1, C if A is 0, NaN if A is NaN.</summary>
    If,

    /// <summary>The user's delegate <see cref="Graph.Calls"/>[Index], which lists its own operands.</summary>
    Call,
}
