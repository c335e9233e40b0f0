using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace HpcReliability.Reporting.Formats;

/// <summary>Strict JSON: numbers round-trip, and one that is missing or not finite is null.</summary>
internal static class JsonOutput
{
    /// <summary>The version of schemas/result.schema.json. Adding keys does not change it.</summary>
    public const int Schema = 1;

    public static string Document(string command, Action<Utf8JsonWriter> writeMembers)
    {
        using var bytes = new MemoryStream();

        // The relaxed encoder keeps names such as σ_y readable. It still escapes control characters.
        var options = new JsonWriterOptions
        {
            Indented = true,
            NewLine = "\n",
            Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        };
        using (var json = new Utf8JsonWriter(bytes, options))
        {
            json.WriteStartObject();
            json.WriteNumber("schema", Schema);
            json.WriteString("command", command);
            writeMembers(json);
            json.WriteEndObject();
        }

        bytes.WriteByte((byte)'\n');
        return Encoding.UTF8.GetString(bytes.GetBuffer(), 0, (int)bytes.Length);
    }

    public static void Number(this Utf8JsonWriter json, string name, double? value)
    {
        json.WritePropertyName(name);
        json.Value(value);
    }

    public static void Count(this Utf8JsonWriter json, string name, long? value)
    {
        if (value is { } count)
        {
            json.WriteNumber(name, count);
        }
        else
        {
            json.WriteNull(name);
        }
    }

    public static void Flag(this Utf8JsonWriter json, string name, bool? value)
    {
        if (value is { } flag)
        {
            json.WriteBoolean(name, flag);
        }
        else
        {
            json.WriteNull(name);
        }
    }

    public static void Numbers(this Utf8JsonWriter json, string name, IEnumerable<double>? values)
    {
        if (values is null)
        {
            json.WriteNull(name);
            return;
        }

        json.WriteStartArray(name);
        foreach (double value in values)
        {
            json.Value(value);
        }

        json.WriteEndArray();
    }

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
            double.IsFinite(value) ? value.ToString(CultureInfo.InvariantCulture) : "null";
    }

    public static void Pair(this Utf8JsonWriter json, string name, Interval? interval) =>
        json.Numbers(name, interval is { } ends ? new[] { ends.Lower, ends.Upper } : null);

    /// <summary>An object from each variable's name to its value.</summary>
    public static void ByVariable(
        this Utf8JsonWriter json, string name, IReadOnlyList<string> variables, IReadOnlyList<double> values)
    {
        json.WriteStartObject(name);
        for (int i = 0; i < values.Count; i++)
        {
            json.Number(variables[i], values[i]);
        }

        json.WriteEndObject();
    }

    /// <summary>An object, or null if there is no item.</summary>
    public static void Object<T>(this Utf8JsonWriter json, string name, T? item, Action<T> writeMembers) where T : class
    {
        if (item is null)
        {
            json.WriteNull(name);
            return;
        }

        json.WriteStartObject(name);
        writeMembers(item);
        json.WriteEndObject();
    }

    /// <summary>An array with an object for each item.</summary>
    public static void Objects<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> writeMembers)
    {
        json.WriteStartArray(name);
        foreach (T item in items)
        {
            json.WriteStartObject();
            writeMembers(item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static void Value(this Utf8JsonWriter json, double? value)
    {
        if (value is { } number && double.IsFinite(number))
        {
            json.WriteNumberValue(number);
        }
        else
        {
            json.WriteNullValue();
        }
    }
}
