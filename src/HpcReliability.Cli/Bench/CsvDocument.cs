using HpcReliability.Text;

namespace HpcReliability.Cli.Bench;

/// <summary>A column of a table, and the other names that people give it.</summary>
internal sealed record CsvColumn(string Name, params string[] OtherNames)
{
    public bool IsCalled(string header) => Spelling.Match(header.Replace(".", ""), [Name, .. OtherNames]) is not null;
}

/// <summary>
/// A table as a script or a spreadsheet saves it: any common delimiter, titles above the header, empty rows.
/// </summary>
internal sealed class CsvDocument
{
    public const int MaxBytes = 64 << 20;

    private const int RowsSearchedForHeader = 100;

    private static readonly string[] Blanks = ["", "-", "na", "n/a", "#n/a", "nan", "null", "none"];

    private readonly Dictionary<CsvColumn, int> places = [];
    private readonly ErrorLog errors;
    private readonly Dictionary<CsvColumn, string> decimalSeparators = [];

    /// <param name="text">The decoded file.</param>
    /// <param name="columns">
    /// The columns to read. The header is the first row that names the first one and another.
    /// </param>
    /// <param name="errors">Where faults go.</param>
    public CsvDocument(string text, CsvColumn[] columns, ErrorLog errors)
    {
        this.errors = errors;
        foreach (char delimiter in ",;\t|，")
        {
            IEnumerable<CsvRow> opening = new CsvScanner(text, delimiter, errors: null).Rows();
            if (opening.Take(RowsSearchedForHeader).FirstOrDefault(IsHeader) is not { } header)
            {
                continue;
            }

            ReadHeader(header, columns);
            IEnumerable<CsvRow> below = new CsvScanner(text, delimiter, errors).Rows()
                .Where(row => row.Line > header.Line && !IsHeader(row));
            Rows = [.. below.Where(row => Fits(row, header))];
            FindDecimalSeparators();
            return;
        }

        throw errors.Fatal(1, $"found no header row; it needs columns such as {columns[0].Name} and {columns[1].Name}");

        bool IsHeader(CsvRow row) =>
            row.Cells.Any(columns[0].IsCalled) && columns.Skip(1).Any(column => row.Cells.Any(column.IsCalled));
    }

    public List<CsvRow> Rows { get; }

    public int HeaderLine { get; private set; }

    /// <summary>The headers of the columns that are not read.</summary>
    public List<string> OtherColumns { get; } = [];

    public static string Decode(Stream stream, ErrorLog errors) => TextDecoder.Read(stream, MaxBytes)
        ?? throw errors.Fatal(0, $"the file is larger than the limit of {MaxBytes >> 20} MB");

    public bool Has(CsvColumn column) => places.ContainsKey(column);

    public string Text(CsvRow row, CsvColumn column) =>
        places.TryGetValue(column, out int place) && place < row.Cells.Length ? row.Cells[place] : "";

    /// <summary>The number in a cell; null if the cell is blank, or after an error.</summary>
    public double? Number(CsvRow row, CsvColumn column, double least = double.MinValue, double most = double.MaxValue)
    {
        string text = Text(row, column);
        if (Blanks.Contains(Typography.Plain(text), StringComparer.OrdinalIgnoreCase))
        {
            return null;
        }

        string separators = decimalSeparators[column];
        double? value = NumberText.Parse(text, separators is [var only] ? only : null);
        bool ambiguous = (value is null || separators.Length > 1) && HasTwoReadings(text);
        if (!ambiguous && value >= least && value <= most)
        {
            return value;
        }

        string fault = ambiguous ? Ambiguity(text) : RangeFault(value, least, most);
        errors.Add(row.Line, $"{column.Name} {Spelling.Quote(text)} {fault}");
        return null;
    }

    private static string Ambiguity(string text) =>
        $"may have a decimal {(text.Contains(',') ? "comma" : "point")} or mark thousands; "
        + "use a decimal point throughout, and no mark for thousands";

    private static string RangeFault(double? value, double least, double most) => value switch
    {
        null or double.PositiveInfinity or double.NegativeInfinity => "is not a number",
        _ when value < least => $"is below {NumberText.Show(least)}",
        _ => $"is above {NumberText.Show(most)}",
    };

    private void ReadHeader(CsvRow header, CsvColumn[] columns)
    {
        HeaderLine = header.Line;
        foreach ((int place, string name) in header.Cells.Index())
        {
            if (Array.Find(columns, column => column.IsCalled(name)) is not { } column)
            {
                if (name.Length > 0)
                {
                    OtherColumns.Add(name);
                }
            }
            else if (!places.TryAdd(column, place))
            {
                string earlier = Spelling.Quote(header.Cells[places[column]]);
                errors.Add(header.Line, $"the columns {earlier} and {Spelling.Quote(name)} mean the same");
            }
        }
    }

    private bool Fits(CsvRow row, CsvRow header)
    {
        bool fits = row.Cells.Length <= header.Cells.Length;
        if (!fits)
        {
            errors.Add(row.Line, $"the row has {row.Cells.Length} cells and the header {header.Cells.Length}; "
                + "with a decimal comma, put numbers in quotes or separate the cells with semicolons");
        }

        return fits;
    }

    private static bool HasTwoReadings(string text) => NumberText.Parse(text, ',') != NumberText.Parse(text, '.');

    // 0,25 and 1.200.000 have one reading, and so tell what 1,500 and 1.500 mean in their column, or else in the file.
    private void FindDecimalSeparators()
    {
        var shown = places.Keys.ToDictionary(
            column => column,
            column => string.Concat(Rows.Select(row => SeparatorShownBy(Text(row, column))).Distinct()));
        string inFile = string.Concat(string.Concat(shown.Values).Distinct());
        foreach ((CsvColumn column, string inColumn) in shown)
        {
            decimalSeparators[column] = inColumn is "" ? inFile : inColumn;
        }
    }

    private static string SeparatorShownBy(string cell)
    {
        int last = cell.AsSpan().LastIndexOfAny(',', '.');
        if (last < 0 || NumberText.Parse(cell) is null || HasTwoReadings(cell))
        {
            return "";
        }

        bool marksThousands = cell.IndexOf(cell[last]) < last;
        bool hasDecimalComma = cell[last] == (marksThousands ? '.' : ',');
        return hasDecimalComma ? "," : ".";
    }
}
