using System.Text;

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

/// <summary>Builds one HTML page that needs no other file and runs no script. Every string is escaped.</summary>
internal sealed class HtmlPage(string title)
{
    private const int LongestNumber = 26;

    private const string Style = """
        body { font: 15px/1.5 system-ui, Helvetica, Arial, sans-serif; color: #1c2126; background: #fff;
               max-width: 1120px; margin: 2em auto; padding: 0 1.2em; overflow-wrap: break-word; }
        h1 { font-size: 1.7em; line-height: 1.25; }
        h2 { font-size: 1.25em; margin-top: 2em; border-bottom: 1px solid #ccd2d8; }
        p, li { max-width: 60em; }
        .table { overflow-x: auto; margin: 1.2em 0; }
        table { border-collapse: collapse; font-size: .93em; font-variant-numeric: tabular-nums; }
        caption { text-align: left; font-weight: 600; padding-bottom: .3em; }
        th, td { padding: .3em .7em; text-align: left; vertical-align: top; border-bottom: 1px solid #e2e6ea; }
        td.number { white-space: nowrap; }
        th { background: #f1f3f5; vertical-align: bottom; }
        figure { display: inline-block; vertical-align: top; width: 550px; max-width: 100%; margin: .8em 8px .8em 0; }
        figure svg { width: 100%; height: auto; }
        figcaption { font-size: .9em; color: #4a545e; padding: 0 1em; }
        pre { background: #f6f8fa; padding: .8em 1em; overflow-x: auto; font-size: .88em; }
        .notice { padding: .6em 1em; border-radius: 4px; max-width: none; }
        .notice.plain { background: #f1f3f5; }
        .good { background: #dff3e4; } .caution { background: #fff1cc; } .bad { background: #fbdedb; }
        @media print { figure, tr { break-inside: avoid; } h2 { break-after: avoid; } }
        """;

    private readonly StringBuilder body = new();
    private int figures;

    public HtmlPage Heading(string text) => Element("h2", text);

    public HtmlPage Paragraph(string text) => Element("p", text);

    /// <summary>A paragraph for each that is not null.</summary>
    public HtmlPage Notes(params string?[] notes) =>
        notes.OfType<string>().Aggregate(this, (page, note) => page.Paragraph(note));

    public HtmlPage Preformatted(string text) => Element("pre", text);

    public HtmlPage Notice(string text, Tone tone) => Element("p", text, $" class=\"notice {ClassOf(tone)}\"");

    /// <summary>Adds a table that was made for the terminal.</summary>
    public HtmlPage Table(TextTable table, string? caption = null) =>
        Table(table.Headers, table.Rows.Select(row => row.Select(text => new Cell(text))), caption);

    public HtmlPage List(IEnumerable<string> items)
    {
        body.Append("<ul>\n");
        foreach (string item in items)
        {
            Element("li", item);
        }

        return Raw("</ul>\n");
    }

    public HtmlPage Table(IEnumerable<string> header, IEnumerable<IEnumerable<Cell>> rows, string? caption = null)
    {
        Raw("<div class=\"table\"><table>\n");
        if (caption is not null)
        {
            Element("caption", caption);
        }

        Raw($"<thead><tr>{string.Concat(header.Select(name => $"<th>{Markup.Escape(name)}</th>"))}</tr></thead>\n");
        foreach (IEnumerable<Cell> row in rows)
        {
            Raw($"<tr>{string.Concat(row.Select(CellOf))}</tr>\n");
        }

        return Raw("</table></div>\n");
    }

    /// <summary>Adds the SVG of a chart. Figures that follow each other stand side by side.</summary>
    public HtmlPage Figure(string svg, string caption = "")
    {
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
        <title>{Markup.Escape(title)}</title>
        <style>
        {Style}
        </style>
        </head>
        <body>
        <h1>{Markup.Escape(title)}</h1>
        {body}</body>
        </html>

        """;

    private static string ClassOf(Tone tone) => tone.ToString().ToLowerInvariant();

    private static string CellOf(Cell cell)
    {
        // A browser would break 1.7e-10 at its hyphen.
        bool isNumber = cell.Text is [(>= '0' and <= '9') or '-' or '<', ..] and { Length: <= LongestNumber };
        string classes = $"{(cell.Tone == Tone.Plain ? "" : ClassOf(cell.Tone))} {(isNumber ? "number" : "")}".Trim();
        return $"<td{(classes is "" ? "" : $" class=\"{classes}\"")}>{Markup.Escape(cell.Text)}</td>";
    }

    private HtmlPage Element(string tag, string text, string attributes = "") =>
        Raw($"<{tag}{attributes}>{Markup.Escape(text)}</{tag}>\n");

    private HtmlPage Raw(string html)
    {
        body.Append(html);
        return this;
    }
}
