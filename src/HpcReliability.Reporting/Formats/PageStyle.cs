namespace HpcReliability.Reporting.Formats;

/// <summary>How an <see cref="HtmlPage"/> looks on a screen and on A4 paper, where nothing can be scrolled.</summary>
internal static class PageStyle
{
    public const string Css = """
        body { font: 15px/1.5 Helvetica, Arial, sans-serif; color: #1c2126; background: #fff;
               max-width: 1120px; margin: 2em auto; padding: 0 1.2em; overflow-wrap: break-word; }
        h1 { font-size: 1.7em; line-height: 1.25; margin-bottom: .2em; }
        h2 { font-size: 1.25em; margin-top: 2em; border-bottom: 1px solid #ccd2d8; }
        p, li { max-width: 60em; }
        span, .number { white-space: nowrap; }
        .byline { color: #4a545e; }
        .table { overflow-x: auto; margin: 1.2em 0; max-width: 100%; }
        table { border-collapse: collapse; font-size: .93em; font-variant-numeric: tabular-nums; }
        caption { text-align: left; font-weight: 600; padding-bottom: .3em; }
        th, td { padding: .3em .7em; text-align: left; vertical-align: top; border-bottom: 1px solid #e2e6ea; }
        th { background: #f1f3f5; vertical-align: bottom; }
        .right { text-align: right; }
        .long { overflow-wrap: anywhere; min-width: 7em; }
        .beside { display: flex; flex-wrap: wrap; align-items: flex-start; column-gap: 2%; }
        figure { display: inline-block; vertical-align: top; width: 550px; max-width: 100%; margin: .8em 8px .8em 0; }
        figure svg { display: block; width: 100%; height: auto; }
        figcaption { font-size: .9em; color: #4a545e; padding: 0 1em; }
        pre { background: #f6f8fa; padding: .8em 1em; font: .85em "DejaVu Sans Mono", Consolas, monospace;
              white-space: pre-wrap; }
        .notice { padding: .6em 1em; border-radius: 4px; max-width: none; }
        .verdict { font-size: 1.1em; font-weight: 600; white-space: pre-line; border: 2px solid #8a949e; }
        .verdict.caution { border-color: #b57d00; } .verdict.bad { border-color: #b3261e; }
        .notice.plain { background: #f1f3f5; }
        .good { background: #dff3e4; } .caution { background: #fff1cc; } .bad { background: #fbdedb; }
        .signatures { display: none; }
        @page { size: A4; margin: 13mm 14mm 15mm;
                @bottom-right { content: counter(page) " / " counter(pages); font: 8pt sans-serif; } }
        @media print {
          body { font-size: 8.5pt; line-height: 1.3; margin: 0; padding: 0; print-color-adjust: exact;
                 orphans: 1; widows: 1; }
          h1 { font-size: 1.5em; margin-top: 0; }
          h2 { margin: 1em 0 .3em; break-after: avoid; }
          p, ul, pre, .table { margin: .5em 0; max-width: 100%; }
          .table { overflow: visible; }
          th, td { padding: .15em .5em; }
          .wide table { font-size: 7.5pt; } .widest table { font-size: 6.5pt; }
          .wide :is(th, td), .widest :is(th, td) { padding: .15em .35em; }
          .widest th { overflow-wrap: anywhere; }
          .wide .long, .widest .long { min-width: 4em; }
          figure { width: 49%; margin: .4em 1% .2em 0; }
          .beside:not(:has(.long)) { flex-wrap: nowrap; }
          .beside figure { flex: 0 0 42%; margin-right: 0; }
          figcaption { font-size: 7.5pt; }
          p, figure, tr, .beside, .signed, .table:not(:has(tr:nth-child(7))) { break-inside: avoid; }
          caption, thead, h2 + p, p:has(+ pre) { break-after: avoid; }
          pre { font-size: 6.5pt; line-height: 1.25; orphans: 4; widows: 4; }
          .signatures { display: flex; gap: 8%; margin-top: 12mm; }
          .signatures div { flex: 1; border-top: 1px solid; }
        }
        """;
}
