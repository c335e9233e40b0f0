using System.Text.Json;

namespace HpcReliability.Cli.Repeating;

/// <summary>A value that did not come out the same. Both sides are JSON text, or words such as "absent".</summary>
internal sealed record Difference(string Key, string Saved, string Repeated);

/// <summary>One place in a saved result and in its repeat. Either side may be absent, or of any type.</summary>
internal readonly record struct ValuePair(string Key, JsonElement Saved, JsonElement Repeated)
{
    public double? SavedNumber => NumberOf(Saved);

    public double? RepeatedNumber => NumberOf(Repeated);

    public string? SavedText => TextOf(Saved);

    public string? RepeatedText => TextOf(Repeated);

    public bool IsEqual => Saved.ValueKind == Repeated.ValueKind
        && (Saved.ValueKind == JsonValueKind.Undefined || JsonElement.DeepEquals(Saved, Repeated));

    public bool IsGivenByBothOrNeither => SavedNumber.HasValue == RepeatedNumber.HasValue;

    public Difference Difference => new(Key, Shown(Saved), Shown(Repeated));

    public ValuePair this[string name] => new(KeyOf(name), Member(Saved, name), Member(Repeated, name));

    public ValuePair this[int index] =>
        new($"{Key}[{index}]", ItemsOf(Saved).ElementAtOrDefault(index), ItemsOf(Repeated).ElementAtOrDefault(index));

    public bool BothAre(JsonValueKind kind) => Saved.ValueKind == kind && Repeated.ValueKind == kind;

    /// <summary>The members of either object, those of the saved one first.</summary>
    public IEnumerable<(string Name, ValuePair Value)> Members()
    {
        ValuePair pair = this;
        ILookup<string, JsonElement> saved = MembersOf(Saved), repeated = MembersOf(Repeated);
        return saved.Concat(repeated).Select(same => same.Key).Distinct().Select(name =>
            (name, new ValuePair(pair.KeyOf(name), saved[name].LastOrDefault(), repeated[name].LastOrDefault())));
    }

    /// <summary>The items of both arrays by their place, as far as the longer one goes.</summary>
    public ValuePair[] Items()
    {
        string key = Key;
        JsonElement[] saved = ItemsOf(Saved), repeated = ItemsOf(Repeated);
        return [.. Enumerable.Range(0, Math.Max(saved.Length, repeated.Length))
            .Select(i => new ValuePair($"{key}[{i}]", saved.ElementAtOrDefault(i), repeated.ElementAtOrDefault(i)))];
    }

    /// <summary>The items of the saved array.</summary>
    public ValuePair[] SavedItems() => Array.FindAll(Items(), item => item.Saved.ValueKind != JsonValueKind.Undefined);

    /// <summary>The codes of a list of warnings, in alphabetical order.</summary>
    public (string[] Saved, string[] Repeated) Codes() => (CodesOf(Saved), CodesOf(Repeated));

    private static string[] CodesOf(JsonElement warnings) =>
        [.. ItemsOf(warnings).Select(each => TextOf(Member(each, "code")) ?? "?").Order(StringComparer.Ordinal)];

    private static double? NumberOf(JsonElement value) =>
        value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out double number) && double.IsFinite(number)
            ? number
            : null;

    private static string? TextOf(JsonElement value) =>
        value.ValueKind == JsonValueKind.String ? value.GetString() : null;

    private static JsonElement Member(JsonElement owner, string name) =>
        owner.ValueKind == JsonValueKind.Object && owner.TryGetProperty(name, out JsonElement value) ? value : default;

    private static JsonElement[] ItemsOf(JsonElement array) =>
        array.ValueKind == JsonValueKind.Array ? [.. array.EnumerateArray()] : [];

    private static ILookup<string, JsonElement> MembersOf(JsonElement owner)
    {
        IEnumerable<JsonProperty> members = owner.ValueKind == JsonValueKind.Object ? owner.EnumerateObject() : [];
        return members.ToLookup(member => member.Name, member => member.Value);
    }

    private static string Shown(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Undefined => "absent",
        JsonValueKind.Array => $"{value.GetArrayLength()} items",
        JsonValueKind.Object => "an object",
        _ => value.GetRawText(),
    };

    private string KeyOf(string name) => Key == "" ? name : $"{Key}.{name}";
}
