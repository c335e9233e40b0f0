using System.Text;

namespace HpcReliability.Text;

/// <summary>The one place where a user's bytes become text: models, and tables of answers.</summary>
internal static class TextDecoder
{
    private const int ShiftJis = 932, EucJp = 51932, Western = 1252;

    /// <summary>All of a stream as text, or null if it holds more than <paramref name="maxBytes"/>.</summary>
    public static string? Read(Stream stream, int maxBytes)
    {
        using var bytes = new MemoryStream();
        byte[] buffer = new byte[16384];
        while (bytes.Length <= maxBytes && stream.Read(buffer) is > 0 and var count)
        {
            bytes.Write(buffer, 0, count);
        }

        return bytes.Length > maxBytes ? null : Decode(bytes.ToArray());
    }

    /// <summary>The text, with '\n' ending each line and without a byte-order mark.</summary>
    public static string Decode(byte[] bytes) => Tidy(EncodingOf(bytes).GetString(bytes));

    /// <summary>Evens out line ends, and drops a byte-order mark and the end-of-file marks of old editors.</summary>
    public static string Tidy(string text)
    {
        text = text.TrimStart('\uFEFF').TrimEnd('\u001A', '\0');
        text = text.Replace("\r\r\n", "\n").Replace("\r\n", "\n").Replace('\r', '\n').Replace('\f', ' ');

        // Within a file that has ordinary line ends, Unicode's own are part of some pasted text.
        return text.Contains('\n')
            ? text
            : text.Replace('\u2028', '\n').Replace('\u2029', '\n').Replace('\u0085', '\n');
    }

    /// <summary>
    /// Whether a text looks like another script read as Western: four accented letters or signs in a row.
    /// </summary>
    public static bool LooksGarbled(string text)
    {
        int run = 0;
        foreach (char sign in text)
        {
            run = sign is >= '\u00A1' and <= '\u00FF' ? run + 1 : 0;
            if (run == 4 || sign == '\uFFFD')
            {
                return true;
            }
        }

        return false;
    }

    private static Encoding EncodingOf(byte[] bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] or [not 0, 0, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, not 0, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
        [0xFF, 0xFE, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
        [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
        _ => UnmarkedUtf16(bytes) ?? (IsUtf8(bytes) ? Encoding.UTF8 : CodePageOf(bytes)),
    };

    // A stray byte, pasted into a comment, must not garble every other sign. Code pages are seldom valid by chance.
    private static bool IsUtf8(byte[] bytes)
    {
        if (System.Text.Unicode.Utf8.IsValid(bytes))
        {
            return true;
        }

        string text = Encoding.UTF8.GetString(bytes);
        return text.Count(sign => !char.IsAscii(sign)) >= 3 * text.Count(sign => sign == '\uFFFD');
    }

    // Most characters of a model or a table are ASCII, and in UTF-16 every one of those has a zero byte.
    private static Encoding? UnmarkedUtf16(byte[] bytes)
    {
        int balance = 0;
        for (int i = 0; i + 1 < bytes.Length; i += 2)
        {
            balance += (bytes[i + 1] == 0 ? 1 : 0) - (bytes[i] == 0 ? 1 : 0);
        }

        return 8 * Math.Abs(balance) <= bytes.Length ? null
            : balance > 0 ? Encoding.Unicode
            : Encoding.BigEndianUnicode;
    }

    // These code pages agree on ASCII, so a wrong choice garbles a title or a name but changes no digit.
    private static Encoding CodePageOf(byte[] bytes)
    {
        int page = LooksLikeShiftJis(bytes) && DecodeStrictly(bytes, ShiftJis) is not null ? ShiftJis
            : DecodeStrictly(bytes, EucJp) is { } text && text.AsSpan().ContainsAnyInRange('ぁ', 'ヺ') ? EucJp
            : Western;
        return CodePagesEncodingProvider.Instance.GetEncoding(page)!;
    }

    // An accented letter before a plain one is valid Shift JIS too. Kana, signs and common kanji start with bytes
    // that Western text uses only for quotes and dashes, which rarely come in runs.
    private static bool LooksLikeShiftJis(byte[] bytes)
    {
        for (int i = 0; i + 1 < bytes.Length; i++)
        {
            bool twoKanji = i + 3 < bytes.Length && bytes[i + 2] is >= 0x88 and <= 0x9F && bytes[i + 3] >= 0x40;
            if (bytes[i] is >= 0x81 and <= 0x83
                || (bytes[i] is >= 0x87 and <= 0x9F && (bytes[i + 1] >= 0x80 || twoKanji)))
            {
                return true;
            }
        }

        return false;
    }

    private static string? DecodeStrictly(byte[] bytes, int page)
    {
        var marking = new DecoderReplacementFallback("\uFFFD");
        string text = CodePagesEncodingProvider.Instance.GetEncoding(
            page, EncoderFallback.ReplacementFallback, marking)!.GetString(bytes);
        return text.Contains('\uFFFD') ? null : text;
    }
}
