using System.Globalization;
using HpcReliability.Reporting.Formats;
using HpcReliability.Text;

namespace HpcReliability.Cli.Arguments;

/// <summary>
/// The arguments of one command line. Each reader gives null for an absent option, and refuses a bad value.
/// </summary>
internal sealed class ParsedArguments(string? operand, IReadOnlyDictionary<string, string[]> values)
{
    public string? Operand => operand;

    public bool Has(Setting setting) => values.ContainsKey(setting.Name);

    public IReadOnlyList<string> All(Setting setting) => values.GetValueOrDefault(setting.Name) ?? [];

    public string? Text(Setting setting) => All(setting) is [.., var last] ? last : null;

    /// <summary>A finite number, which may be a percentage.</summary>
    /// <param name="setting">The option.</param>
    /// <param name="holds">A further rule.</param>
    /// <param name="expected">The rule in words, to follow "must be".</param>
    public double? Number(Setting setting, Func<double, bool>? holds = null, string expected = "a number")
    {
        if (Text(setting) is not { } text)
        {
            return null;
        }

        return TryNumber(text, out double value) && (holds?.Invoke(value) ?? true)
            ? value
            : throw Refuse(setting, text, expected);
    }

    /// <summary>A whole number of at least 1, also when spelt <c>1e9</c> or <c>1_000</c>.</summary>
    public long? Count(Setting setting, long most = 1_000_000_000_000_000_000) => (long?)Whole(setting, 1, (ulong)most);

    public ulong? Whole(Setting setting, ulong least, ulong most)
    {
        if (Text(setting) is not { } text)
        {
            return null;
        }

        // A decimal holds every 64-bit integer exactly; a double does not.
        bool parsed = decimal.TryParse(
            text.Replace("_", ""), NumberStyles.Float, CultureInfo.InvariantCulture, out decimal value);
        return parsed && decimal.IsInteger(value) && value >= least && value <= most
            ? (ulong)value
            : throw Refuse(
                setting, text, $"a whole number from {least} to {(most > 1e9 ? Figures.Number(most, 2) : most)}");
    }

    public T? Choice<T>(Setting setting, Vocabulary<T> words) where T : struct =>
        Text(setting) is { } text ? words.Parse(text, setting.Name) : null;

    /// <summary>Reads a finite number as a model file would.</summary>
    public static bool TryNumber(string text, out double value) =>
        double.IsFinite(value = NumberText.Parse(text) ?? double.NaN);

    private static UsageException Refuse(Setting setting, string text, string expected) =>
        new($"{setting.Name} must be {expected}, not '{text}'." +
            (text.Contains(',') ? " Write numbers with a decimal point and no commas." : ""));
}
