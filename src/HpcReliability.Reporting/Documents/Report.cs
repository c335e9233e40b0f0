using System.Globalization;
using HpcReliability.Modeling;
using HpcReliability.Reporting.Answers;
using HpcReliability.Reporting.Formats;
using HpcReliability.Reporting.Sections;
using HpcReliability.Text;

namespace HpcReliability.Reporting.Documents;

/// <summary>The HTML page of a result: the verdict, the analysis's own sections, the inputs and the run.</summary>
internal static class Report
{
    private const int MostWarnings = 30;

    public static string Of(ResultDocument document)
    {
        RunRecord record = document.Record;
        string date = DateTime.UtcNow.ToString("yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture);
        HtmlPage page = new HtmlPage(document.Title)
            .Byline($"hpcrel {record.Command}, version {RunRecord.Version}, {date} UTC")
            .Verdict(document.Verdict, document.Tone);
        foreach (Warning warning in document.Warnings.Take(MostWarnings))
        {
            page.Notice($"Warning: {warning.Message}", Tone.Caution);
        }

        page.Notes(
            document.Warnings.Count > MostWarnings
                ? $"The JSON lists {Figures.Count(document.Warnings.Count - MostWarnings, "more warning")}."
                : null,
            document.Tone == Tone.Plain && record.Options is { TargetBeta: null, TargetPf: null }
                ? "This is the result of a calculation, not an approval: compare beta with the target that applies."
                : null);
        document.Answer.WriteReport(page);

        Model model = document.Model;
        if (model.Evidence is not null)
        {
            EvidenceSection.Add(page, model, document.Answer.Summary);
        }

        DefinedValues.Add(page, model, document.Answer.Summary?.Form);
        AddInputs(page, model, record, document.Result);
        return page.Signed(() => AddRun(page, record), "Prepared by, date", "Checked by, date").ToString();
    }

    private static void AddInputs(HtmlPage page, Model model, RunRecord record, Result result)
    {
        page.Heading("Inputs");
        string?[] changes =
        [
            record.Overrides.Count > 0 ? record.Changes : null,
            result is DesignResult { Value: { } value } design
                ? $"the solution, {design.Name} = {Figures.Number(value, 15)}"
                : null,
            result is CalibrationResult { Model: not null } fit
                ? $"the solution, {CalibrationAnswer.Solution(fit, 15)}"
                : null,
        ];
        if (string.Join("; ", changes.OfType<string>()) is [_, ..] changed)
        {
            string original = model.Source is null ? "as it was built" : "file";
            page.Notice($"Changed from the model {original}: {changed}. The tables show the values used.", Tone.Plain);
        }

        if (((result as SweepResult)?.Axes ?? (result as CalibrationResult)?.Goal.Situations) is { } axes)
        {
            string varied = Spelling.Listed([.. axes.Select(axis => axis.Name)]);
            string what = result is SweepResult ? "sweep" : "calibration";
            page.Notice($"The {what} varies {varied}. The tables show the values before that.", Tone.Plain);
        }

        InputTables.Add(page, model);
        if (model.Source is { } source)
        {
            page.Paragraph($"The model file{(source.Name is null ? "" : $", {source.Name}")}. Failure is g \u2264 0.")
                .Preformatted(source.Text);
        }
        else
        {
            page.Paragraph("The model was built in C#. Failure is g \u2264 0.").Table(FormulasOf(model.Definition));
        }
    }

    private static TextTable FormulasOf(ModelDefinition definition)
    {
        var table = new TextTable("Kind", "Name", "Formula");
        definition.Definitions.ForEach(entry => table.Row("Definition", entry.Declaration.Name, entry.Text));
        definition.LimitStates.ForEach(entry => table.Row("Limit state", entry.Declaration.Name, entry.Text));
        return definition.System is { } system ? table.Row("System", "fails when", system.Text) : table;
    }

    private static void AddRun(HtmlPage page, RunRecord record)
    {
        var table = new TextTable("Item", "Value");
        if (record.CommandLine is { } typed)
        {
            table.Row("Command", typed);
        }
        else
        {
            table.Row("Analysis", record.Command).Row("Options", record.OptionsInWords);
        }

        if (record.Model.Source is { } source)
        {
            table.Row("SHA-256 of the model", RunRecord.Sha256(source.Text));
        }

        string whose = record.PartOf is null ? "" : $", for the whole {record.PartOf} analysis";
        page.Heading("Run").Table(table
            .Row("Seed", $"{record.Options.Seed}")
            .Row("Calls of g", $"{Figures.Count(record.Calls)} in {Figures.Fixed(record.Run.Seconds, 2)} s{whose}")
            .Row("Hardware", record.Hardware));
    }
}
