using System.Text;
using System.Text.RegularExpressions;

namespace HpcReliability.Reporting.Formats;

/// <summary>How a cell or a notice is coloured.</summary>
internal enum Tone
{
    Plain,
    Good,
    Caution,
    Bad,
}

/// <summary>A cell of an HTML table.</summary>
internal readonly record struct Cell(string Text, Tone Tone = Tone.Plain)
{
    public static implicit operator Cell(string text) => new(text);
}

/// <summary>
/// Builds one HTML page that needs no other file and runs no script. Every string is escaped. Whatever is put in, the
/// page stays under 3 MB, and says what it has left out.
/// </summary>
internal sealed partial class HtmlPage(string title)
{
    // In bytes. From the first on, figures and long tables are left out; what must follow fits in the rest.
    private const int Full = 2_000_000, LargestTable = 400_000;
    private const int FewestRows = 12;

    // In characters.
    private const int LongestCell = 600, LongestParagraph = 3000, LongestListing = 60_000;
    private const int LongestNumber = 14, LongestWord = 18;

    // More columns than these get smaller type on paper.
    private const int UsualColumns = 8, ManyColumns = 12;

    private readonly StringBuilder body = new();
    private int figures, bytes;

    public HtmlPage Heading(string text) => Element("h2", text);

    /// <summary>A line under the title.</summary>
    public HtmlPage Byline(string text) => Element("div", text, "byline");

    public HtmlPage Paragraph(string text) => text is "" ? this : Element("p", text);

    /// <summary>A paragraph for each that is not null.</summary>
    public HtmlPage Notes(params string?[] notes) =>
        notes.OfType<string>().Aggregate(this, (page, note) => page.Paragraph(note));

    public HtmlPage Preformatted(string text) => Element("pre", text, longest: LongestListing);

    public HtmlPage Notice(string text, Tone tone) => Element("p", text, $"notice {ClassOf(tone)}");

    /// <summary>The notice that the page is about.</summary>
    public HtmlPage Verdict(string text, Tone tone) => Element("p", text, $"verdict notice {ClassOf(tone)}");

    /// <summary>Adds something with lines to sign on, which show only on paper and never stand alone.</summary>
    public HtmlPage Signed(Action add, params string[] roles) => Group("signed", () =>
    {
        add();
        Group("signatures", () => Array.ForEach(roles, role => Element("div", role)));
    });

    /// <summary>Sets what is added side by side, as far as there is room, and on one sheet of paper.</summary>
    public HtmlPage Beside(Action add) => Group("beside", add);

    public HtmlPage List(IEnumerable<string> items) =>
        items.Aggregate(Raw("<ul>\n"), (page, item) => page.Element("li", item)).Raw("</ul>\n");

    /// <summary>Adds a table that was made for the terminal.</summary>
    public HtmlPage Table(TextTable table, string? caption = null) =>
        Table(table.Headers, table.Rows.Select(row => row.Select(text => new Cell(text))), caption, table.RightAligned);

    public HtmlPage Table(
        IEnumerable<string> header, IEnumerable<IEnumerable<Cell>> rows, string? caption = null,
        IReadOnlyList<bool>? rightAligned = null)
    {
        Cell[] names = [.. header.Select(name => new Cell(name))];
        string size = names.Length > ManyColumns ? " widest" : names.Length > UsualColumns ? " wide" : "";
        int start = bytes, shown = 0, omitted = 0;
        Raw($"<div class=\"table{size}\"><table>\n");
        if (caption is not null)
        {
            Element("caption", caption);
        }

        Raw($"<thead>{Row("th", names)}</thead>\n");
        foreach (IEnumerable<Cell> row in rows)
        {
            if (shown++ < FewestRows || (bytes < Full && bytes - start < LargestTable))
            {
                Raw(Row("td", row) + "\n");
            }
            else
            {
                omitted++;
            }
        }

        Raw("</table></div>\n");
        return omitted == 0 ? this : Paragraph($"{Figures.Count(omitted, "more row")} would make this page too large.");

        string Row(string tag, IEnumerable<Cell> cells) => "<tr>"
            + string.Concat(cells.Select((cell, i) => CellOf(tag, cell, rightAligned?.ElementAtOrDefault(i) == true)))
            + "</tr>";
    }

    /// <summary>Adds the SVG of a chart. Figures that follow each other stand side by side.</summary>
    public HtmlPage Figure(string svg, string caption = "")
    {
        if (bytes + svg.Length > Full)
        {
            return Paragraph($"A figure would make this page too large. {caption}");
        }

        // Every SVG numbers its clip paths from 1, but ids are shared by the whole page.
        figures++;
        Raw("<figure>").Raw(svg
            .Replace("id=\"clipPath", $"id=\"f{figures}-clip", StringComparison.Ordinal)
            .Replace("\"url(#clipPath", $"\"url(#f{figures}-clip", StringComparison.Ordinal));
        return Element("figcaption", caption).Raw("</figure>");
    }

    public override string ToString() => $"""
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <title>{Markup.Escape(Cut(title, LongestCell))}</title>
        <style>
        {PageStyle.Css}
        </style>
        </head>
        <body>
        <h1>{Markup.Escape(Cut(title, LongestCell))}</h1>
        {body}</body>
        </html>

        """;

    private static string ClassOf(Tone tone) => tone.ToString().ToLowerInvariant();

    private static string Cut(string text, int longest) => text.Length <= longest
        ? text
        : $"{text[..longest]}\u2026 ({Figures.Count(text.Length - longest, "more character")})";

    private static string CellOf(string tag, Cell cell, bool isRightAligned)
    {
        string text = Cut(cell.Text, LongestCell);
        bool isNumber = text is [(>= '0' and <= '9') or '-' or '<', ..] and { Length: <= LongestNumber };
        string?[] classes =
        [
            cell.Tone == Tone.Plain ? null : ClassOf(cell.Tone), isRightAligned ? "right" : null,
            isNumber ? "number" : text.Split(' ').Any(word => word.Length > LongestWord) ? "long" : null,
        ];
        string all = string.Join(' ', classes.OfType<string>());
        return $"<{tag}{Attribute(all)}>{(isNumber ? Markup.Escape(text) : Unbroken(text))}</{tag}>";
    }

    private static string Attribute(string classes) => classes is "" ? "" : $" class=\"{classes}\"";

    private static string Unbroken(string text) => NegativeExponent().Replace(Markup.Escape(text), "<span>$0</span>");

    // A browser would break 1.7e-10 at its hyphen.
    [GeneratedRegex(@"\b\d[\d.]{0,20}[eE]-\d{1,3}\b")]
    private static partial Regex NegativeExponent();

    private HtmlPage Element(string tag, string text, string classes = "", int longest = LongestParagraph) =>
        Raw($"<{tag}{Attribute(classes)}>{Unbroken(Cut(text, longest))}</{tag}>\n");

    private HtmlPage Group(string classes, Action add)
    {
        Raw($"<div{Attribute(classes)}>\n");
        add();
        return Raw("</div>\n");
    }

    private HtmlPage Raw(string html)
    {
        body.Append(html);
        bytes += Encoding.UTF8.GetByteCount(html);
        return this;
    }
}
