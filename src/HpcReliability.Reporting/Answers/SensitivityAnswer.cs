using System.Text.Json;
using HpcReliability.Reporting.Charts;
using HpcReliability.Reporting.Formats;
using HpcReliability.Reporting.Summaries;
using HpcReliability.Text;

namespace HpcReliability.Reporting.Answers;

/// <summary>The answer of <c>sensitivity</c>.</summary>
internal sealed class SensitivityAnswer(Model model, SensitivityAnalysis analysis) : Answer
{
    private const int RowsOnScreen = 15, RowsInReport = 200, MostBars = 20;

    private readonly HashSet<string> constants = [.. analysis.Constants?.Variables ?? []];

    private readonly PfSummary summary = PfSummary.Of(analysis.Verification);

    private string Legend =>
        "The omission factor is beta with the variable fixed at its mean, over beta with it random: " +
        "from alpha, from FORM run again, and sampled. The derivatives are those of FORM's beta." +
        (model.HasEvidence ? " A variable is fixed at its updated mean, but derivatives are by its prior's keys." : "");

    public override string Verdict => ProofText.Verdict(summary) ?? $"{Statement} {summary.InWords()}";

    public override PfSummary? Summary => summary;

    public override string? Alarm => summary.Alarm();

    private Estimate Full => analysis.Verification.Estimate;

    private string Statement => analysis.Constants switch
    {
        null when analysis.Status != Status.Ok || analysis.Variables.All(
            variable => variable.Omission is { FromAlpha: null, Sampled: null, ProvedPf: null }) =>
            "No variable could be shown to be safe to treat as a constant.",
        null => "No variable may be treated as a constant: none is certain to change beta by less than " +
            $"{Figures.Percent(Simplification.Tolerance)}.",
        var found => $"{Spelling.Listed(found.Variables)} may be treated as " +
            (found.Variables.Count == 1 ? "a constant. " : "constants. ") +
            $"That takes beta from {Figures.Beta(Full.Beta)} to {Figures.Beta(found.Estimate.Beta)} " +
            $"(a factor of {Figures.IntervalOf(found.Factor, 3)}) " +
            $"and Pf to {Figures.Probability(found.Estimate.Pf)}. In the full model",
    };

    /// <summary>The variables that matter most come first.</summary>
    private IEnumerable<VariableSensitivity> Ranked => analysis.Variables.OrderByDescending(
        variable => Math.Round(Math.Abs(variable.Alpha ?? (variable.Omission.Sampled?.Value - 1)
            ?? (variable.Omission.ProvedPf is null ? 0 : double.PositiveInfinity)), 6));

    public override void WriteText(TextPage text)
    {
        text.Table(Variables(RowsOnScreen));
        if (analysis.Parameters.Count > 0)
        {
            text.Blank().Table(Parameters(RowsOnScreen));
        }

        if (Math.Max(analysis.Variables.Count, analysis.Parameters.Count) > RowsOnScreen)
        {
            text.Line($"A table shows the {RowsOnScreen} that matter most; --format csv lists all.");
        }

        text.Blank().Paragraph(Legend).Paragraph(summary.DesignPointNote(model)).Paragraph(summary.ProofNote());
    }

    public override void WriteJson(Utf8JsonWriter json)
    {
        summary.WriteJson(json, model);
        json.Objects("variables", analysis.Variables, variable =>
        {
            json.WriteString("name", variable.Name);
            json.Number("alpha", variable.Alpha);
            json.Number("importance", variable.Alpha * variable.Alpha);
            json.Object("omission", variable.Omission, omission =>
            {
                json.Number("from_alpha", omission.FromAlpha);
                json.Number("form", omission.Form);
                json.Number("sampled", omission.Sampled?.Value);
                json.Pair("ci95", omission.Sampled?.Ci95);
                json.Number("pf", omission.CannotFail ? 0 : omission.Verification?.Estimate.Pf);
                json.Number("beta", omission.Verification?.Estimate.Beta);
                json.WriteString("status", StatusOf(omission));
                json.Number("pf_at_most", omission.ProvedPf);
            });
            json.Number("dbeta_dmean", variable.BetaByMean);
            json.Number("dbeta_dsd", variable.BetaBySd);
        });
        json.Objects("parameters", analysis.Parameters, parameter =>
        {
            json.WriteString("name", parameter.Name);
            json.Number("value", parameter.Value);
            json.Number("dbeta", parameter.BetaByValue);
        });
        json.Object("constants", analysis.Constants, found =>
        {
            json.Texts("names", found.Variables);
            json.Number("pf", found.Estimate.Pf);
            json.Number("beta", found.Estimate.Beta);
            json.Number("factor", found.Factor.Value);
            json.Pair("ci95", found.Factor.Ci95);
        });
    }

    /// <summary>
    /// One row for each variable, then one for each parameter, whose value and derivative stand under the mean's.
    /// </summary>
    public override void WriteCsv(CsvTable csv)
    {
        csv.Header(
            "name", "kind", "mean", "alpha", "omission_from_alpha", "omission_form", "omission_sampled",
            "omission_ci95_lower", "omission_ci95_upper", "omission_status", "may_be_constant", "dbeta_dmean",
            "dbeta_dsd", "status", "pf", "beta");
        object?[] whole = [Names.Of(analysis.Status), Full.Pf, Full.Beta];
        foreach (VariableSensitivity variable in analysis.Variables)
        {
            OmissionFactor omission = variable.Omission;
            csv.Row([
                variable.Name, "variable", variable.Mean, variable.Alpha, omission.FromAlpha,
                omission.Form, omission.Sampled?.Value, omission.Sampled?.Ci95.Lower, omission.Sampled?.Ci95.Upper,
                StatusOf(omission), constants.Contains(variable.Name) ? "true" : "false", variable.BetaByMean,
                variable.BetaBySd, .. whole]);
        }

        foreach (ParameterSensitivity parameter in analysis.Parameters)
        {
            csv.Row([parameter.Name, "parameter", parameter.Value, .. new object?[8], parameter.BetaByValue, null,
                .. whole]);
        }
    }

    public override void WriteReport(HtmlPage page)
    {
        page.Heading("Variables");
        Bars("Alpha at the nearest design point", "alpha: positive for a load", variable => variable.Alpha);
        Bars("Cost of treating a variable as a constant", "Change of the sampled beta, %",
            variable => 100 * (variable.Omission.Sampled?.Value - 1));
        page.Table(Variables(RowsInReport), Caption(analysis.Variables.Count)).Paragraph(Legend);
        if (analysis.Parameters.Count > 0)
        {
            page.Heading("Parameters").Table(Parameters(RowsInReport), Caption(analysis.Parameters.Count));
        }

        page.Heading("The full model").Table(summary.Comparison())
            .Notes(summary.DesignPointNote(model), summary.ProofNote());

        static string? Caption(int count) =>
            count > RowsInReport ? $"The {RowsInReport} of {Figures.Count(count)} that matter most" : null;

        void Bars(string title, string axis, Func<VariableSensitivity, double?> value)
        {
            (string, double)[] bars =
                [.. Ranked.Where(v => value(v) is not null).Take(MostBars).Select(v => (v.Name, value(v)!.Value))];
            if (bars.Length > 0)
            {
                page.Figure(new BarChart(title, axis, bars).ToSvg());
            }
        }
    }

    private int Decimals => Figures.Digits(Full.Cov) - 1;

    private static string? StatusOf(OmissionFactor omission) =>
        omission.Verification is { } run ? Names.Of(run.Status) : null;

    private string Precision(OmissionFactor omission) => omission switch
    {
        { CannotFail: true } => "cannot fail",
        { ProvedPf: { } bound } => $"Pf < {Figures.UpperBound(bound)}",
        { Verification.Status: Status.Doubtful } => "doubtful",
        _ => Figures.IntervalOf(omission.Sampled, Decimals),
    };

    private TextTable Variables(int mostRows)
    {
        var table = new TextTable(
            "Variable", ">alpha", ">Omission: alpha", ">FORM", ">sampled", "95% interval", ">dbeta/dmean",
            ">dbeta/dsd", "Per");
        Dictionary<string, string> units = model.Variables.ToDictionary(each => each.Name, each => each.Unit);
        foreach (VariableSensitivity variable in Ranked.Take(mostRows))
        {
            OmissionFactor omission = variable.Omission;
            table.Row(
                variable.Name, Figures.Fixed(variable.Alpha, 3), Figures.Fixed(omission.FromAlpha, Decimals),
                Figures.Fixed(omission.Form, Decimals), Figures.Fixed(omission.Sampled?.Value, Decimals),
                Precision(omission),
                Figures.Number(variable.BetaByMean), Figures.Number(variable.BetaBySd), units[variable.Name]);
        }

        return table.WithoutEmptyColumns();
    }

    private TextTable Parameters(int mostRows)
    {
        var table = new TextTable("Parameter", ">Value", ">dbeta/dvalue", ">beta for +1%");
        foreach (var parameter in analysis.Parameters.OrderByDescending(p => Math.Abs(p.Value * p.BetaByValue ?? 0))
            .Take(mostRows))
        {
            table.Row(
                parameter.Name, Figures.Number(parameter.Value, 6), Figures.Number(parameter.BetaByValue),
                Figures.Fixed(parameter.BetaByValue * parameter.Value / 100, 4));
        }

        return table;
    }
}
