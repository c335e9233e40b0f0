using HpcReliability.Text;

namespace HpcReliability.Cli.Arguments;

internal static class Hint
{
    /// <summary>" Did you mean 'x'?" for the nearest known name, or nothing if none is near.</summary>
    public static string For(string name, IEnumerable<string> known) =>
        Spelling.Nearest(name, known) is { } nearest ? $" Did you mean '{nearest}'?" : "";
}
