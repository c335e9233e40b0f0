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

    /// <summary>"; did you mean 'x'?" for the nearest known name, or nothing if none is near.</summary>
    public static string Suggest(string name, IEnumerable<string> known) =>
        Nearest(name, known) is { } nearest ? $"; did you mean {Quote(nearest)}?" : "";

    /// <summary>The same, but lists the choices if none is near.</summary>
    public static string SuggestOrList(string name, IReadOnlyCollection<string> known) =>
        Suggest(name, known) is { Length: > 0 } suggestion ? suggestion : $"; use one of: {string.Join(", ", known)}";

    public static string? Nearest(string name, IEnumerable<string> known)
    {
        if (name.Length > LongestQuoted)
        {
            return null;
        }

        string? nearest = null;
        int least = Math.Max(1, (name.Length + 1) / 3) + 1;
        string lower = name.ToLowerInvariant();
        foreach (string candidate in known)
        {
            if (Math.Abs(candidate.Length - name.Length) < least
                && Distance(lower, candidate.ToLowerInvariant(), least) is var distance && distance < least)
            {
                (nearest, least) = (candidate, distance);
            }
        }

        return nearest;
    }

    // Edit distance in which swapping two neighbours counts once. It gives up when the limit is certain to be reached.
    private static int Distance(string a, string b, int limit)
    {
        Span<int> older = stackalloc int[b.Length + 1], old = stackalloc int[b.Length + 1];
        Span<int> row = stackalloc int[b.Length + 1];
        for (int j = 0; j <= b.Length; j++)
        {
            row[j] = j;
        }

        for (int i = 1; i <= a.Length; i++)
        {
            old.CopyTo(older);
            row.CopyTo(old);
            int best = row[0] = i;
            for (int j = 1; j <= b.Length; j++)
            {
                row[j] = Math.Min(Math.Min(old[j], row[j - 1]) + 1, old[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    row[j] = Math.Min(row[j], older[j - 2] + 1);
                }

                best = Math.Min(best, row[j]);
            }

            if (best >= limit)
            {
                return limit;
            }
        }

        return row[b.Length];
    }
}
