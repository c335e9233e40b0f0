using System.Text.Json;
using HpcReliability.Pages;

namespace HpcReliability.Cli.Output;

/// <summary>
/// A model command's result in each form. <see cref="Commands.ModelCommand"/> puts the title, the status, the
/// warnings and the details of the run around what these methods write.
/// </summary>
internal abstract class Answer(Result result)
{
    public Result Result => result;

    /// <summary>The finding in a line or two. It is printed first, after "OK:" or "DOUBTFUL:".</summary>
    public abstract string Verdict { get; }

    public abstract void WriteText(TextPage text);

    /// <summary>Writes the command's own keys into the open object.</summary>
    public abstract void WriteJson(Utf8JsonWriter json);

    /// <summary>The header and the rows. The columns must not depend on what the run found.</summary>
    public abstract void WriteCsv(CsvTable csv);

    /// <summary>The sections between the verdict and the inputs.</summary>
    public abstract void WriteReport(HtmlPage page);

    /// <summary>Writes any further files that were asked for. The result has been printed by then.</summary>
    public virtual void WriteFiles(Invocation call)
    {
    }
}
