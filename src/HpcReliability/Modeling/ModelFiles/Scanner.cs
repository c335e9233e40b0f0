using System.Globalization;
using System.Text;
using HpcReliability.Modeling.Formulas;
using HpcReliability.Text;

namespace HpcReliability.Modeling.ModelFiles;

/// <summary>The characters, strings and bare words of a TOML or JSON document.</summary>
internal sealed class Scanner(string text)
{
    private const string DoubleQuotes = "\"“”„‟″«»＂", SingleQuotes = "'‘’‚‛＇";

    private int position;

    public int Line { get; private set; } = 1;

    public bool AtEnd => position >= text.Length;

    /// <summary>The next character in its plain form; a line break at the end of the text.</summary>
    public char Next => Peek(0);

    public bool AtQuote => !AtEnd && (DoubleQuotes.Contains(text[position]) || SingleQuotes.Contains(text[position]));

    /// <summary>Whether only blanks stand before the next character on its line.</summary>
    public bool AtLineStart => text.AsSpan(0, position).TrimEnd(" \t") is [] or [.., '\n'];

    public ReadOnlySpan<char> RestOfLine =>
        text.AsSpan(position, (text.IndexOf('\n', position) is >= 0 and var end ? end : text.Length) - position);

    public char Peek(int ahead) => position + ahead < text.Length ? Typography.Plain(text[position + ahead]) : '\n';

    public bool Take(char sign)
    {
        bool found = !AtEnd && Next == sign;
        position += found ? 1 : 0;
        Line += found && sign == '\n' ? 1 : 0;
        return found;
    }

    /// <summary>Skips blanks and a comment, up to the end of the line.</summary>
    public void SkipBlanks()
    {
        while (Next is ' ' or '\t')
        {
            position++;
        }

        // Three backticks are the fence of a code block, copied along with the model.
        bool isComment = Next == '#' || (Next, Peek(1), Peek(2)) is ('/', '/', _) or ('`', '`', '`');
        position += isComment ? RestOfLine.Length : 0;
    }

    public void SkipBlankLines()
    {
        do
        {
            SkipBlanks();
        }
        while (Take('\n'));
    }

    public void SkipLine()
    {
        position += RestOfLine.Length;
        Take('\n');
    }

    /// <summary>The text up to one of the given signs or the end of the line, without blanks around it.</summary>
    public string ReadBare(string stops)
    {
        int start = position;
        while (Next != '\n' && !stops.Contains(Next))
        {
            position++;
        }

        return text[start..position].Trim().Trim('\u200B', '\uFEFF');
    }

    public FormulaException Expected(string what) => new(
        Line,
        $"expected {what}, but " + (AtEnd ? "the file ends"
            : Next == '\n' ? "the line ends"
            : $"found {Spelling.Quote(RestOfLine.ToString())}"));

    public TextItem ReadString()
    {
        char opening = text[position];
        string family = DoubleQuotes.Contains(opening) ? DoubleQuotes : SingleQuotes;
        bool multiline = QuotesAhead(family) >= 3;
        int firstLine = Line;
        position += multiline ? 3 : 1;
        _ = multiline && Take('\n');

        // Between plain quotes, typographic ones are text. A word processor may have changed one end or both, though.
        int line = Line;
        bool plain = opening == family[0] && (multiline || ClosesOnThisLine(opening));
        var value = new StringBuilder();
        while (!TakeClosing(plain ? family[..1] : family, multiline))
        {
            if (AtEnd || (Next == '\n' && !multiline))
            {
                throw new FormulaException(firstLine, "the closing quote is missing");
            }

            if (text[position] == '\\' && family == DoubleQuotes)
            {
                ReadEscape(value, multiline);
            }
            else
            {
                Line += Next == '\n' ? 1 : 0;
                value.Append(text[position++]);
            }
        }

        return new TextItem(value.ToString(), line) { SpansLines = multiline };
    }

    private bool ClosesOnThisLine(char quote) =>
        text.AsSpan(position).IndexOfAny(quote, '\n') is >= 0 and var at && text[position + at] == quote;

    // Counts to six at most, which is enough for two quotes of content before the closing three.
    private int QuotesAhead(string quotes)
    {
        int count = 0;
        while (count < 6 && position + count < text.Length && quotes.Contains(text[position + count]))
        {
            count++;
        }

        return count;
    }

    private bool TakeClosing(string quotes, bool multiline)
    {
        int ahead = QuotesAhead(quotes);
        bool closes = multiline ? ahead is 3 or 6 : ahead > 0 && (quotes.Length == 1 || EndsAValue());
        position += !closes ? 0 : multiline ? 3 : 1;
        return closes;
    }

    private bool EndsAValue()
    {
        int ahead = 1;
        while (Peek(ahead) is ' ' or '\t')
        {
            ahead++;
        }

        return "\n,}]#=:.".Contains(Peek(ahead));
    }

    private void ReadEscape(StringBuilder value, bool multiline)
    {
        position++;
        if (multiline && RestOfLine.IsWhiteSpace())
        {
            while (Take(' ') || Take('\t') || Take('\n'))
            {
            }

            return;
        }

        int digits = Next switch { 'x' => 2, 'u' => 4, 'U' => 8, _ => 0 };
        if ("btnfre\"\\/".IndexOf(Next) is >= 0 and var simple)
        {
            value.Append("\b\t\n\f\r\e\"\\/"[simple]);
        }
        else if (digits > 0 && position + digits < text.Length
            && uint.TryParse(text.AsSpan(position + 1, digits), NumberStyles.AllowHexSpecifier, null, out uint code)
            && code <= 0x10FFFF)
        {
            // JSON writes a character beyond 16 bits as two halves.
            value.Append(code <= char.MaxValue ? ((char)code).ToString() : char.ConvertFromUtf32((int)code));
        }
        else
        {
            throw new FormulaException(Line, $"{Spelling.Quote($"\\{Next}")} is no escape; write a backslash twice");
        }

        position += 1 + digits;
    }
}
