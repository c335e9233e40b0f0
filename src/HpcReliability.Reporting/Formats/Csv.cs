using System.Globalization;

namespace HpcReliability.Reporting.Formats;

/// <summary>CSV as RFC 4180 has it, with line feeds, and the same in every locale.</summary>
internal static class Csv
{
    public static void Write(TextWriter writer, IEnumerable<string> header, IEnumerable<IEnumerable<object?>> rows)
    {
        writer.Write(Row(header));
        foreach (IEnumerable<object?> row in rows)
        {
            writer.Write(Row(row));
        }
    }

    /// <summary>One line with its end. Numbers round-trip; null and NaN give an empty cell.</summary>
    public static string Row(IEnumerable<object?> cells) => string.Join(',', cells.Select(Field)) + "\n";

    private static string Field(object? value) => value switch
    {
        null or double.NaN => "",
        double.PositiveInfinity => "inf",
        double.NegativeInfinity => "-inf",
        bool flag => flag ? "true" : "false",
        IFormattable number => number.ToString(null, CultureInfo.InvariantCulture),
        _ => Text(value.ToString() ?? ""),
    };

    private static string Text(string text)
    {
        // A spreadsheet runs a cell that starts like a formula, even in quotes; an apostrophe keeps it text.
        text = Markup.Printable(text);
        text = text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..] ? "'" + text : text;
        return text.AsSpan().ContainsAny(",;\"\n\t")
            ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : text;
    }
}
