using System.Globalization;

namespace HpcReliability.Text;

/// <summary>
/// Reads one number as people write it: <c>1e3</c>, <c>−2</c>, <c>10 %</c>, <c>0,5</c>, <c>1 200.5</c>, <c>inf</c>,
/// <c>0x3E8</c>.
/// </summary>
internal static class NumberText
{
    /// <summary>The number, or null if the text is none or has two readings.</summary>
    /// <param name="text">The text of one value.</param>
    /// <param name="decimalSeparator">
    /// What the rest of the file uses, if that is known. It settles 1,500 and 1.500.
    /// </param>
    public static double? Parse(string text, char? decimalSeparator = null)
    {
        text = WithExponentLetter(Typography.Plain(text).Trim());
        if (text.EndsWith('%'))
        {
            return !text[..^1].Contains('%') && Parse(text[..^1], decimalSeparator) is { } share
                ? Percent(share)
                : null;
        }

        int start = text.StartsWith('-') || text.StartsWith('+') ? 1 : 0;
        if (text[start..].ToLowerInvariant() is "inf" or "infinity" or "∞")
        {
            return text[0] == '-' ? double.NegativeInfinity : double.PositiveInfinity;
        }

        if (text is ['0', 'x' or 'X' or 'o' or 'b', _, ..])
        {
            return InOtherBase(text[2..].Replace("_", ""), text[1] switch { 'b' => 2, 'o' => 8, _ => 16 });
        }

        int end = text.AsSpan().IndexOfAny('e', 'E') is >= 0 and var exponent ? exponent : text.Length;
        return Digits(text[start..end], decimalSeparator) is { } digits
            && double.TryParse(
                text[..start] + digits + text[end..].Replace("_", ""),
                NumberStyles.Float,
                CultureInfo.InvariantCulture,
                out double value)
            && double.IsFinite(value) ? value : null;
    }

    /// <summary>Whether the text is like 1,500, which is a thousand times more in London than in Paris.</summary>
    public static bool IsAmbiguous(string text) => Parse(text) is null && Parse(text, ',') is not null;

    /// <summary>Moves the decimal point in the text, so that 7% is the same number as 0.07 to the last bit.</summary>
    public static double Percent(double value)
    {
        if (!double.IsFinite(value))
        {
            return value;
        }

        string[] parts = value.ToString("R", CultureInfo.InvariantCulture).Split('E');
        int exponent = parts.Length > 1 ? int.Parse(parts[1], CultureInfo.InvariantCulture) : 0;
        return double.Parse(FormattableString.Invariant($"{parts[0]}E{exponent - 2}"), CultureInfo.InvariantCulture);
    }

    /// <summary>A number for a message, the same in every locale.</summary>
    public static string Show(double value) => value.ToString("G10", CultureInfo.InvariantCulture);

    // TOML's 0x3E8, 0o17 and 0b101.
    private static double? InOtherBase(string digits, int radix)
    {
        UInt128 value = 0;
        foreach (char sign in digits)
        {
            int digit = "0123456789abcdef".AsSpan(0, radix).IndexOf(char.ToLowerInvariant(sign));
            if (digit < 0 || (value = value * (uint)radix + (uint)digit) > ulong.MaxValue)
            {
                return null;
            }
        }

        return digits.Length > 0 ? (double)value : null;
    }

    // 7.7*10^-4 and 7.7*10⁻⁴ become 7.7e-4.
    private static string WithExponentLetter(string text)
    {
        int times = text.IndexOf('*');
        if (times < 0 || text[(times + 1)..].TrimStart() is not ['1', '0', var mark, .. var rest])
        {
            return text;
        }

        string? power = mark == '^' ? rest
            : Typography.Lowered(mark) != '\0' ? string.Concat((mark + rest).Select(Typography.Lowered))
            : null;
        bool isWhole = int.TryParse(power, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out _);
        return isWhole && !power!.Contains('\0') ? $"{text[..times].TrimEnd()}e{power}" : text;
    }

    // The digits with a decimal point and without separators of thousands.
    private static string? Digits(string text, char? decimalSeparator)
    {
        if (text.Length == 0 || !text.AsSpan().Trim("0123456789.,_ '’").IsEmpty)
        {
            return null;
        }

        text = text.Replace("_", "");
        int last = text.AsSpan().LastIndexOfAny('.', ',');
        if (last < 0)
        {
            return Ungrouped(text);
        }

        char separator = text[last];
        bool repeated = text.IndexOf(separator) < last;
        if (Ungrouped(text) is { } whole && (repeated || separator != (decimalSeparator ?? '.')))
        {
            return repeated || decimalSeparator is not null ? whole : null;
        }

        return !repeated && Ungrouped(text[..last]) is { } front ? $"{front}.{text[(last + 1)..]}" : null;
    }

    private static string? Ungrouped(string text)
    {
        int first = text.AsSpan().IndexOfAnyExceptInRange('0', '9');
        if (first < 0)
        {
            return text;
        }

        string[] groups = text.Split(text[first]);
        bool inThrees = first is >= 1 and <= 3 && text[0] != '0'
            && groups.Skip(1).All(group => group.Length == 3 && group.All(char.IsAsciiDigit));
        return inThrees ? string.Concat(groups) : null;
    }
}
