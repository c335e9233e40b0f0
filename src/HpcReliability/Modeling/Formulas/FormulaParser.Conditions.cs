using HpcReliability.Text;

namespace HpcReliability.Modeling.Formulas;

// The words and, or and not are no reserved names: each is an operator only where a name could not stand.
internal sealed partial class FormulaParser
{
    public const string NoNumber =
        "a comparison is no number; it belongs inside if(...), as in if(a < b, 1, 0), or is a whole limit state";

    private const string ComparisonSigns = "one of < <= > >= == !=";

    // Within the condition of an if, a single '=' can only compare.
    private int openConditions;

    /// <summary>A formula g, or a condition such as <c>FS &lt; 1</c> that says when it fails.</summary>
    public static Expression ParseLimitState(string text, int line)
    {
        var parser = new FormulaParser(text, line);
        Expression formula = parser.Disjunction();
        return parser.words.Current.Kind != TokenKind.End ? throw parser.Unexpected("an operator")
            : formula is Test test ? Margin(test, isNegated: false)
            : formula;
    }

    /// <summary>A g that is at most 0 exactly where a test holds, or where it does not.</summary>
    private static Expression Margin(Test test, bool isNegated)
    {
        if (test.Join == Operators.Not)
        {
            return Margin((Test)test.Operands[0], !isNegated);
        }

        if (test.Join == Operators.And || test.Join == Operators.Or)
        {
            return Joined(
                test.Join == Operators.And == isNegated ? Operators.Any : Operators.All,
                test.Operands.ConvertAll(part => Margin((Test)part, isNegated)));
        }

        if (test.Join == Operators.Equal)
        {
            throw new FormulaException(
                test.Line,
                "a limit state is no equation; write g alone, which fails at g <= 0, or when it fails, as in FS < 1. "
                + "For values that can be exactly equal, write if(a == b, -1, 1)");
        }

        var difference =
            new Chain(isNegated ? [test.Operands[1], test.Operands[0]] : test.Operands, [Operators.Subtract]);
        return test.Join == Operators.Less == isNegated ? difference : new Call(Operators.Strictly, [difference]);
    }

    private static Expression Indicator(Test test) =>
        test.Join == Operators.Not ? new Call(test.Join, [Indicator((Test)test.Operands[0])])
        : test.Join == Operators.And || test.Join == Operators.Or
            ? Joined(test.Join, test.Operands.ConvertAll(part => Indicator((Test)part)))
        : new Call(test.Join, test.Operands);

    // A chain, not a call, so that a family without any(...) or all(...) around it is an error.
    private static Expression Joined(Function join, List<Expression> parts) =>
        parts.Count == 1 ? parts[0] : new Chain(parts, [.. Enumerable.Repeat(join, parts.Count - 1)]);

    private Call Conditional()
    {
        openConditions++;
        Test test = Tested(Disjunction());
        openConditions--;
        List<Expression> branches = [];
        bool commaBetweenDigits = false;
        for (int branch = 0; branch < 2; branch++)
        {
            commaBetweenDigits |= words.AtCommaBetweenDigits();
            branches.Add(words.Take(",") ? Sum() : throw words.Expected("',' as in if(a < b, then, otherwise)"));
        }

        if (commaBetweenDigits && words.At(","))
        {
            throw DecimalComma(words.Current.Line);
        }

        Require(")");
        return Choice(test, branches);
    }

    private static Call Choice(Test test, List<Expression> branches) =>
        test.Join == Operators.Less ? new Call(Operators.IfLess, [.. test.Operands, .. branches])
        : test.Join == Operators.LessOrEqual ? new Call(Operators.IfLessOrEqual, [.. test.Operands, .. branches])
        : new Call(Operators.If, [Indicator(test), .. branches]);

    /// <summary>A <see cref="Test"/>, or a number if no comparison follows.</summary>
    private Expression Disjunction() => Logical(Operators.Or, Logical(Operators.And, Negation()));

    // Here and in Comparison the first part is read before the call, so that plain parentheses need little stack.
    private Expression Logical(Function join, Expression first)
    {
        string sign = join == Operators.Or ? "|" : "&";
        if (!words.At(sign) && !words.AtWord(join.Name))
        {
            return first;
        }

        var test = new Test(join, [Tested(first)], words.Current.Line);
        Descend();
        while (words.Take(sign) || words.TakeWord(join.Name))
        {
            test.Operands.Add(Tested(join == Operators.Or ? Logical(Operators.And, Negation()) : Negation()));
        }

        depth--;
        return test;
    }

    private Expression Negation() => TakeNot() ? Negated() : Comparison(Sum());

    private Test Negated()
    {
        int line = words.Current.Line;
        Descend();
        var negation = new Test(Operators.Not, [Tested(Negation())], line);
        depth--;
        return negation;
    }

    private bool TakeNot()
    {
        if (!words.AtWord("not"))
        {
            return words.Take("!");
        }

        Tokenizer ahead = words;
        ahead.Advance();
        bool isOperator = ahead.At("(") || ahead.At("!") || ahead.At("√")
            || (ahead.Current.Kind is TokenKind.Name or TokenKind.Number && !ahead.AtWord("and") && !ahead.AtWord("or")
                && ahead.Current.Start > words.Current.End);
        return isOperator && words.TakeWord("not");
    }

    // As in mathematics, a < b <= c means a < b and b <= c.
    private Expression Comparison(Expression left)
    {
        List<Expression> tests = [];
        int line = words.Current.Line;
        while (TakeComparison() is { } sign)
        {
            Expression right = Sum();
            tests.Add(Compared(left, sign, right, line));
            left = right;
        }

        return tests.Count == 0 ? left : tests.Count == 1 ? tests[0] : new Test(Operators.And, tests, line);
    }

    private string? TakeComparison() => words.Current is { Kind: TokenKind.Sign, Text: var sign }
        && (sign is "<" or "<=" or ">" or ">=" or "==" or "!=" || (sign == "=" && openConditions > 0))
        && words.Take(sign) ? sign : null;

    private static Test Compared(Expression left, string sign, Expression right, int line)
    {
        Function join = sign is "<" or ">" ? Operators.Less
            : sign is "<=" or ">=" ? Operators.LessOrEqual
            : Operators.Equal;
        var test = new Test(join, sign[0] == '>' ? [right, left] : [left, right], line);
        return sign == "!=" ? new Test(Operators.Not, [test], line) : test;
    }

    /// <summary>A spreadsheet's AND(a &lt; b, c &lt; d), after its parenthesis.</summary>
    private Test LogicalCall(Function join)
    {
        var test = new Test(join, [], words.Current.Line);
        do
        {
            test.Operands.Add(Tested(Disjunction()));
        }
        while (words.Take(","));

        Require(")");
        return test;
    }

    private Test Tested(Expression expression) => expression as Test ?? throw (words.AtCommaBetweenDigits()
        ? DecimalComma(words.Current.Line)
        : words.Expected(ComparisonSigns));

    /// <summary>For "g = R - S" and "R - S = 0", the formula alone.</summary>
    private string EquationAdvice()
    {
        (string before, string after) = (words.Before.Trim(), words.After.Trim());
        string? alone = after == "0" ? before
            : before.All(sign => char.IsLetterOrDigit(sign) || sign == '_') ? after
            : null;
        return "; a formula is no equation, so "
            + (alone is null ? "leave out '=' and one side" : $"write only {Spelling.Quote(alone)}");
    }
}
