using System.Globalization;
using System.Text.RegularExpressions;
using HpcReliability.Studies;
using Microsoft.VisualBasic.FileIO;

namespace HpcReliability.Tests.Studies;

/// <summary>A row of tests/data/study-values.csv that has a tolerance.</summary>
internal sealed record StudyValue(
    int Line, string Study, string Case, string Quantity, double Value, double Tolerance, string Inputs)
{
    public static IReadOnlyList<StudyValue> All { get; } = [.. Read()];

    /// <summary>The number in an input such as <c>t=20</c>.</summary>
    public double this[string name] => Find(name) ?? throw new KeyNotFoundException($"Line {Line} gives no {name}.");

    public double? Find(string name) =>
        Regex.Match(Inputs, $"(?:^|;){name}=([^;]+)") is { Success: true } match ? Number(match.Groups[1].Value) : null;

    /// <summary>Every number of the inputs that stands alone, in order.</summary>
    public double[] Listed =>
        [.. Regex.Matches(Inputs, @"(?<=[ =])[0-9.]+(?=[ ;]|$)").Select(match => Number(match.Value))];

    public bool Says(string text) => $"{Case};{Inputs}".Contains(text, StringComparison.Ordinal);

    /// <summary>A run of the row's study with its default inputs.</summary>
    public StudyRun NewRun() => new(
        HpcReliability.Studies.Study.All.Single(study => study.Name == Study), [],
        new AnalysisOptions { TargetCov = 0.002 });

    public static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static IEnumerable<StudyValue> Read()
    {
        using var parser = new TextFieldParser(Repository.PathOf("tests/data/study-values.csv")) { Delimiters = [","] };
        parser.ReadLine();
        for (int line = 2; parser.ReadFields() is { } cells; line++)
        {
            if (cells[4].Length > 0)
            {
                yield return new(line, cells[0], cells[1], cells[2], Number(cells[3]), Number(cells[4]), cells[6]);
            }
        }
    }
}
