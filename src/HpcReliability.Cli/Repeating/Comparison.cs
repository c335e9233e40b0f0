using System.Text.Json;

namespace HpcReliability.Cli.Repeating;

/// <summary>A value that did not come out the same. Both sides are JSON text, or "absent".</summary>
internal sealed record Difference(string Key, string Saved, string Repeated);

/// <summary>
/// Compares each saved value outside <c>run</c> with its repeat. Keys that a later version adds do not count.
/// </summary>
internal sealed class Comparison
{
    // Another vector width or a GPU rounds differently. Counts must still be equal.
    private const double Rounding = 1e-9;
    private readonly List<Difference> differences = [];

    public Comparison(JsonElement saved, string repeated) => Compare("", saved, JsonElement.Parse(repeated));

    public IReadOnlyList<Difference> Differences => differences;

    public int Compared { get; private set; }

    /// <summary>Whether not even rounding differs.</summary>
    public bool IsIdentical { get; private set; } = true;

    private void Compare(string key, JsonElement saved, JsonElement repeated)
    {
        switch (saved.ValueKind, repeated.ValueKind)
        {
            case (JsonValueKind.Object, JsonValueKind.Object):
                var members = repeated.EnumerateObject().ToLookup(member => member.Name, member => member.Value);
                string prefix = key == "" ? "" : key + ".";
                foreach (JsonProperty member in saved.EnumerateObject().Where(member => prefix + member.Name != "run"))
                {
                    Compare(prefix + member.Name, member.Value, members[member.Name].FirstOrDefault());
                }

                break;
            case (JsonValueKind.Array, JsonValueKind.Array) when saved.GetArrayLength() == repeated.GetArrayLength():
                foreach ((int i, var pair) in saved.EnumerateArray().Zip(repeated.EnumerateArray()).Index())
                {
                    Compare($"{key}[{i}]", pair.First, pair.Second);
                }

                break;
            default:
                CompareValues(key, saved, repeated);
                break;
        }
    }

    private void CompareValues(string key, JsonElement saved, JsonElement repeated)
    {
        Compared++;
        bool numbers = saved.ValueKind == JsonValueKind.Number && repeated.ValueKind == JsonValueKind.Number;
        bool counts = numbers && saved.TryGetInt64(out _) && repeated.TryGetInt64(out _);
        bool equal = numbers && !counts
            ? saved.GetDouble() == repeated.GetDouble()
            : saved.ValueKind == repeated.ValueKind && JsonElement.DeepEquals(saved, repeated);
        IsIdentical &= equal;
        if (!equal && (!numbers || counts || Math.Abs(saved.GetDouble() / repeated.GetDouble() - 1) > Rounding))
        {
            differences.Add(new Difference(key, Shown(saved), Shown(repeated)));
        }
    }

    private static string Shown(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Undefined => "absent",
        JsonValueKind.Array => $"{value.GetArrayLength()} items",
        JsonValueKind.Object => "an object",
        _ => value.GetRawText(),
    };
}
