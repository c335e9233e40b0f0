using System.Text.Json;

namespace HpcReliability.Cli.Output;

/// <summary>Lists of names, matrices and intervals, as systems and sensitivities show them.</summary>
internal static class Lists
{
    private const int NamesShown = 8;

    /// <summary>"a", "a and b", "a, b and c", or the first few and a count.</summary>
    public static string InWords(this IReadOnlyList<string> names) => names.Count switch
    {
        1 => names[0],
        <= NamesShown => $"{string.Join(", ", names.SkipLast(1))} and {names[^1]}",
        _ => $"{string.Join(", ", names.Take(NamesShown - 1))} and {Figures.Count(names.Count - NamesShown + 1)} more",
    };

    public static string IntervalOf(SampledValue? value, int decimals) => value is { Ci95: var (lower, upper) }
        ? $"{Figures.Fixed(lower, decimals)} to {Figures.Fixed(upper, decimals)}"
        : "";

    public static void Texts(this Utf8JsonWriter json, string name, IEnumerable<string> texts)
    {
        json.WriteStartArray(name);
        foreach (string text in texts)
        {
            json.WriteStringValue(text);
        }

        json.WriteEndArray();
    }

    /// <summary>An array of rows, in which NaN is null; null if there are no rows to give.</summary>
    public static void Matrix(this Utf8JsonWriter json, string name, IEnumerable<IEnumerable<double>>? rows)
    {
        json.WritePropertyName(name);
        json.WriteRawValue(rows is null ? "null" : $"[{string.Join(",", rows.Select(Row))}\n  ]");

        // One line for each row: the writer would give one to each number.
        static string Row(IEnumerable<double> row) => $"\n    [{string.Join(", ", row.Select(Entry))}]";

        static string Entry(double value) =>
            double.IsFinite(value) ? value.ToString(System.Globalization.CultureInfo.InvariantCulture) : "null";
    }
}
