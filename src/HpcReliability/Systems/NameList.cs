namespace HpcReliability.Systems;

internal static class NameList
{
    private const int NamesShown = 4;

    /// <summary>"a", "a, b and c", or the first few and a count.</summary>
    public static string InWords(string[] names) => names.Length switch
    {
        1 => names[0],
        <= NamesShown => $"{string.Join(", ", names[..^1])} and {names[^1]}",
        _ => $"{string.Join(", ", names[..NamesShown])} and {names.Length - NamesShown} more",
    };
}
