using OxyPlot;

namespace HpcReliability.Reporting.Charts;

/// <summary>
/// Estimates the size of text in Helvetica or Arial, a little on the wide side. OxyPlot's own estimate is about a fifth
/// too narrow for a browser, which then clips legends and labels.
/// </summary>
internal sealed class TextMeasurer : RenderContextBase
{
    public override int ClipCount => 0;

    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight)
    {
        string[] lines = (text ?? "").Split('\n');
        double bold = fontWeight > FontWeights.Normal ? 1.08 : 1;
        return new OxySize(bold * fontSize * lines.Max(line => line.Sum(Ems)), 1.15 * fontSize * lines.Length);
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
        ' ' or '.' or ',' or ':' or ';' or '\'' or '/' or 'f' or 'i' or 'j' or 'l' or 't' or 'I' or '[' or ']' => 0.28,
        '(' or ')' or '-' or 'r' => 0.34,
        'm' or 'M' or 'W' or '%' => 0.88,
        'w' or (>= 'A' and <= 'Z') => 0.72,
        < '\u2e80' => 0.57,
        _ => 1,
    };
}
