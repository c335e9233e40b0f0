using System.Globalization;

namespace HpcReliability.Execution;

/// <summary>Collects the warnings of an analysis, and whether any of them makes it doubtful.</summary>
internal sealed class Findings
{
    private readonly List<Warning> warnings = [];

    /// <summary>Whether the analysis is a verification, whose warnings must not advise running one.</summary>
    public bool AreOfVerify { get; init; }

    public Status Status { get; private set; }

    public IReadOnlyList<Warning> Warnings => warnings;

    /// <summary>A number in a message, to a few significant digits.</summary>
    public static string Rounded(double value, int digits = 2)
    {
        CultureInfo culture = CultureInfo.InvariantCulture;
        return Math.Abs(value) is 0 or (>= 0.01 and < 1e5)
            ? double.Parse(value.ToString("G" + digits, culture), culture).ToString(culture)
            : value.ToString("0." + new string('#', digits - 1) + "e0", culture);
    }

    public static string Percent(double fraction) => Rounded(100 * fraction) + "%";

    public static string Count(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    public void Note(string code, string message) => warnings.Add(new Warning(code, message));

    public void Note(Warning warning) => warnings.Add(warning);

    public void Doubt(string code, string message) => Doubt(new Warning(code, message));

    public void Doubt(Warning warning)
    {
        warnings.Add(warning);
        Status = Status.Doubtful;
    }
}
