namespace HpcReliability.Modeling.Formulas;

/// <summary>
/// A parsed formula. Its depth is bounded by <see cref="FormulaParser.MaxNesting"/>, so recursion is safe.
/// </summary>
internal abstract class Expression;

internal sealed class Literal(double value) : Expression
{
    public double Value => value;
}

/// <summary><c>load</c>, or one member of a family: <c>load[i + 1]</c>.</summary>
internal sealed class Reference(string name, Expression? index, int line) : Expression
{
    public string Name => name;

    public Expression? Index => index;

    public int Line => line;
}

/// <summary>Operators applied from left to right. It is flat, so a long sum adds no depth.</summary>
internal sealed class Chain(List<Expression> operands, List<Function> operators) : Expression
{
    public List<Expression> Operands => operands;

    public List<Function> Operators => operators;
}

/// <summary><c>min(a, b)</c>, or with a range and one argument <c>sum(i = 1..n, x[i])</c>.</summary>
internal sealed class Call(Function function, List<Expression> arguments, IndexRange? range = null) : Expression
{
    public Function Function => function;

    public List<Expression> Arguments => arguments;

    public IndexRange? Range => range;
}

/// <summary><c>i = 1..n</c>, both ends included.</summary>
internal sealed record IndexRange(string Index, Expression First, Expression Last, int Line);

/// <summary>What stands left of the equals sign: <c>R</c>, <c>R[3]</c> or <c>R[i = 1..30]</c>.</summary>
internal sealed record Declaration(string Name, IndexRange? Range, int Line);
