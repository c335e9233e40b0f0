using HpcReliability.Compilation;

namespace HpcReliability.Modeling.Formulas;

/// <summary>The parts of the language that have a syntax of their own.</summary>
internal static class Operators
{
    public static readonly Function Add = new("+", 2, 2, x => x[0] + x[1]);
    public static readonly Function Subtract = new("-", 2, 2, x => x[0] - x[1]);
    public static readonly Function Multiply = new("*", 2, 2, x => x[0] * x[1]);
    public static readonly Function Divide = new("/", 2, 2, x => x[0] / x[1]);
    public static readonly Function Power = new("^", 2, 2, x => Node.Pow(x[0], x[1]));
    public static readonly Function Negate = new("-", 1, 1, x => -x[0]);

    // A conditional takes the two sides of its comparison and then its two branches.
    public static readonly Function IfLess = new("if", 4, 4, x => Node.If(x[0] < x[1], x[2], x[3]));
    public static readonly Function IfLessOrEqual = new("if", 4, 4, x => Node.If(x[0] <= x[1], x[2], x[3]));

    public static readonly Function Any = Function.Aggregate("any", double.PositiveInfinity, Node.Either);
    public static readonly Function All = Function.Aggregate("all", double.NegativeInfinity, Node.Both);
}
