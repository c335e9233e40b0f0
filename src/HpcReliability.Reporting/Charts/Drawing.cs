using System.Globalization;
using HpcReliability.Reporting.Formats;
using OxyPlot;

namespace HpcReliability.Reporting.Charts;

/// <summary>The look that all charts share, and their export as SVG.</summary>
internal static class Drawing
{
    // Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
    private static readonly uint[] Palette =
        [0xFF0072B2, 0xFFD55E00, 0xFF009E73, 0xFFCC79A7, 0xFFE69F00, 0xFF56B4E9, 0xFF777777];

    public static OxyColor Colour(int index) =>
        index < 0 ? OxyColors.Black : OxyColor.FromUInt32(Palette[index % Palette.Length]);

    public static PlotModel NewPlot(string title) => new()
    {
        Title = title.Length == 0 ? null : Literal(title),
        TitleFontSize = 14,
        TitleHorizontalAlignment = TitleHorizontalAlignment.CenteredWithinView,
        ClipTitle = false,
        DefaultFont = "Helvetica, Arial, sans-serif",
        DefaultFontSize = 13,
        Background = OxyColors.White,
        Culture = CultureInfo.InvariantCulture,
        Padding = new OxyThickness(10, 10, 20, 10),
    };

    /// <summary>OxyPlot reads ^{ and _{ as superscript and subscript; a word joiner keeps them as typed.</summary>
    public static string Literal(string text) => Markup.Printable(text)
        .Replace("^{", "^\u2060{", StringComparison.Ordinal)
        .Replace("_{", "_\u2060{", StringComparison.Ordinal);

    /// <summary>One svg element, which serves as a file and inside a page, and scales with its container.</summary>
    public static string ToSvg(PlotModel plot, int width, int height)
    {
        var exporter = new SvgExporter
        {
            Width = width,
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
        return $"""<svg xmlns="http://www.w3.org/2000/svg" role="img" width="{width}" height="{height}" """
            + $"""viewBox="0 0 {width} {height}"><rect width="100%" height="100%" fill="white"/>{svg[body..]}""" + "\n";
    }
}
