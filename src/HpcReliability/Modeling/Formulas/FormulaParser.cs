using HpcReliability.Compilation;
using HpcReliability.Text;

namespace HpcReliability.Modeling.Formulas;

/// <summary>
/// Reads formulas, systems and declarations by recursive descent. Bad input throws <see cref="FormulaException"/>.
/// </summary>
internal sealed partial class FormulaParser
{
    public const int MaxNesting = 256;

    private Tokenizer words;
    private int depth;

    private FormulaParser(string text, int line) => words = text.Length <= ModelLimits.FormulaLength
        ? new Tokenizer(text, line)
        : throw new FormulaException(line, $"it is longer than the limit of {ModelLimits.FormulaLength:N0} characters");

    public static Expression ParseFormula(string text, int line)
    {
        var parser = new FormulaParser(text, line);
        Expression formula = parser.Sum();
        return parser.words.Current.Kind == TokenKind.End ? formula : throw parser.Unexpected("an operator");
    }

    public static Declaration ParseDeclaration(string text, int line)
    {
        var parser = new FormulaParser(text, line);
        Token name = parser.words.Current;
        IndexRange? range = null;
        if (name.Kind == TokenKind.Name)
        {
            parser.words.Advance();
            if (parser.words.Take("["))
            {
                range = parser.Range(mayBeOneIndex: true);
                parser.Require("]");
            }
        }

        return name.Kind == TokenKind.Name && parser.words.Current.Kind == TokenKind.End
            ? new Declaration(name.Text, range, line)
            : throw new FormulaException(
                line, $"{Spelling.Quote(text)} cannot be a name; use letters, digits and '_', and start with a letter");
    }

    private Expression Sum() => ChainOf(Operators.Add, Operators.Subtract);

    private Expression ChainOf(Function one, Function other)
    {
        Expression first = one == Operators.Add ? ChainOf(Operators.Multiply, Operators.Divide) : Signed();
        Chain? chain = null;
        while ((words.Take(one.Name) ? one : words.Take(other.Name) ? other : null) is { } next)
        {
            chain ??= new Chain([first], []);
            chain.Operators.Add(next);
            chain.Operands.Add(one == Operators.Add ? ChainOf(Operators.Multiply, Operators.Divide) : Signed());
        }

        return chain ?? first;
    }

    // Every cycle of the grammar of formulas passes through here, so this is where depth is counted.
    private Expression Signed()
    {
        Descend();
        Expression result = words.Take("-") ? new Call(Operators.Negate, [Signed()])
            : words.Take("+") ? Signed()
            : Power();
        depth--;
        return result;
    }

    private Expression Power()
    {
        Expression operand = Operand();
        if (words.Current is { Kind: TokenKind.Superscript } raised)
        {
            words.Advance();
            return new Call(Operators.Power, [operand, new Literal(raised.Value)]);
        }

        return words.Take("^") ? new Call(Operators.Power, [operand, Signed()]) : operand;
    }

    private Expression Operand()
    {
        Token word = words.Current;
        if (word.Kind == TokenKind.Number)
        {
            words.Advance();
            return new Literal(words.Take("%") ? NumberText.Percent(word.Value) : word.Value);
        }

        if (word.Kind == TokenKind.Name)
        {
            words.Advance();
            return words.Take("(") ? CallOf(word.Text, word.Line) : ReferenceTo(word);
        }

        if (words.Take("√"))
        {
            Require("(");
            return CallOf("sqrt", word.Line);
        }

        Expression inner = words.Take("(") ? Disjunction() : throw words.Expected("a number, a name or '('");
        Require(")");
        return inner;
    }

    private Reference ReferenceTo(Token name)
    {
        Expression? index = null;
        if (words.Take("["))
        {
            index = Sum();
            Require("]");
        }

        return new Reference(name.Text, index, name.Line);
    }

    private Expression CallOf(string name, int line) => name.ToLowerInvariant() switch
    {
        "if" => Conditional(),
        "and" => LogicalCall(Operators.And),
        "or" => LogicalCall(Operators.Or),
        "interp" => Interpolation(line),
        "integral" => Integration(),
        _ => CallOf(
            FunctionTable.Find(name) ?? throw new FormulaException(
                line, $"unknown function {Spelling.Quote(name)}{FunctionAdvice.For(name)}"),
            line),
    };

    private Call CallOf(Function function, int line)
    {
        if (function.IsAggregate && AtRange())
        {
            return OverRange(function, Sum);
        }

        List<Expression> arguments = words.At(")") ? [] : [Sum()];
        bool spacedComma = false, commaBetweenDigits = false;
        while (words.At(","))
        {
            spacedComma |= words.SpaceFollows;
            commaBetweenDigits |= words.AtCommaBetweenDigits();
            words.Advance();
            arguments.Add(Sum());
        }

        Require(")");

        // max(x - 1,0) has one reading. max(x, 1,5) has two, and its author writes separators with a space.
        bool tooMany = arguments.Count > function.MostArguments;
        bool couldBeFewer = arguments.Count > function.FewestArguments;
        return commaBetweenDigits && (tooMany || (spacedComma && couldBeFewer)) ? throw DecimalComma(line)
            : tooMany || arguments.Count < function.FewestArguments ? throw WrongCount(function, arguments.Count, line)
            : new Call(function, arguments);
    }

    private bool AtRange() => words.Current.Kind == TokenKind.Name && words.NextIs("=");

    private Call OverRange(Function function, Func<Expression> body)
    {
        IndexRange range = Range(mayBeOneIndex: false);
        Require(",");
        var call = new Call(function, [body()], range);
        Require(")");
        return call;
    }

    private IndexRange Range(bool mayBeOneIndex)
    {
        (string index, int line) = ("i", words.Current.Line);
        bool named = AtRange();
        if (named)
        {
            index = words.Current.Text;
            words.Advance();
            words.Advance();
        }

        Expression first = Sum();
        if (mayBeOneIndex && !named && !words.At(".."))
        {
            return new IndexRange("", first, first, line);
        }

        Require("..");
        return new IndexRange(index, first, Sum(), line);
    }

    private void Require(string sign)
    {
        if (!words.Take(sign))
        {
            throw Unexpected($"'{sign}'");
        }
    }

    private void Descend()
    {
        if (++depth > MaxNesting)
        {
            throw new FormulaException(
                words.Current.Line, $"the nesting is deeper than the limit of {MaxNesting} levels");
        }
    }

    private FormulaException Unexpected(string expected)
    {
        FormulaException plain = words.Expected(expected);
        string advice = words.Current switch
        {
            { Text: "if" or "then" or "else" or "?" } => "; a choice is written if(condition, then, otherwise)",
            { Text: "and" or "or" or "&" or "|" } => "; it joins comparisons, as in if(a < b and c < d, 1, 0)",
            { Text: "%" or "mod" } => $"; for a remainder{FunctionAdvice.For("mod")[1..]}",
            { Text: "°" or "deg" } => "; angles are in radians, so write radians(30) or sind(30) for 30 degrees",
            { Text: "." } => "; a function has no prefix, as in exp(x), and an operator no dot",
            { Text: ";" } when depth > 0 => "; commas separate arguments, and a number has a decimal point",
            { Kind: TokenKind.Name or TokenKind.Number } or { Text: "(" } =>
                $"; is an operator missing? For a product, write '*' before {Spelling.Quote(words.Current.Text)}",
            { Text: "=" } when depth == 0 => EquationAdvice(),
            { Text: "<" or "<=" or ">" or ">=" or "=" or "==" or "!=" } => $"; {NoNumber}",
            _ => "",
        };
        return words.AtCommaBetweenDigits() ? DecimalComma(plain.Line) : new(plain.Line, plain.Message + advice);
    }

    private static FormulaException DecimalComma(int line) => new(
        line,
        "a comma between digits is ambiguous in a formula; write a decimal comma as a point (1.5), "
        + "leave out thousands separators, and put a space after a comma between arguments");

    private static FormulaException WrongCount(Function function, int given, int line)
    {
        (int fewest, int most) = (function.FewestArguments, function.MostArguments);
        string count = function.IsAggregate ? $"at least {fewest}" : fewest == most ? $"{most}" : $"{fewest} to {most}";
        string signature = function.Signature is null ? "" : $" ({function.Signature})";
        string noun = count.EndsWith(" 1", StringComparison.Ordinal) || most == 1 ? "argument" : "arguments";
        string advice = given > most ? FunctionAdvice.ForFurtherArguments(function.Name) : "";
        return new FormulaException(line, $"{function.Name} takes {count} {noun}{signature}, not {given}{advice}");
    }
}
