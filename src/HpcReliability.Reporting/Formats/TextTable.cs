namespace HpcReliability.Reporting.Formats;

/// <summary>Rows of text, for <see cref="TextPage.Table"/> and for reports.</summary>
internal sealed class TextTable
{
    private readonly bool[] rightAligned;
    private readonly List<string[]> rows = [];

    /// <param name="headers">None for a table without headers. One that starts with '>' is right-aligned.</param>
    public TextTable(params string[] headers)
    {
        rightAligned = new bool[headers.Length];
        for (int i = 0; i < headers.Length; i++)
        {
            rightAligned[i] = headers[i].StartsWith('>');
        }

        Headers = Array.ConvertAll(headers, header => header.TrimStart('>'));
    }

    public int Indent { get; init; }

    public IReadOnlyList<string> Headers { get; }

    public IReadOnlyList<bool> RightAligned => rightAligned;

    public IReadOnlyList<string[]> Rows => rows;

    /// <summary>A null cell is left empty, and so are cells missing at the end.</summary>
    public TextTable Row(params string?[] cells)
    {
        string[] row = new string[Math.Max(cells.Length, Headers.Count)];
        for (int i = 0; i < row.Length; i++)
        {
            row[i] = i < cells.Length ? cells[i] ?? "" : "";
        }

        rows.Add(row);
        return this;
    }

    /// <summary>This table without the columns in which every cell is empty.</summary>
    public TextTable WithoutEmptyColumns()
    {
        int[] kept = [.. Enumerable.Range(0, Headers.Count).Where(i => rows.Exists(row => row[i] is not ""))];
        var table = new TextTable(Array.ConvertAll(kept, i => (rightAligned[i] ? ">" : "") + Headers[i]));
        rows.ForEach(row => table.Row(Array.ConvertAll(kept, i => row[i])));
        return table;
    }

    public List<string> Lines()
    {
        List<string[]> all = Headers.Count > 0 ? [[.. Headers], .. rows] : rows;
        all = all.ConvertAll(row => Array.ConvertAll(row, TerminalText.Escape));
        var widths = new List<int>();
        foreach (string[] row in all)
        {
            for (int i = 0; i < row.Length; i++)
            {
                if (i == widths.Count)
                {
                    widths.Add(0);
                }

                widths[i] = Math.Max(widths[i], TerminalText.Width(row[i]));
            }
        }

        return all.ConvertAll(row =>
        {
            for (int i = 0; i < row.Length; i++)
            {
                string padding = new(' ', widths[i] - TerminalText.Width(row[i]));
                row[i] = i < rightAligned.Length && rightAligned[i] ? padding + row[i] : row[i] + padding;
            }

            return (new string(' ', Indent) + string.Join("  ", row)).TrimEnd();
        });
    }
}
