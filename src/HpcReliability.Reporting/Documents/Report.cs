using System.Globalization;
using System.Text.RegularExpressions;
using HpcReliability.Modeling;
using HpcReliability.Reporting.Formats;
using HpcReliability.Reporting.Summaries;

namespace HpcReliability.Reporting.Documents;

/// <summary>The HTML page of a result: the verdict, the analysis's own sections, the inputs and the run.</summary>
internal static partial class Report
{
    public static string Of(ResultDocument document)
    {
        var page = new HtmlPage(document.Title);
        page.Notice(document.Verdict, document.Tone);
        foreach (Warning warning in document.Warnings)
        {
            page.Notice($"Warning: {warning.Message}", Tone.Caution);
        }

        document.Answer.WriteReport(page);
        AddInputs(page, document.Record);
        AddRun(page, document.Record);
        return page.ToString();
    }

    private static void AddInputs(HtmlPage page, RunRecord record)
    {
        Model model = record.Model;
        page.Heading("Inputs");
        if (record.Overrides.Count > 0)
        {
            string original = model.Source is null ? "as it was built" : "file";
            page.Notice(
                $"Changed from the model {original}: {record.Changes}. The tables show the values used.", Tone.Plain);
        }

        var variables = new TextTable("Variable", "Distribution", "Mean", "Standard deviation", "COV");
        foreach (Variable variable in model.Variables)
        {
            (double mean, double sd) = (variable.Distribution.Mean, variable.Distribution.StandardDeviation);
            variables.Row(
                variable.Name, Rounded(variable.Distribution.ToString()), Figures.Number(mean, 6),
                Figures.Number(sd, 6),
                Math.Abs(mean) > 1e-9 * sd ? Figures.Percent(sd / Math.Abs(mean), 3) : Figures.None);
        }

        var parameters = new TextTable("Parameter", "Value");
        foreach ((string name, double value) in model.Parameters)
        {
            parameters.Row(name, Figures.Number(value, 15));
        }

        TextTable correlations = DependenceText.Table(model, mostRows: 200);
        foreach (TextTable table in new[] { variables, parameters, correlations }.Where(table => table.Rows.Count > 0))
        {
            page.Table(table);
        }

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

    // A distribution describes itself to the last bit, which a reader does not need.
    private static string Rounded(string description) => LongNumber().Replace(
        description, number => Figures.Number(double.Parse(number.Value, CultureInfo.InvariantCulture), 6));

    [GeneratedRegex(@"\d+\.\d{6,}(E[+-]\d+)?")]
    private static partial Regex LongNumber();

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

        table.Row("Version", RunRecord.Version);
        if (record.Model.Source is { } source)
        {
            table.Row("SHA-256 of the model", RunRecord.Sha256(source.Text));
        }

        string whose = record.PartOf is null ? "" : $", for the whole {record.PartOf} analysis";
        page.Heading("Run").Table(table
            .Row("Seed", $"{record.Options.Seed}")
            .Row("Calls of g", Figures.Count(record.Calls) + whose)
            .Row("Hardware", record.Hardware)
            .Row("Time", $"{Figures.Fixed(record.Run.Seconds, 2)} s{whose}"));
    }
}
