using OxyPlot;

namespace HpcReliability.Reporting.Charts;

/// <summary>
/// Estimates the size of text in DejaVu Sans, the widest font that a viewer is likely to fall back on. With a narrower
/// estimate, such as OxyPlot's own, legends and labels are clipped there.
/// </summary>
internal sealed class TextMeasurer : RenderContextBase
{
    /// <summary>How much wider bold text is.</summary>
    public const double Bold = 1.15;

    public override int ClipCount => 0;

    public static double Width(string line, double fontSize) => fontSize * line.Sum(Ems);

    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight)
    {
        string[] lines = (text ?? "").Split('\n');
        double size = fontSize * (fontWeight > FontWeights.Normal ? Bold : 1);
        return new OxySize(lines.Max(line => Width(line, size)), 1.15 * fontSize * lines.Length);
    }

    // OxyPlot measures through a whole render context, but draws nothing on it.
    public override void DrawLine(
        IList<ScreenPoint> points, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode,
        double[] dashArray, LineJoin lineJoin) => throw new NotSupportedException();

    public override void DrawPolygon(
        IList<ScreenPoint> points, OxyColor fill, OxyColor stroke, double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[] dashArray, LineJoin lineJoin) => throw new NotSupportedException();

    public override void DrawText(
        ScreenPoint p, string text, OxyColor fill, string fontFamily, double fontSize, double fontWeight, double rotate,
        HorizontalAlignment halign, VerticalAlignment valign, OxySize? maxSize) => throw new NotSupportedException();

    public override void PushClip(OxyRect clippingRectangle) => throw new NotSupportedException();

    public override void PopClip() => throw new NotSupportedException();

    private static double Ems(char character) => character switch
    {
        '\u2060' => 0,
        '\'' or 'i' or 'j' or 'l' or 'I' or 'J' => 0.3,
        ' ' or '.' or ',' or ':' or ';' or '/' or '|' => 0.34,
        'f' or 'r' or 't' or '-' or '(' or ')' or '[' or ']' or '!' => 0.41,
        'w' or 'M' or '#' or '+' or '<' or '=' or '>' or '^' or '~' or '&' => 0.86,
        'm' or 'W' or '%' or '@' => 1,
        >= 'A' and <= 'Z' => 0.79,
        < '\u0080' => 0.64,
        < '\u2000' => 0.85,
        _ => 1,
    };
}
