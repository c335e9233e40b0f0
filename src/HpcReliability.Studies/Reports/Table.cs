using HpcReliability.Reporting.Formats;

namespace HpcReliability.Studies.Reports;

/// <summary>
/// A table, whose name is that of its file. A cell is text, a number, a <see cref="Measured"/> or null.
/// </summary>
internal sealed class Table(string name, string title, string[] columns)
{
    private readonly List<object?[]> rows = [];

    public string Name => name;

    public void Row(params object?[] cells) => rows.Add(
        cells.Length == columns.Length ? cells : throw new InvalidOperationException($"{name} has other columns."));

    public void AddTo(HtmlPage page) =>
        page.Table(columns, rows.Select(row => row.Select(CellOf)), $"{title} ({name}.csv)");

    /// <summary>A measured column becomes four: the value, the ends of its interval, and its status.</summary>
    public string ToCsv()
    {
        bool[] measured = [.. columns.Select((_, i) => rows.Exists(row => row[i] is Measured))];
        using var writer = new StringWriter();
        Csv.Write(
            writer,
            columns.Select(Key).SelectMany((key, i) =>
                measured[i] ? [key, $"{key}_lower", $"{key}_upper", $"{key}_status"] : new[] { key }),
            rows.Select(row => row.SelectMany((cell, i) => measured[i] ? Fields(cell) : [cell])));
        return writer.ToString();
    }

    public static object?[] Fields(object? cell) => cell is Measured value
        ? [value.Value, value.Lower, value.Upper, value.Doubtful ? "doubtful" : "ok"]
        : [cell, null, null, null];

    /// <summary>A heading as the name of a CSV column: lower-case ASCII words, with the unit kept.</summary>
    public static string Key(string heading)
    {
        string spelt = heading.ToLowerInvariant().Replace("√", " sqrt ").Replace("²", "2").Replace("%", " percent ")
            .Replace("/", " per ").Replace("'", "");
        string words = string.Concat(spelt.Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : ' '));
        return string.Join('_', words.Split(' ', StringSplitOptions.RemoveEmptyEntries));
    }

    private static Cell CellOf(object? cell) => cell switch
    {
        double number => Numbers.Show(number),
        Measured { Value: double.NaN } => new Cell("none found", Tone.Caution),
        Measured { Doubtful: true } value => new Cell($"{Numbers.Show(value.Value)} (doubtful)", Tone.Caution),
        Measured value => $"{Numbers.Show(value.Value)} ({Numbers.Show(value.Lower)} to {Numbers.Show(value.Upper)})",
        _ => cell?.ToString() ?? "",
    };
}
