using System.Text.Json;
using HpcReliability.Reporting.Documents;
using HpcReliability.Reporting.Formats;

namespace HpcReliability.Cli.Repeating;

/// <summary>The answer of <c>repeat</c> in each format.</summary>
/// <param name="Saved">The result that was repeated.</param>
/// <param name="Comparison">Every difference.</param>
/// <param name="Contradictions">What rules out that both are right. Within one version, every difference does.</param>
internal sealed record RepeatAnswer(SavedResult Saved, Comparison Comparison, IReadOnlyList<Difference> Contradictions)
{
    private const int RowsOnScreen = 12, WidestCell = 36;

    private static readonly string[] Headlines = ["status", "warnings", "method", "pf", "beta", "solved.value"];

    public bool Agrees => Contradictions.Count == 0;

    private bool IsSame => Comparison.Differences.Count == 0;

    public void WriteText(TextPage text)
    {
        string result = $"this {Saved.Arguments[0]} result";
        string values = $"{Figures.Count(Comparison.Compared, "value")} of {result}";
        if (IsSame)
        {
            text.Paragraph(Comparison.IsIdentical
                ? $"SAME: all {values} are identical."
                : $"SAME: all {values} agree up to rounding, as is usual on other hardware.");
        }
        else if (Agrees)
        {
            text.Paragraph(
                $"AGREES: {result} is from version {Saved.Version}, and agrees with {RunRecord.Version} within the " +
                $"stated errors. {Figures.Count(Comparison.Differences.Count)} of its " +
                $"{Figures.Count(Comparison.Compared, "value")} changed.")
                .Blank().Table(TableOf(HeadlinesFirst(Comparison.Differences)));
        }
        else if (Saved.IsOtherVersion)
        {
            text.Paragraph(
                $"DIFFERENT in {Figures.Count(Contradictions.Count)} of the {values}, beyond the stated errors.")
                .Blank().Table(TableOf(HeadlinesFirst(Contradictions))).Blank().Paragraph(Saved.ReasonToDiffer)
                .Paragraph(Contradictions.Any(each => each.Repeated.StartsWith('('))
                    ? "A remark in brackets is about a saved value that the rest of the saved result rules out."
                    : null);
        }
        else
        {
            text.Paragraph($"DIFFERENT in {Figures.Count(Contradictions.Count)} of the {values}.")
                .Blank().Table(TableOf(Contradictions)).Blank().Paragraph(Saved.ReasonToDiffer);
        }
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteBoolean("same", IsSame);
        json.WriteBoolean("identical", Comparison.IsIdentical);
        json.WriteNumber("compared", Comparison.Compared);
        Write("differences", Comparison.Differences);
        json.WriteBoolean("agrees", Agrees);
        json.WriteString("saved_version", Saved.Version);
        Write("contradictions", Contradictions);

        void Write(string name, IReadOnlyList<Difference> all) => json.Objects(name, all, difference =>
        {
            json.WriteString("key", difference.Key);
            json.WriteString("saved", difference.Saved);
            json.WriteString("repeated", difference.Repeated);
        });
    }

    public void WriteCsv(CsvTable csv) => csv
        .Header("same", "identical", "compared", "differences", "agrees", "saved_version", "contradictions")
        .Row(
            IsSame, Comparison.IsIdentical, Comparison.Compared, Comparison.Differences.Count, Agrees, Saved.Version,
            Contradictions.Count);

    private static IEnumerable<Difference> HeadlinesFirst(IEnumerable<Difference> differences) =>
        differences.OrderByDescending(difference => Headlines.Contains(difference.Key));

    private static TextTable TableOf(IEnumerable<Difference> differences)
    {
        var table = new TextTable("Key", "Saved", "Repeated");
        foreach (Difference difference in differences.Take(RowsOnScreen))
        {
            table.Row(difference.Key, Shortened(difference.Saved), Shortened(difference.Repeated));
        }

        return table;

        static string Shortened(string value) => value.Length > WidestCell ? value[..(WidestCell - 3)] + "..." : value;
    }
}
