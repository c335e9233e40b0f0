using HpcReliability.Reporting.Documents;
using HpcReliability.Reporting.Formats;

namespace HpcReliability;

/// <summary>Any result in the formats of the tool <c>hpcrel</c>. Lines end with a line feed, in any locale.</summary>
/// <remarks>None of these calls a limit state that was given as a delegate.</remarks>
public static class ResultFormats
{
    /// <summary>The verdict, the warnings and the tables, for a terminal.</summary>
    public static string ToText(this Result result) => TextPage.Of(DocumentOf(result).WriteText);

    /// <summary>
    /// Every value, with the model and the options. If the model was read from a file, <c>hpcrel repeat</c> can compute
    /// it again.
    /// </summary>
    public static string ToJson(this Result result)
    {
        ResultDocument document = DocumentOf(result);
        return JsonOutput.Document(document.Record.Command, document.WriteJson);
    }

    /// <summary>A header and rows. The columns depend on the analysis, and never on what it found.</summary>
    public static string ToCsv(this Result result) => CsvTable.Of(DocumentOf(result).WriteCsv);

    /// <summary>A report with charts, as one page that needs no other file and runs no script.</summary>
    public static string ToHtml(this Result result) => Report.Of(DocumentOf(result));

    private static ResultDocument DocumentOf(Result result)
    {
        ArgumentNullException.ThrowIfNull(result);
        return new ResultDocument(result, RunRecord.Of(result));
    }
}
