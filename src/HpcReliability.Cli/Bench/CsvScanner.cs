using System.Text;
using HpcReliability.Text;

namespace HpcReliability.Cli.Bench;

internal sealed record CsvRow(int Line, string[] Cells);

/// <summary>Splits a table's text into cells, once. Quotes may be straight, or curly as editors make them.</summary>
/// <param name="text">The decoded file.</param>
/// <param name="delimiter">What separates the cells.</param>
/// <param name="errors">Where faults go; null while the delimiter is still a guess.</param>
internal sealed class CsvScanner(string text, char delimiter, ErrorLog? errors)
{
    private const char ZeroWidthSpace = '\u200B', ByteOrderMark = '\uFEFF';

    private readonly StringBuilder cell = new();
    private int position, line = 1;

    /// <summary>Rows lose their empty cells at the end, and empty rows and comments are left out.</summary>
    public IEnumerable<CsvRow> Rows()
    {
        while (position < text.Length)
        {
            int firstLine = line;
            if (ReadRow() is not { } cells)
            {
                errors?.Add(firstLine, "the closing quote is missing");
                yield break;
            }

            int filled = cells.FindLastIndex(content => content.Length > 0) + 1;
            if (filled > 0 && !cells[0].StartsWith('#'))
            {
                yield return new CsvRow(firstLine, [.. cells[..filled]]);
            }
        }
    }

    private static bool IsQuote(char sign) => sign is '"' or '“' or '”' or '„';

    // Null if the text ends inside quotes.
    private List<string>? ReadRow()
    {
        List<string> cells = [];
        bool cellIsBlank = true;
        while (true)
        {
            char sign = position < text.Length ? Next() : '\n';
            if (IsQuote(sign) && cellIsBlank)
            {
                cellIsBlank = false;
                if (!ReadQuoted())
                {
                    return null;
                }
            }
            else if (sign == delimiter)
            {
                cells.Add(TakeCell());
                cellIsBlank = true;
            }
            else if (sign == '\n')
            {
                cells.Add(TakeCell());
                return cells;
            }
            else
            {
                cell.Append(sign);
                cellIsBlank &= char.IsWhiteSpace(sign);
            }
        }
    }

    // Reads up to the closing quote, if there is one. Two straight quotes stand for one.
    private bool ReadQuoted()
    {
        while (position < text.Length)
        {
            char sign = Next();
            if (sign == '"' && position < text.Length && text[position] == '"')
            {
                position++;
            }
            else if (IsQuote(sign))
            {
                return true;
            }

            cell.Append(sign);
        }

        return false;
    }

    private char Next()
    {
        if (text[position] == '\n')
        {
            line++;
        }

        return text[position++];
    }

    private string TakeCell()
    {
        string content = cell.ToString().Trim().Trim(ZeroWidthSpace, ByteOrderMark);
        cell.Clear();
        return content;
    }
}
