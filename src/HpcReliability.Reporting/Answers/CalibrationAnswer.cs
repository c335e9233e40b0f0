using System.Text.Json;
using HpcReliability.Reporting.Formats;
using HpcReliability.Reporting.Sections;
using HpcReliability.Text;

namespace HpcReliability.Reporting.Answers;

/// <summary>The answer of <c>design --over</c>.</summary>
internal sealed class CalibrationAnswer(CalibrationResult result, PointTable situations) : Answer
{
    private const int RowsInReport = 1000;

    public override string Verdict => result.Model is null
        ? $"No value of {Spelling.Listed(Goal.Names)} was found for beta = {Target}."
        : $"{Solution(result, IsSampled ? 4 : 6)} {(Goal.Names.Count > 1 ? "bring" : "brings")} "
            + $"{Figures.Count(result.Situations.Count, "situation")} nearest "
            + $"to beta = {Target} by {(IsSampled ? "sampling" : "FORM")}.\n"
            + Spread("FORM", point => point.Form?.Beta)
            + (Method is null ? $" {Spread("Sampling", point => point.Beta)}" : " Sampling has not checked this.");

    private CalibrationGoal Goal => result.Goal;

    private bool IsSampled => Goal.Basis == DesignBasis.Sampled;

    private Method? Method => Goal.Basis == DesignBasis.FormOnly ? HpcReliability.Method.Form : null;

    private string Target => Figures.Number(Goal.Beta, 6);

    private IEnumerable<(string Name, double? Value)> Factors =>
        Goal.Names.Select((name, k) => (name, result.Model is null ? null : (double?)result.Values[k]));

    public static string Solution(CalibrationResult fit, int digits) =>
        Spelling.Listed([.. fit.Goal.Names.Zip(fit.Values, (name, x) => $"{name} = {Figures.Number(x, digits)}")]);

    public override void WriteText(TextPage text)
    {
        if (result.Model is null)
        {
            return;
        }

        text.Table(situations.Table(Method, int.MaxValue)).Blank();
        foreach (string cause in situations.Causes())
        {
            text.Paragraph(cause, "  ");
        }

        text.Paragraph(FitNote());
    }

    public override void WriteJson(Utf8JsonWriter json)
    {
        json.Object("solved", result, _ =>
        {
            json.WriteString("name", Goal.Names[0]);
            json.Number("value", Factors.First().Value);
            json.Object(
                "values", Factors, factors => factors.ToList().ForEach(each => json.Number(each.Name, each.Value)));
            json.Number("target_beta", Goal.Beta);
            json.WriteString("basis", IsSampled ? "sampled" : "form");
            json.Pair("beta_range", RangeOf(point => IsSampled ? point.Beta : point.Form?.Beta));
            json.Number("rms_deviation", result.RmsDeviation);
        });
        situations.WriteJson(json, "situations");
    }

    public override void WriteCsv(CsvTable csv) => situations.WriteCsv(
        csv,
        [
            ("target_beta", Goal.Beta), .. Factors.Select(each => ($"solved.{each.Name}", (object?)each.Value)),
            ("solved_status", Names.Of(result.Status)),
        ]);

    public override void WriteReport(HtmlPage page)
    {
        if (result.Model is null)
        {
            return;
        }

        page.Heading("The situations at the solution");
        SweepCharts.AddBetas(page, Goal.Situations, result.Situations, Goal.Beta);
        page.Table(
            situations.Table(Method, RowsInReport),
            result.Situations.Count > RowsInReport ? $"The first {Figures.Count(RowsInReport)} situations." : null);
        page.List(situations.Causes()).Notes(FitNote());
    }

    private string FitNote() => $"The root mean square of beta - {Target} is {Figures.Beta(result.RmsDeviation)}. "
        + "A best fit leaves some situations below the target.";

    private string Spread(string method, Func<SweepPoint, double?> beta) => RangeOf(beta) is var (least, most)
        ? $"{method} gives beta from {Figures.Beta(least)} to {Figures.Beta(most)}."
        : $"{method} gives no beta.";

    private Interval? RangeOf(Func<SweepPoint, double?> beta) =>
        (result.Situations.Min(beta), result.Situations.Max(beta)) is ({ } least, { } most) ? new(least, most) : null;
}
