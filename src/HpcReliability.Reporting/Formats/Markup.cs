using System.Text;

namespace HpcReliability.Reporting.Formats;

/// <summary>Keeps a user's text from being read as markup.</summary>
internal static class Markup
{
    /// <summary>Text for an element's content or a quoted attribute.</summary>
    public static string Escape(string text) => new StringBuilder(Printable(text))
        .Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;").Replace("\"", "&quot;").Replace("'", "&#39;")
        .ToString();

    /// <summary>Replaces what XML cannot hold even when escaped: control characters and halves of surrogates.</summary>
    public static string Printable(string text)
    {
        var printable = new StringBuilder(text.Length);
        foreach (Rune rune in text.EnumerateRunes())
        {
            bool banned = (Rune.IsControl(rune) && rune.Value is not ('\n' or '\t')) || rune.Value is 0xFFFE or 0xFFFF;
            printable.Append((banned ? Rune.ReplacementChar : rune).ToString());
        }

        return printable.ToString();
    }
}
