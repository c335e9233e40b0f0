using System.Text.Json;
using HpcReliability.Analyses.Sensitivities;
using HpcReliability.Reporting.Formats;
using HpcReliability.Reporting.Sections;
using HpcReliability.Reporting.Summaries;

namespace HpcReliability.Reporting.Answers;

/// <summary>The answer of <c>design</c>.</summary>
internal sealed class DesignAnswer(Model model, DesignGoal goal, DesignResult result) : Answer
{
    private const int VariablesOnScreen = 12, VariablesInReport = 60;

    private readonly PfSummary? summary = result.Verification is { } check ? PfSummary.Of(check)
        : result.Value is null ? null
        : new PfSummary(result, Method.Form, result.Form.Pf, result.Form.Beta) { Form = result.Form };

    private readonly LinearDesign? linearAsGiven = Reliability.LinearFactors(model, goal.Beta, goal.Characteristics);

    private readonly LinearDesign? linearAtSolution =
        result.Model is null ? null : Reliability.LinearFactors(result.Model, goal.Beta, goal.Characteristics);

    public override string Verdict => result.Value is null
        ? $"No value of {result.Name} was found for beta = {Target}."
        : FallsShort
            ? $"Sampling gives {Shortfall} at {Solution}, where FORM reaches the target of {Target}.\n" +
              summary!.InWords()
        : $"{Solution} reaches beta = {Target} by " +
          (summary?.Estimate is null
              ? "FORM, with no check by sampling."
              : (IsSampled ? "sampling: " : "FORM. Sampling there gives ") + summary.InWords());

    public override string? Alarm => FallsShort ? "BELOW TARGET" : null;

    public override PfSummary? Summary => summary;

    private bool FallsShort => !IsSampled && summary?.Estimate is { } sampled
        && Reliability.PfOf(goal.Beta) is var allowed && sampled.Pf > allowed && !Figures.Agrees(allowed, sampled);

    private string Shortfall => summary!.Beta is { } beta ? $"only beta = {Figures.Beta(beta)}" : "certain failure";

    private string Solution => $"{result.Name} = {Figures.Number(result.Value, IsSampled ? 4 : 6)}";

    private bool IsSampled => goal.Basis == DesignBasis.Sampled;

    private bool HasCharacteristics =>
        goal.Characteristics?.Count > 0 || model.Variables.Any(variable => variable.CharacteristicValue is not null);

    private string Target => Figures.Number(goal.Beta, 6);

    // The verdict has said how the solution stands to its own target.
    public override string? TargetNote(TargetCheck target) => target.Beta == goal.Beta ? null : base.TargetNote(target);

    public override void WriteText(TextPage text)
    {
        if (summary is not null)
        {
            text.Table(summary.Comparison()).Blank().Paragraph(summary.Diagnosis);
            text.Paragraph(summary.DesignPointNote(result.Model!)).Paragraph(summary.ProofNote()).Blank();
        }

        if (result.Factors.Count > 0)
        {
            text.Table(Factors(VariablesOnScreen)).Paragraph(FactorsNote(VariablesOnScreen)).Blank();
        }

        if (linearAsGiven is not null)
        {
            text.Table(LinearFactors(linearAsGiven, VariablesOnScreen)).Paragraph(LinearNote(linearAsGiven)).Blank();
        }
    }

    public override void WriteJson(Utf8JsonWriter json)
    {
        json.Object("solved", result, _ =>
        {
            json.WriteString("name", result.Name);
            json.Number("value", result.Value);
            json.Number("target_beta", goal.Beta);
            json.WriteString("basis", IsSampled ? "sampled" : "form");
            json.Pair("beta_range", result.BetaRange);
        });
        WriteFactors(json, result.Factors);
        json.Object("linear", linearAsGiven, _ =>
        {
            WriteLinear("as_given", linearAsGiven);
            WriteLinear("at_solution", linearAtSolution);
        });
        if (summary is not null)
        {
            summary.WriteJson(json, result.Model!);
            return;
        }

        json.EstimateKeys(null);
        Array.ForEach(["form", "sorm", "check", "proof", "diagnosis"], json.WriteNull);

        void WriteLinear(string name, LinearDesign? design) => json.Object(name, design, linear =>
        {
            json.Number("beta", linear.Beta);
            json.Number("margin", linear.Margin);
            json.Number("separation", linear.Separation);
            json.Number("load_separation", linear.LoadSeparation);
            json.Number("resistance_separation", linear.ResistanceSeparation);
            WriteFactors(json, linear.Factors);
        });
    }

    public override void WriteCsv(CsvTable csv)
    {
        csv.Header(
        [
            "title", "solved_name", "solved_value", "target_beta", "variable", "mean", "design_value", "partial_factor",
            "characteristic_value", "characteristic_factor", "linear_factor", .. PfSummary.CsvColumns,
        ]);

        // The design's own status and warnings take the place of the check's. Without factors there is still one row.
        object?[] found = [.. summary?.CsvCells ?? new object?[PfSummary.CsvColumns.Count]];
        (found[0], found[^2], found[^1]) =
            (Names.Of(result.Status), result.Calls, string.Join(' ', result.Warnings.Select(w => w.Code)));
        for (int i = 0; i < Math.Max(1, result.Factors.Count); i++)
        {
            PartialFactor? factor = result.Factors.ElementAtOrDefault(i);
            csv.Row(
            [
                model.Title, result.Name, result.Value, goal.Beta, factor?.Name, factor?.Mean, factor?.DesignValue,
                factor?.OnMean, factor?.CharacteristicValue, factor?.OnCharacteristic,
                factor is null ? null : linearAtSolution?.Factors[i].OnMean, .. found,
            ]);
        }
    }

    public override void WriteReport(HtmlPage page)
    {
        if (summary is not null)
        {
            page.Heading("Reliability at the solution").Table(summary.Comparison()).Notes(
                summary.Diagnosis, summary.DesignPointNote(result.Model!), summary.SamplingNote(), summary.ProofNote());
        }

        if (result.Factors.Count > 0)
        {
            page.Heading("Partial safety factors").Table(Factors(VariablesInReport))
                .Paragraph(FactorsNote(VariablesInReport));
        }

        if (linearAsGiven is not null)
        {
            page.Heading("Linear method").Table(LinearFactors(linearAsGiven, VariablesInReport))
                .Paragraph(LinearNote(linearAsGiven));
        }

        DesignChart.Add(page, goal, result);
    }

    private static void WriteFactors(Utf8JsonWriter json, IReadOnlyList<PartialFactor> factors)
    {
        Write("partial_factors", factor => factor.OnMean);
        Write("design_values", factor => factor.DesignValue);
        Write("characteristic_values", factor => factor.CharacteristicValue);
        Write("characteristic_factors", factor => factor.OnCharacteristic);

        void Write(string name, Func<PartialFactor, double?> value) => json.Object(name, factors, _ =>
        {
            foreach (PartialFactor factor in factors)
            {
                json.Number(factor.Name, value(factor));
            }
        });
    }

    // In the model's order; if they are too many, those that matter most.
    private TextTable Factors(int mostRows)
    {
        double[] alpha = new Importance(result.Model!.Copula, result.Form.DesignPoints[0].Alpha).Alphas;
        var table = new TextTable(
            "Variable", "Unit", ">alpha", ">Mean", ">Design value", ">Factor", ">Characteristic", ">Factor on it");
        IEnumerable<int> ranked = Enumerable.Range(0, alpha.Length).OrderByDescending(i => Math.Abs(alpha[i]));
        foreach (int i in ranked.Take(mostRows).Order())
        {
            PartialFactor factor = result.Factors[i];
            string[] cells =
            [
                factor.Name, result.Model.Variables[i].Unit, Figures.Fixed(alpha[i], 3), Figures.Number(factor.Mean),
                Figures.Number(factor.DesignValue), Figures.Fixed(factor.OnMean, 3),
                Figures.Number(factor.CharacteristicValue), Figures.Fixed(factor.OnCharacteristic, 3),
            ];
            table.Row(HasCharacteristics ? cells : cells[..^2]);
        }

        return table.WithoutEmptyColumns();
    }

    private string FactorsNote(int mostRows) =>
        "Design value = factor \u00d7 mean. Where a code divides a strength by its factor, take the reciprocal." +
        (result.Factors.Count > mostRows
            ? $" These {mostRows} matter most; JSON and CSV hold all {result.Factors.Count}."
            : "");

    private TextTable LinearFactors(LinearDesign given, int mostRows)
    {
        var table = new TextTable("Linear method", ">Model as given", ">At the solution");
        Row("Separation coefficient", linear => linear.Separation);
        Row("Among the loads", linear => linear.LoadSeparation);
        Row("Among the resistances", linear => linear.ResistanceSeparation);
        foreach (int i in Enumerable.Range(0, Math.Min(mostRows, given.Factors.Count)))
        {
            Row($"Factor on {given.Factors[i].Name}", linear => linear.Factors.ElementAtOrDefault(i)?.OnCharacteristic);
        }

        return table;

        void Row(string name, Func<LinearDesign, double?> value) =>
            table.Row(name, Figures.Fixed(value(given), 4),
                Figures.Fixed(linearAtSolution is null ? null : value(linearAtSolution), 4));
    }

    private string LinearNote(LinearDesign given) =>
        $"These apply to the {(HasCharacteristics ? "characteristic values" : "means")}, " +
        $"and treat every variable as normal. As given, the model {(given.Margin >= 0 ? "passes" : "fails")} " +
        $"the factored check: its mean-value beta is {Figures.Beta(given.Beta)}.";
}
