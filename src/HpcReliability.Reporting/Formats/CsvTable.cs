using System.Text;

namespace HpcReliability.Reporting.Formats;

/// <summary>Collects a header and rows. Pass numbers as numbers: text that starts like a formula is guarded.</summary>
internal sealed class CsvTable
{
    private readonly StringBuilder text = new();
    private readonly List<string> repeatedNames = [];
    private readonly List<object?> repeatedCells = [];
    private int columns;

    public static string Of(Action<CsvTable> write)
    {
        var table = new CsvTable();
        write(table);
        return table.ToString();
    }

    /// <summary>Before the header: adds last columns that are the same in every row.</summary>
    public CsvTable Repeat(IEnumerable<string> names, IEnumerable<object?> cells)
    {
        repeatedNames.AddRange(names);
        repeatedCells.AddRange(cells);
        return this;
    }

    public CsvTable Header(params IReadOnlyList<string> names)
    {
        columns = names.Count;
        text.Append(Csv.Row([.. names, .. repeatedNames]));
        return this;
    }

    public CsvTable Row(params IReadOnlyList<object?> cells)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(cells.Count, columns);
        text.Append(Csv.Row([.. cells, .. repeatedCells]));
        return this;
    }

    public override string ToString() => text.ToString();
}
