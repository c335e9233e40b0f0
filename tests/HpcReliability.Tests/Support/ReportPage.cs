using System.Xml.Linq;

namespace HpcReliability.Tests.Support;

internal static class ReportPage
{
    /// <summary>The body of a page, which is well-formed XML.</summary>
    public static XElement Read(string path)
    {
        string html = File.ReadAllText(path);
        return XElement.Parse(
            html[html.IndexOf("<body>", StringComparison.Ordinal)..html.IndexOf("</html>", StringComparison.Ordinal)]);
    }
}
