using System.Globalization;

namespace HpcReliability.Modeling.Distributions;

/// <summary>A key that holds a list is kept as one key for each entry: values[1], values[2] and so on.</summary>
internal static class KeyLists
{
    public static string Entry(string key, int place) => FormattableString.Invariant($"{key}[{place + 1}]");

    /// <summary>The key without the number of its entry.</summary>
    public static string Stem(string key) => key.IndexOf('[') is > 0 and var bracket ? key[..bracket] : key;

    public static T[] List<T>(this IReadOnlyDictionary<string, T> keys, string key)
    {
        List<T> entries = [];
        while (keys.TryGetValue(Entry(key, entries.Count), out T? entry))
        {
            entries.Add(entry);
        }

        return [.. entries];
    }

    public static Dictionary<string, double> Of(params (string Key, IReadOnlyList<double> Entries)[] lists) =>
        lists.SelectMany(list => list.Entries.Select((entry, k) => (Entry(list.Key, k), entry))).ToDictionary();

    /// <summary>A list as a model file writes it, with every digit.</summary>
    public static string Show(IEnumerable<double> entries) =>
        $"[{string.Join(", ", entries.Select(entry => entry.ToString(CultureInfo.InvariantCulture)))}]";
}
