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

/// <summary>A comparison, or tests joined by and, or and not. Only if(...) and a limit state can use one.</summary>
/// <param name="join">A comparison or a logical word of <see cref="Operators"/>.</param>
/// <param name="operands">Two numbers for a comparison, and otherwise tests.</param>
/// <param name="line">For errors.</param>
internal sealed class Test(Function join, List<Expression> operands, int line) : Expression
{
    public Function Join => join;

    public List<Expression> Operands => operands;

    public int Line => line;
}

/// <summary><c>interp(x, xs, ys)</c>. A list is the name of a family, or its members written out.</summary>
internal sealed class TableLookup(Expression at, List<Expression> xs, List<Expression> ys, int line) : Expression
{
    public Expression At => at;

    public List<Expression> Xs => xs;

    public List<Expression> Ys => ys;

    public int Line => line;
}

/// <summary><c>integral(a = from..to, body)</c>, perhaps with the number of points of its rule.</summary>
internal sealed class DefiniteIntegral(IndexRange range, Expression body, Expression? points) : Expression
{
    public IndexRange Range => range;

    public Expression Body => body;

    public Expression? Points => points;
}

/// <summary><c>i = 1..n</c>, both ends included.</summary>
internal sealed record IndexRange(string Index, Expression First, Expression Last, int Line);

/// <summary>What stands left of the equals sign: <c>R</c>, <c>R[3]</c> or <c>R[i = 1..30]</c>.</summary>
internal sealed record Declaration(string Name, IndexRange? Range, int Line);
