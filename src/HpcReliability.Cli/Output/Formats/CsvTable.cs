using System.Text;
using HpcReliability.Pages;

namespace HpcReliability.Cli.Output;

/// <summary>Collects a header and rows. Pass numbers as numbers: text that starts like a formula is guarded.</summary>
internal sealed class CsvTable
{
    private readonly StringBuilder text = new();
    private int columns;

    public CsvTable Header(params IReadOnlyList<string> names)
    {
        columns = names.Count;
        text.Append(Csv.Row(names));
        return this;
    }

    public CsvTable Row(params IReadOnlyList<object?> cells)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(cells.Count, columns);
        text.Append(Csv.Row(cells));
        return this;
    }

    public override string ToString() => text.ToString();
}
