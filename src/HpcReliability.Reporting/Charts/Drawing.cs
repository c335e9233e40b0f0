using System.Globalization;
using HpcReliability.Reporting.Formats;
using OxyPlot;

namespace HpcReliability.Reporting.Charts;

/// <summary>The look that all charts share, and their export as SVG.</summary>
internal static class Drawing
{
    /// <summary>Two charts of this width fit across a sheet of A4 with type that can still be read.</summary>
    public const int Width = 500;

    public const int FontSize = 13;

    /// <summary>In pixels: the most that one label may take from a chart.</summary>
    public const int WidestLabel = 180;

    private const int TitleSize = 14, Margins = 30;

    // Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
    private static readonly uint[] Palette =
        [0xFF0072B2, 0xFFD55E00, 0xFF009E73, 0xFFCC79A7, 0xFFE69F00, 0xFF56B4E9, 0xFF777777];

    public static OxyColor Colour(int index) =>
        index < 0 ? OxyColors.Black : OxyColor.FromUInt32(Palette[index % Palette.Length]);

    public static PlotModel NewPlot(string title) => new()
    {
        Title = title.Length == 0 ? null : Wrapped(title, (Width - Margins) / TextMeasurer.Bold * FontSize / TitleSize),
        TitleFontSize = TitleSize,
        TitleHorizontalAlignment = TitleHorizontalAlignment.CenteredWithinView,
        ClipTitle = false,
        DefaultFont = "Helvetica, Arial, sans-serif",
        DefaultFontSize = FontSize,
        Background = OxyColors.White,
        Culture = CultureInfo.InvariantCulture,
        Padding = new OxyThickness(10, 10, 20, 10),
    };

    /// <summary>A user's text for a chart, with its middle left out if it would be wider than so many pixels.</summary>
    /// <remarks>OxyPlot reads ^{ and _{ as superscript and subscript; a word joiner keeps them as typed.</remarks>
    public static string Literal(string text, double width) => Markup.Printable(Shortened(text, width))
        .Replace("^{", "^\u2060{", StringComparison.Ordinal)
        .Replace("_{", "_\u2060{", StringComparison.Ordinal);

    /// <summary>The same, but first broken into two lines at the space nearest to its middle.</summary>
    public static string Wrapped(string text, double width)
    {
        int space = TextMeasurer.Width(text, FontSize) <= width ? 0 : Enumerable.Range(0, text.Length)
            .Where(i => text[i] == ' ').DefaultIfEmpty().MinBy(i => Math.Abs(2 * i - text.Length));
        return space == 0
            ? Literal(text, width)
            : $"{Literal(text[..space], width)}\n{Literal(text[(space + 1)..], width)}";
    }

    /// <summary>One svg element, which serves as a file and inside a page, and scales with its container.</summary>
    public static string ToSvg(PlotModel plot, int height)
    {
        var exporter = new SvgExporter
        {
            Width = Width,
            Height = height,
            IsDocument = false,
            TextMeasurer = new TextMeasurer(),

            // Some viewers ignore dominant-baseline.
            UseVerticalTextAlignmentWorkaround = true,
        };
        string svg = exporter.ExportToString(plot);
        if (plot.GetLastPlotException() is { } failure)
        {
            throw new InvalidOperationException("The chart could not be drawn.", failure);
        }

        int body = svg.IndexOf('>', svg.IndexOf("<svg", StringComparison.Ordinal)) + 1;
        return $"""<svg xmlns="http://www.w3.org/2000/svg" role="img" width="{Width}" height="{height}" """
            + $"""viewBox="0 0 {Width} {height}"><rect width="100%" height="100%" fill="white"/>{svg[body..]}""" + "\n";
    }

    // Names tend to differ at their ends, as the members of a family do.
    private static string Shortened(string text, double width)
    {
        string shown = text;
        for (int kept = Math.Min(text.Length / 2, Width / 4); TextMeasurer.Width(shown, FontSize) > width; kept--)
        {
            shown = $"{text[..kept]}\u2026{text[^kept..]}";
        }

        return shown;
    }
}
