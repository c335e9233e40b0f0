using System.Text;

namespace HpcReliability.Reporting.Formats;

/// <summary>Text for the terminal. Whatever is put in is escaped, so it may quote a user's text.</summary>
internal sealed class TextPage
{
    private const int Columns = 100;
    private readonly StringBuilder text = new();
    private bool blankPending;

    public static string Of(Action<TextPage> write)
    {
        var page = new TextPage();
        write(page);
        return page.ToString();
    }

    public TextPage Line(string line)
    {
        text.Append(blankPending && text.Length > 0 ? "\n" : "").Append(TerminalText.Escape(line)).Append('\n');
        blankPending = false;
        return this;
    }

    /// <summary>One empty line before whatever comes next, however often it is asked for.</summary>
    public TextPage Blank()
    {
        blankPending = true;
        return this;
    }

    /// <summary>Wraps at spaces. Null adds nothing.</summary>
    public TextPage Paragraph(string? paragraph, string hangingIndent = "")
    {
        if (string.IsNullOrWhiteSpace(paragraph))
        {
            return this;
        }

        string? line = null;
        foreach (string word in TerminalText.Escape(paragraph).Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            if (line is not null && TerminalText.Width(line) + 1 + TerminalText.Width(word) > Columns)
            {
                Line(line);
                line = hangingIndent + word;
            }
            else
            {
                line = line is null ? word : $"{line} {word}";
            }
        }

        return Line(line ?? "");
    }

    public TextPage Table(TextTable table)
    {
        table.Lines().ForEach(line => Line(line));
        return this;
    }

    public override string ToString() => text.ToString();
}
