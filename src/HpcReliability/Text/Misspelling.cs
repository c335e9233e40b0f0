namespace HpcReliability.Text;

/// <summary>
/// Tells a slip of the fingers from a word that means something else. Users follow hints, and 'tan' for 'tand' or
/// 'mean' for 'median' gives a wrong result that looks right. So in doubt there is no hint. Every hint comes from here.
/// </summary>
internal static class Misspelling
{
    // Short words lie so close together that any other letter makes another word: min and max, sin and sind.
    private const int LongestShortWord = 4;

    // From this length on a word may have two slips.
    private const int ShortestLongWord = 8;

    // A text that holds one of these is a slip only for a name that holds it too. They are terms of the field, and the
    // parts that turn a name into its relative, which lie within a slip or two of a name that means something else.
    private static readonly string[] Meaningful =
    [
        "median", "variance", "covar", "logit", "logistic", "inv", "erfc", "pdf", "cdf", "ppf", "max", "min", "log",
        "half", "skew", "upper", "lower", "inner", "outer", "unsafe", "nonlinear", "uncorrelated", "independent",
    ];

    /// <summary>The number of slips by which a text differs from a name; null if it may mean something else.</summary>
    public static int? Slips(string text, string name)
    {
        if (Math.Abs(text.Length - name.Length) > 4)
        {
            return null;
        }

        string[] typed = PartsOf(text), known = PartsOf(name);
        (string whole, string meant) = (string.Concat(typed), string.Concat(known));
        if (whole == meant)
        {
            return 0;
        }

        if (!whole.Where(char.IsDigit).SequenceEqual(meant.Where(char.IsDigit)))
        {
            return null;
        }

        // Each part of gumbel_max or --min-samples is a word of its own.
        int? slips = typed.Length == known.Length
            ? typed.Zip(known, OfWord).Aggregate((int?)0, (sum, more) => sum + more)
            : OfWord(whole, meant);
        return slips <= 2 ? slips : null;
    }

    private static string[] PartsOf(string name) =>
        name.ToLowerInvariant().Split(['_', '-', ' ', '.', '/'], StringSplitOptions.RemoveEmptyEntries);

    private static int? OfWord(string typed, string known)
    {
        int distance = Distance(typed, known, 3), length = Math.Max(typed.Length, known.Length);
        if (distance == 0 || distance > (length < ShortestLongWord ? 1 : 2))
        {
            return distance == 0 ? 0 : null;
        }

        // Letters that are swapped or doubled, or a plural, bring no new meaning. A subscript has too few to tell.
        bool isPlainSlip = typed == known + "s" || known == typed + "s"
            || Undoubled(typed) == Undoubled(known) || typed.Order().SequenceEqual(known.Order());
        if (isPlainSlip || length <= LongestShortWord)
        {
            return isPlainSlip && Math.Min(typed.Length, known.Length) > 2 ? distance : null;
        }

        // Names are derived at their ends: asinh, gammaln, loadx. Only a longer word that stops short is a slip.
        bool isDerived = typed.StartsWith(known, StringComparison.Ordinal)
            || (typed.Length <= LongestShortWord && known.StartsWith(typed, StringComparison.Ordinal))
            || typed.EndsWith(known, StringComparison.Ordinal) || known.EndsWith(typed, StringComparison.Ordinal)
            || (typed.Length == known.Length && (typed[..^1] == known[..^1] || typed[1..] == known[1..]));
        return isDerived || Array.Exists(Meaningful, term => typed.Contains(term) && !known.Contains(term))
            ? null
            : distance;
    }

    private static string Undoubled(string word) =>
        string.Concat(word.Where((sign, i) => i == 0 || sign != word[i - 1]));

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
