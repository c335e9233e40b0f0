using System.Text.Json;

namespace HpcReliability.Cli.Repeating;

/// <summary>Compares every value and code outside <c>run</c> with its repeat. Prose may be reworded.</summary>
internal sealed class Comparison
{
    // Another vector width or a GPU rounds differently. Counts must still be equal.
    private const double Rounding = 1e-9;

    private static readonly string[] Prose = ["message", "diagnosis", "reason"];

    private readonly List<Difference> differences = [], damage = [];
    private readonly bool isOtherVersion;

    /// <param name="result">The whole of both.</param>
    /// <param name="isOtherVersion">Whether keys that only one of the versions knows are left out.</param>
    public Comparison(ValuePair result, bool isOtherVersion)
    {
        this.isOtherVersion = isOtherVersion;
        Compare(result, result["command"].RepeatedText ?? "");
    }

    public IReadOnlyList<Difference> Differences => differences;

    /// <summary>The differences that no change of version explains: lost keys, and values of another type.</summary>
    public IReadOnlyList<Difference> Damage => damage;

    public int Compared { get; private set; }

    /// <summary>Whether not even rounding differs.</summary>
    public bool IsIdentical { get; private set; } = true;

    private static bool IsTextOrNull(JsonElement value) =>
        value.ValueKind is JsonValueKind.String or JsonValueKind.Null;

    private static bool IsDamaged(ValuePair pair) =>
        TypeOf(pair.Saved) is var saved and not JsonValueKind.Null
        && TypeOf(pair.Repeated) is var repeated
        && (saved == JsonValueKind.Undefined || (repeated != JsonValueKind.Null && saved != repeated));

    private static JsonValueKind TypeOf(JsonElement value) =>
        value.ValueKind == JsonValueKind.False ? JsonValueKind.True : value.ValueKind;

    private void Compare(ValuePair pair, string name)
    {
        if (pair.BothAre(JsonValueKind.Object))
        {
            CompareMembers(pair, name);
        }
        else if (!pair.BothAre(JsonValueKind.Array))
        {
            CompareValues(pair);
        }
        else if (name == "warnings")
        {
            CompareCodes(pair);
        }
        else if (pair.Saved.GetArrayLength() == pair.Repeated.GetArrayLength())
        {
            Array.ForEach(pair.Items(), item => Compare(item, name));
        }
        else
        {
            CompareValues(pair);
            FindLostKeys(pair, name);
        }
    }

    private void CompareMembers(ValuePair pair, string owner)
    {
        foreach ((string name, ValuePair member) in pair.Members())
        {
            bool isOnOneSide = member.Saved.ValueKind == JsonValueKind.Undefined
                || member.Repeated.ValueKind == JsonValueKind.Undefined;
            bool isProse = Prose.Contains(name) && IsTextOrNull(member.Saved) && IsTextOrNull(member.Repeated);
            bool isOfOneVersion = isOtherVersion && isOnOneSide && !ReleasedKeys.Contains(owner, name);
            if (member.Key != "run" && !isProse && !isOfOneVersion)
            {
                Compare(member, name);
            }
        }
    }

    private void CompareCodes(ValuePair warnings)
    {
        (string[] saved, string[] repeated) = warnings.Codes();
        Compared++;
        if (!saved.SequenceEqual(repeated))
        {
            Add(new Difference(warnings.Key, Listed(saved), Listed(repeated)), isDamage: false);
        }

        FindLostKeys(warnings, "warnings");

        static string Listed(string[] codes) => codes.Length == 0 ? "none" : string.Join(' ', codes);
    }

    // For a list whose items have no counterpart to be compared with.
    private void FindLostKeys(ValuePair list, string name)
    {
        string[] keys = ReleasedKeys.Of(name);
        foreach (ValuePair member in list.SavedItems().SelectMany(item => keys.Select(key => item[key])))
        {
            if (member.Saved.ValueKind == JsonValueKind.Undefined)
            {
                Add(member.Difference with { Repeated = "present" }, isDamage: true);
            }
        }
    }

    private void CompareValues(ValuePair pair)
    {
        Compared++;
        if (pair is { SavedNumber: { } saved, RepeatedNumber: { } repeated }
            && !(pair.Saved.TryGetInt64(out _) && pair.Repeated.TryGetInt64(out _)))
        {
            IsIdentical &= saved == repeated;
            if (Math.Abs(saved - repeated) > Rounding * Math.Abs(repeated))
            {
                Add(pair.Difference, isDamage: false);
            }
        }
        else if (!pair.IsEqual)
        {
            Add(pair.Difference, IsDamaged(pair));
        }
    }

    private void Add(Difference difference, bool isDamage)
    {
        IsIdentical = false;
        differences.Add(difference);
        if (isDamage)
        {
            damage.Add(difference);
        }
    }
}
