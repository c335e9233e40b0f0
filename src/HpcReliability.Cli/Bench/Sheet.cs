using System.Text.Json;
using HpcReliability.Reporting.Formats;

namespace HpcReliability.Cli.Bench;

/// <summary>Columns described once, and written as a text table, as JSON objects or as CSV.</summary>
internal sealed class Sheet<T>(IEnumerable<T> rows)
{
    private readonly List<(string Key, Func<T, object?> Value)> fields = [];
    private readonly List<(string Header, Func<T, string> Cell)> shown = [];

    /// <summary>A column of text. Without a header it is left out of the text table.</summary>
    public Sheet<T> Text(string key, Func<T, string?> value, string? header = null) =>
        Add(key, value, header, row => value(row) ?? "");

    public Sheet<T> Flag(string key, Func<T, bool?> value, string? header = null) =>
        Add(key, row => value(row), header, row => value(row) is not { } flag ? Figures.None : flag ? "yes" : "no");

    public Sheet<T> Number(string key, Func<T, double?> value, string? header = null,
        Func<double?, string>? show = null)
    {
        show ??= number => Figures.Number(number, 9);
        return Add(key, row => value(row), header is null ? null : ">" + header, row => show(value(row)));
    }

    /// <summary>The table, without the columns that are empty throughout.</summary>
    public TextTable Table()
    {
        var used = shown.FindAll(column => rows.Any(row => column.Cell(row) is not ("" or Figures.None)));
        var table = new TextTable([.. used.Select(column => column.Header)]);
        foreach (T row in rows)
        {
            table.Row([.. used.Select(column => column.Cell(row))]);
        }

        return table;
    }

    public void Write(Utf8JsonWriter json, string name) => json.Objects(name, rows, row =>
    {
        foreach ((string key, Func<T, object?> value) in fields)
        {
            switch (value(row))
            {
                case string text:
                    json.WriteString(key, text);
                    break;
                case bool flag:
                    json.WriteBoolean(key, flag);
                    break;
                case var number:
                    json.Number(key, (double?)number);
                    break;
            }
        }
    });

    public void Write(CsvTable csv)
    {
        csv.Header([.. fields.Select(field => field.Key)]);
        foreach (T row in rows)
        {
            csv.Row([.. fields.Select(field => field.Value(row))]);
        }
    }

    private Sheet<T> Add(string key, Func<T, object?> value, string? header, Func<T, string> cell)
    {
        fields.Add((key, value));
        shown.AddRange(header is null ? [] : [(header, cell)]);
        return this;
    }
}
