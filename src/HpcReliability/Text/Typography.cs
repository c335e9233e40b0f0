namespace HpcReliability.Text;

/// <summary>Signs as word processors, PDF files and Japanese keyboards write them.</summary>
internal static class Typography
{
    /// <summary>The ASCII character that a sign stands for; any other character unchanged.</summary>
    public static char Plain(char sign) => sign switch
    {
        < '\u0080' => sign,
        '−' or (>= '\u2010' and <= '\u2015') or '﹣' => '-',
        '×' or '·' or '⋅' or '∙' or '•' or '∗' or '✕' or '⨯' or '・' => '*',
        '÷' or '⁄' or '∕' => '/',
        'ˆ' => '^',
        '∣' or '∨' => '|',
        '∧' => '&',
        >= '！' and <= '～' => (char)(sign - '！' + '!'),
        '\u200B' or '\u200E' or '\u200F' or '\u2060' or '\uFEFF' => ' ',
        _ => char.IsWhiteSpace(sign) ? ' ' : sign,
    };

    public static string Plain(string text)
    {
        char[] signs = text.ToCharArray();
        for (int i = 0; i < signs.Length; i++)
        {
            signs[i] = Plain(signs[i]);
        }

        return new string(signs);
    }

    /// <summary>The digit or minus sign that a superscript stands for, or '\0'.</summary>
    public static char Lowered(char sign) =>
        "⁰¹²³⁴⁵⁶⁷⁸⁹⁻".IndexOf(sign) is >= 0 and var at ? "0123456789-"[at] : '\0';
}
