using HpcReliability.Compilation;
using HpcReliability.Kernels;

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

    // Comparisons and logical words give the indicator of a Condition, which only If takes.
    public static readonly Function Less = new("<", 2, 2, x => (x[0] < x[1]).Indicator);
    public static readonly Function LessOrEqual = new("<=", 2, 2, x => (x[0] <= x[1]).Indicator);
    public static readonly Function Equal = new("==", 2, 2, x => Composed.Equal(x[0], x[1]).Indicator);
    public static readonly Function And = new("and", 2, 2, x => (Holds(x[0]) & Holds(x[1])).Indicator);
    public static readonly Function Or = new("or", 2, 2, x => (Holds(x[0]) | Holds(x[1])).Indicator);
    public static readonly Function Not = new("not", 1, 1, x => (!Holds(x[0])).Indicator);
    public static readonly Function If = new("if holds", 3, 3, x => Node.If(Holds(x[0]), x[1], x[2]));

    /// <inheritdoc cref="Node.Strictly"/>
    public static readonly Function Strictly = new("strictly", 1, 1, x => Node.Strictly(x[0]));

    /// <summary>In a system. It is bound as limit states of its own, each of which is this of another.</summary>
    public static readonly Function Survives = new("!", 1, 1, x => Node.Strictly(-x[0]));

    public static readonly Function Any = Function.Aggregate("any", double.PositiveInfinity, Node.Either);
    public static readonly Function All = Function.Aggregate("all", double.NegativeInfinity, Node.Both);

    private static Condition<Node> Holds(Node indicator) => new(indicator);
}
