using HpcReliability.Text;

namespace HpcReliability.Cli.Arguments;

internal static class Hint
{
    /// <summary>" Did you mean 'x'?" if the name is a misspelling of a known one, and otherwise nothing.</summary>
    public static string For(string name, IEnumerable<string> known) =>
        Spelling.Nearest(name, known) is { } nearest ? $" Did you mean '{nearest}'?" : "";
}
