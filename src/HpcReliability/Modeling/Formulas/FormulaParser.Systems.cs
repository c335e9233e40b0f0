using HpcReliability.Text;

namespace HpcReliability.Modeling.Formulas;

internal sealed partial class FormulaParser
{
    private const int LongestLabel = 1000;

    /// <summary>
    /// Reads <c>a | (b &amp; !c)</c> as calls of <see cref="Operators.Any"/>, <see cref="Operators.All"/> and
    /// <see cref="Operators.Survives"/>.
    /// </summary>
    public static Expression ParseSystem(string text, int line)
    {
        var parser = new FormulaParser(text, line);
        Expression system = parser.Union();
        return parser.words.Current.Kind == TokenKind.End ? system : throw parser.words.Expected("'|' or '&'");
    }

    /// <summary>No formula uses a limit state, so its name may be any label, such as <c>weld-toe</c>.</summary>
    public static Declaration ParseLimitStateName(string text, int line) =>
        string.IsNullOrWhiteSpace(text) || text.Any(sign => sign is '[' or ']' || char.IsControl(sign))
            ? ParseDeclaration(text, line)
            : new Declaration(Typography.Plain(text).Trim(), null, line);

    private Expression Union()
    {
        Descend();
        Expression union = Joined(Operators.Any, "|", "or", () => Joined(Operators.All, "&", "and", Event));
        depth--;
        return union;
    }

    private Expression Joined(Function join, string sign, string word, Func<Expression> part)
    {
        List<Expression> parts = [part()];
        while (words.Take(sign) || words.TakeWord(word))
        {
            parts.Add(part());
        }

        return Joined(join, parts);
    }

    private Expression Event()
    {
        if (TakeNot())
        {
            Descend();
            var survival = new Call(Operators.Survives, [Event()]);
            depth--;
            return survival;
        }

        Token word = words.Current;
        if (word.Kind != TokenKind.Name)
        {
            Expression inner = words.Take("(") ? Union() : throw words.Expected("the name of a limit state or '('");
            Require(")");
            return inner;
        }

        words.Advance();
        while (words.Current.Start == word.End
            && (words.At("-") || words.Current.Kind is TokenKind.Number or TokenKind.Name))
        {
            word = word with { Text = word.Text + words.Current.Text, End = words.Current.End };
            words.Advance();
            if (word.Text.Length > LongestLabel)
            {
                throw words.Expected("'|' or '&'");
            }
        }

        if (!words.Take("("))
        {
            return ReferenceTo(word);
        }

        Function join = word.Text.ToLowerInvariant() switch
        {
            "any" => Operators.Any,
            "all" => Operators.All,
            _ => throw new FormulaException(
                word.Line, $"a system can call only any(...) and all(...), not {Spelling.Quote(word.Text)}"),
        };
        if (AtRange())
        {
            return OverRange(join, Union);
        }

        List<Expression> parts = [Union()];
        while (words.Take(","))
        {
            parts.Add(Union());
        }

        Require(")");
        return new Call(join, parts);
    }
}
