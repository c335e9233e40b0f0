using System.Xml.Linq;

namespace HpcReliability.Tests.Studies;

/// <summary>Runs a study from end to end into a scratch folder, with coarse sampling.</summary>
public abstract class StudyFolder : IDisposable
{
    private protected Scratch Scratch { get; } = new();

    public void Dispose()
    {
        Scratch.Dispose();
        GC.SuppressFinalize(this);
    }

    // The verdicts are a letter for each finding by the paper's method: confirmed, partly, not confirmed or fitted.
    private protected void AssertComplete(ToolOutput result, int figures, string verdicts)
    {
        ResultSchema.AssertConforms(result);
        Assert.Equal(verdicts, Verdicts(result, "method"));
        Assert.Equal(0, result.Number("doubtful"));
        Assert.NotEmpty(result.Error);

        string[] files = [.. result["files"].EnumerateArray().Select(file => file.GetString()!)];
        Assert.Equal(files.Order(), Directory.GetFiles(Scratch.Folder).Select(Path.GetFileName).Order());
        Assert.Equal(figures, Read("index.html").Split("<svg ").Length - 1);
        Assert.DoesNotContain("none found", Read("index.html"), StringComparison.Ordinal);
        foreach (string figure in files.Where(file => file.EndsWith(".svg", StringComparison.Ordinal)))
        {
            Assert.Contains(XDocument.Parse(Read(figure)).Descendants(), part => part.Name.LocalName == "polyline");
            Assert.Contains(",method,", Read(Path.ChangeExtension(figure, "csv")), StringComparison.Ordinal);
        }
    }

    private protected static string Verdicts(ToolOutput result, string column) => string.Concat(
        result["findings"].EnumerateArray().Select(finding => finding.GetProperty(column).GetString()?[0] ?? '-'));

    private protected ToolOutput Run(string name, params string[] more) =>
        Hpcrel.Run(["study", name, "--output", Scratch.Folder, "--cov=0.05", "--threads=1", "--format=json", .. more]);

    private protected string Read(string file) => File.ReadAllText(Scratch.PathOf(file));
}
