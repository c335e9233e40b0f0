using System.Globalization;

namespace HpcReliability.Execution.Solvers;

/// <summary>The lines that a solver reads and writes.</summary>
internal static class NumberLine
{
    /// <summary>Each number in the fewest digits that give it back exactly.</summary>
    public static string Of(IEnumerable<double> numbers) => string.Join(',', numbers.Select(Text));

    public static string Text(double number) =>
        double.IsFinite(number) ? number.ToString("R", CultureInfo.InvariantCulture)
        : double.IsNaN(number) ? "nan"
        : number > 0 ? "inf" : "-inf";

    /// <summary>Numbers between commas or, if there is no comma, between blanks. Null if it is anything else.</summary>
    public static double[]? Read(string line)
    {
        line = line.TrimStart('\uFEFF').Trim();
        string[] words = line.Contains(',')
            ? line.Split(',', StringSplitOptions.TrimEntries)
            : line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
        var numbers = new double[words.Length];
        for (int i = 0; i < words.Length; i++)
        {
            if (Number(words[i].ToLowerInvariant()) is not { } number)
            {
                return null;
            }

            numbers[i] = number;
        }

        return numbers;
    }

    // C prints -nan, and Fortran 1.5D+03.
    private static double? Number(string word) => word switch
    {
        "nan" or "-nan" or "+nan" or "-nan(ind)" => double.NaN,
        "inf" or "+inf" or "infinity" or "+infinity" => double.PositiveInfinity,
        "-inf" or "-infinity" => double.NegativeInfinity,
        _ => double.TryParse(word.Replace('d', 'e'), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            ? value
            : null,
    };
}
