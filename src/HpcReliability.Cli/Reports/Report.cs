using System.Globalization;
using System.Text.RegularExpressions;
using HpcReliability.Cli.Arguments;
using HpcReliability.Cli.Output;
using HpcReliability.Pages;

namespace HpcReliability.Cli.Reports;

/// <summary>
/// The page that <c>--report</c> writes: the verdict, the command's own sections, the inputs and the run.
/// </summary>
internal static partial class Report
{
    public static void Write(string path, Outcome outcome)
    {
        var page = new HtmlPage(outcome.Title);
        page.Notice(outcome.Verdict, outcome.Result.Status == Status.Ok ? Tone.Good : Tone.Bad);
        foreach (Warning warning in outcome.Warnings)
        {
            page.Notice($"Warning: {warning.Message}", Tone.Caution);
        }

        outcome.Answer.WriteReport(page);
        AddInputs(page, outcome);
        AddRun(page, outcome);
        AtomicFile.Write(path, page.ToString());
    }

    /// <summary>Adds a table that was made for the terminal.</summary>
    public static HtmlPage Table(this HtmlPage page, TextTable table, string? caption = null) =>
        page.Table(table.Headers, table.Rows.Select(row => row.Select(text => new Cell(text))), caption);

    private static void AddInputs(HtmlPage page, Outcome outcome)
    {
        Model model = outcome.Model;
        page.Heading("Inputs");
        if (outcome.Changes is not "")
        {
            page.Notice(
                $"Changed from the model file: {outcome.Changes}. The tables show the values used.", Tone.Plain);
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

        var correlations = new TextTable("Correlation of", "with", "Pearson's rho");
        foreach (Correlation pair in model.Correlations)
        {
            correlations.Row(pair.First, pair.Second, Figures.Number(pair.Rho, 15));
        }

        foreach (TextTable table in new[] { variables, parameters, correlations }.Where(table => table.Rows.Count > 0))
        {
            page.Table(table);
        }

        page.Paragraph($"The model file, {model.Source!.Name}. Failure is g \u2264 0.").Preformatted(model.Source.Text);
    }

    // A distribution describes itself to the last bit, which a reader does not need.
    private static string Rounded(string description) => LongNumber().Replace(
        description, number => Figures.Number(double.Parse(number.Value, CultureInfo.InvariantCulture), 6));

    [GeneratedRegex(@"\d+\.\d{6,}(E[+-]\d+)?")]
    private static partial Regex LongNumber();

    private static void AddRun(HtmlPage page, Outcome outcome)
    {
        Invocation call = outcome.Call;
        IEnumerable<string> options = call.Command.Settings
            .Where(setting => setting.Role == SettingRole.Analysis && call.Arguments.Has(setting))
            .SelectMany(
                setting => call.Arguments.All(setting).DefaultIfEmpty("").Select(text => $"{setting.Name} {text}"));
        page.Heading("Run").Table(new TextTable("Item", "Value")
            .Row("Command", string.Join(' ', ["hpcrel", call.Command.Name, call.Arguments.Operand, .. options]))
            .Row("Version", Tool.Version)
            .Row("SHA-256 of the model", RunRecord.Sha256(outcome.Model.Source!.Text))
            .Row("Seed", $"{call.Options.Seed}")
            .Row("Calls of g", Figures.Count(outcome.Result.Calls))
            .Row("Hardware", $"{outcome.Hardware}, {outcome.Threads}")
            .Row("Time", $"{Figures.Fixed(outcome.Result.Run.Seconds, 2)} s"));
    }
}
