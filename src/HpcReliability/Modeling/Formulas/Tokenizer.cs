using System.Globalization;
using System.Text;
using HpcReliability.Text;

namespace HpcReliability.Modeling.Formulas;

internal enum TokenKind
{
    Number,
    Name,
    Sign,

    /// <summary>A whole exponent in raised digits, as in x².</summary>
    Superscript,
    End,
}

/// <summary>A word of a formula, which runs from Start to just before End.</summary>
internal readonly record struct Token(TokenKind Kind, string Text, int Start, int End, int Line, double Value = 0);

/// <summary>Cuts a formula, a system or a declaration into words. A copy of it looks ahead.</summary>
internal struct Tokenizer
{
    private readonly string text;
    private int position;
    private int line;

    /// <param name="source">The formula.</param>
    /// <param name="firstLine">The line of the file on which it starts; 0 if it is in no file.</param>
    public Tokenizer(string source, int firstLine)
    {
        (text, line) = (Typography.Plain(source), firstLine);
        Advance();
    }

    public Token Current { get; private set; }

    /// <summary>All the text before the current word.</summary>
    public readonly string Before => text[..Current.Start];

    public readonly string After => text[Current.End..];

    public readonly bool At(string sign) => Current.Kind == TokenKind.Sign && Current.Text == sign;

    public bool Take(string sign)
    {
        bool found = At(sign);
        if (found)
        {
            Advance();
        }

        return found;
    }

    public readonly bool AtWord(string word) =>
        Current.Kind == TokenKind.Name && Current.Text.Equals(word, StringComparison.OrdinalIgnoreCase);

    public bool TakeWord(string word)
    {
        bool found = AtWord(word);
        if (found)
        {
            Advance();
        }

        return found;
    }

    public readonly bool NextIs(string sign)
    {
        Tokenizer ahead = this;
        ahead.Advance();
        return ahead.At(sign);
    }

    /// <summary>
    /// Whether the current word is a comma with a whole number touching it on the left and a digit on the right.
    /// </summary>
    public readonly bool AtCommaBetweenDigits()
    {
        int start = Current.Start;
        while (start > 0 && char.IsAsciiDigit(text[start - 1]))
        {
            start--;
        }

        return At(",") && start < Current.Start && char.IsAsciiDigit(Peek(0))
            && (start == 0 || !(text[start - 1] == '.' || IsNamePart(start - 1)));
    }

    public readonly bool SpaceFollows => char.IsWhiteSpace(Peek(0));

    public readonly FormulaException Expected(string what)
    {
        string before = text[Math.Max(0, Current.Start - 24)..Current.Start].ReplaceLineEndings(" ").Trim();
        string place = before.Length == 0 ? "" : $" after {Spelling.Quote(before)}";
        string found = Current.Kind == TokenKind.End ? "the text ends" : $"found {Spelling.Quote(Current.Text)}";
        return new FormulaException(Current.Line, $"expected {what}{place}, but {found}");
    }

    public void Advance()
    {
        for (; char.IsWhiteSpace(Peek(0)); position++)
        {
            line += line > 0 && text[position] == '\n' ? 1 : 0;
        }

        int start = position;
        char first = Peek(0);
        Current = position == text.Length ? new Token(TokenKind.End, "", start, start, line)
            : char.IsAsciiDigit(first) || (first == '.' && char.IsAsciiDigit(Peek(1))) ? ReadNumber(start)
            : Typography.Lowered(first) != '\0' ? ReadSuperscript(start)
            : IsNamePart(start) ? ReadName(start)
            : ReadSign(start);
    }

    private readonly char Peek(int ahead) => position + ahead < text.Length ? text[position + ahead] : '\0';

    private readonly bool IsNamePart(int at)
    {
        char sign = text[at];
        if (char.IsAscii(sign))
        {
            return char.IsAsciiLetterOrDigit(sign) || sign == '_';
        }

        int start = char.IsLowSurrogate(sign) && at > 0 ? at - 1 : at;
        return sign is (>= '₀' and <= '₉') or '′' or '∆' || CharUnicodeInfo.GetUnicodeCategory(text, start)
            is <= UnicodeCategory.SpacingCombiningMark or UnicodeCategory.DecimalDigitNumber
                or UnicodeCategory.LetterNumber;
    }

    private Token ReadNumber(int start)
    {
        SkipDigits();
        if (Peek(0) == '.' && Peek(1) != '.')
        {
            position++;
            SkipDigits();
        }

        if (Peek(0) is 'e' or 'E' && (Peek(1) is '+' or '-' ? 2 : 1) is var digits && char.IsAsciiDigit(Peek(digits)))
        {
            position += digits;
            SkipDigits();
        }

        string written = text[start..position];
        double value = double.Parse(written.Replace("_", ""), CultureInfo.InvariantCulture);
        return double.IsFinite(value)
            ? new Token(TokenKind.Number, written, start, position, line, value)
            : throw new FormulaException(line, $"the number {Spelling.Quote(written)} is too large");
    }

    private void SkipDigits()
    {
        while (char.IsAsciiDigit(Peek(0)) || (Peek(0) == '_' && char.IsAsciiDigit(Peek(1))))
        {
            position++;
        }
    }

    private Token ReadSuperscript(int start)
    {
        var digits = new StringBuilder();
        for (; Typography.Lowered(Peek(0)) is not '\0' and var digit; position++)
        {
            digits.Append(digit);
        }

        return int.TryParse(digits.ToString(), CultureInfo.InvariantCulture, out int exponent)
            ? new Token(TokenKind.Superscript, text[start..position], start, position, line, exponent)
            : throw new FormulaException(line, $"{Spelling.Quote(text[start..position])} is no exponent; use ^");
    }

    private Token ReadName(int start)
    {
        while (position < text.Length && IsNamePart(position))
        {
            position++;
        }

        return new Token(TokenKind.Name, text[start..position], start, position, line);
    }

    private Token ReadSign(int start)
    {
        (string sign, int length) = (Peek(0), Peek(1)) switch
        {
            ('*', '*') => ("^", 2),
            ('|', '|') => ("|", 2),
            ('&', '&') => ("&", 2),
            ('<' or '>' or '=' or '!', '=') or ('.', '.') => (text.Substring(start, 2), 2),
            ('≤' or '≦' or '⩽', _) => ("<=", 1),
            ('≥' or '≧' or '⩾', _) => (">=", 1),
            ('<', '>') or ('~', '=') => ("!=", 2),
            ('≠', _) => ("!=", 1),
            ('¬', _) => ("!", 1),
            ('…', _) => ("..", 1),
            (var single, _) => (single.ToString(), 1),
        };
        position += length;
        return new Token(TokenKind.Sign, sign, start, position, line);
    }
}
