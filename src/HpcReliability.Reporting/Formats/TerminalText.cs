using System.Globalization;
using System.Text;
using Wcwidth;

namespace HpcReliability.Reporting.Formats;

/// <summary>Makes text safe to print, and measures it in terminal cells.</summary>
internal static class TerminalText
{
    /// <summary>
    /// Spells out every character that could move the cursor, start an escape sequence or reorder the line.
    /// </summary>
    public static string Escape(string text)
    {
        if (IsPlain(text))
        {
            return text;
        }

        var safe = new StringBuilder();
        foreach (char character in text)
        {
            _ = character switch
            {
                '\t' or '\n' or '\r' => safe.Append(' '),
                < ' ' or (>= '\u007f' and <= '\u009f') or (>= '\u2028' and <= '\u202e')
                    or (>= '\u2066' and <= '\u2069') =>
                    safe.Append(CultureInfo.InvariantCulture, $"\\u{(int)character:x4}"),
                _ => safe.Append(character),
            };
        }

        return safe.ToString();
    }

    /// <summary>Two cells for an East Asian character, none for a combining mark.</summary>
    public static int Width(string text) => IsPlain(text) ? text.Length : WidthBeyondAscii(text);

    // A method of its own, so that the Unicode tables are loaded only when they are needed.
    private static int WidthBeyondAscii(string text)
    {
        int width = 0;
        foreach (Rune rune in text.EnumerateRunes())
        {
            width += Math.Max(0, UnicodeCalculator.GetWidth(rune.Value));
        }

        return width;
    }

    private static bool IsPlain(string text)
    {
        foreach (char character in text)
        {
            if (character is < ' ' or > '~')
            {
                return false;
            }
        }

        return true;
    }
}
