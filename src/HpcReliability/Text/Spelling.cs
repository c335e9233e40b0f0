namespace HpcReliability.Text;

/// <summary>Words for messages about names.</summary>
internal static class Spelling
{
    private const int LongestQuoted = 60, NamesShown = 8;

    /// <summary>A user's text in quotes, cut short and without control characters.</summary>
    public static string Quote(string text)
    {
        string shown = text.Length > LongestQuoted ? text[..LongestQuoted] + "..." : text;
        return $"'{string.Concat(shown.Select(sign => char.IsControl(sign) || char.IsSurrogate(sign) ? '?' : sign))}'";
    }

    /// <summary>The first few names of a list, and how many more there are.</summary>
    public static string Few(List<string> names) =>
        string.Join(", ", names.Take(NamesShown))
        + (names.Count > NamesShown ? $" and {names.Count - NamesShown} more" : "");

    /// <summary>"a", "a and b", "a, b and c", or the first few and how many more there are.</summary>
    public static string Listed(IReadOnlyList<string> names, int mostShown = NamesShown) =>
        names.Count == 1 ? names[0]
        : names.Count <= mostShown ? $"{string.Join(", ", names.SkipLast(1))} and {names[^1]}"
        : $"{string.Join(", ", names.Take(mostShown))} and {names.Count - mostShown} more";

    /// <summary>The known word that a text stands for, whatever its case, accent, hyphens and blanks.</summary>
    public static string? Match(string text, string[] known)
    {
        if (Array.IndexOf(known, text) >= 0)
        {
            return text;
        }

        string bare = Bare(text);
        return Array.Find(known, word => Bare(word) == bare);

        static string Bare(string word) =>
            Typography.Plain(word).Replace("-", "").Replace("_", "").Replace(" ", "").ToLowerInvariant()
                .Replace('é', 'e');
    }

    /// <summary>"; did you mean 'x'?" if the name is a misspelling of a known one, and otherwise nothing.</summary>
    public static string Suggest(string name, IEnumerable<string> known) =>
        Nearest(name, known) is not { } nearest ? ""
        : IsOtherSymbol(name, nearest) ? $"; case matters, so {Quote(nearest)} is another name"
        : $"; did you mean {Quote(nearest)}?";

    /// <summary>The same, but lists the choices if none is near.</summary>
    public static string SuggestOrList(string name, IReadOnlyCollection<string> known) =>
        Suggest(name, known) is { Length: > 0 } suggestion ? suggestion : $"; use one of: {string.Join(", ", known)}";

    /// <summary>
    /// The known name of which a text is a <see cref="Misspelling"/>. Null if there is none, or two are equally near.
    /// </summary>
    public static string? Nearest(string name, IEnumerable<string> known)
    {
        (string? nearest, int least, bool isTied) = (null, int.MaxValue, false);
        foreach (string candidate in name.Length > LongestQuoted ? [] : known)
        {
            if (Misspelling.Slips(name, candidate) is { } slips && slips <= least && candidate != nearest)
            {
                (nearest, least, isTied) = (candidate, slips, slips == least);
            }
        }

        return isTied ? null : nearest;
    }

    // In a symbol of one or two letters, a capital makes another quantity: t and T, fy and Fy.
    private static bool IsOtherSymbol(string name, string other) =>
        name.Count(char.IsLetter) <= 2 && name.Equals(other, StringComparison.OrdinalIgnoreCase);
}
