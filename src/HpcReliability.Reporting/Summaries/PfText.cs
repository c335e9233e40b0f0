using HpcReliability.Analyses.Methods;
using HpcReliability.Analyses.Sensitivities;
using HpcReliability.Analyses.Verifying;
using HpcReliability.Numerics;
using HpcReliability.Reporting.Formats;

namespace HpcReliability.Reporting.Summaries;

/// <summary>A summary in words and tables, for the terminal and the report.</summary>
internal static class PfText
{
    private const string NotApplicable = "not applicable";
    private const string Unchecked = "\nThis estimate is unchecked: 'hpcrel verify' checks it.";
    private const double FarOff = 3;

    // A smaller share rounds to 0.0%.
    private const double LeastVisibleShare = 5e-4;

    public static string TitleOf(Method method) => MethodTable.Of(method).Title;

    public static string Verdict(this PfSummary summary) => summary switch
    {
        { Estimate: { } sampled } => summary.InWords() + FormAgainst(sampled, summary) +
            (summary.Result is MethodResult && sampled.Pf is not null ? Unchecked : ""),
        { Pf: null, Beta: null } => $"{TitleOf(summary.Method)} found no answer.",
        _ => $"{TitleOf(summary.Method)} gives Pf = {Figures.Probability(summary.Pf is 0 ? null : summary.Pf)}, " +
             $"beta = {Figures.Beta(summary.Beta)}.\n" +
             "This approximation is unchecked: 'hpcrel verify' shows how far off it is.",
    };

    /// <summary>A label for a Pf that no target allows; null for any other.</summary>
    public static string? Alarm(this PfSummary summary) =>
        (summary.Estimate?.Ci95.Lower ?? summary.Pf) > 0.5 ? "FAILURE IS LIKELY" : null;

    /// <summary>The estimate as a sentence. With no failure seen, that is the upper bound.</summary>
    public static string InWords(this PfSummary summary) => summary.Evidence is { Joint: null }
        ? "There is no Pf given the evidence."
        : ProofText.Verdict(summary) ?? InWords(summary.Estimate!);

    public static string InWords(Estimate sampled) => sampled switch
    {
        { Pf: not null } => $"Pf = {Figures.Probability(sampled.Pf, sampled)}" +
            (sampled.Beta is null ? "" : $", beta = {Figures.Beta(sampled.Beta, sampled)}") +
            $" (95% interval of Pf: {Figures.Range(sampled.Ci95, sampled)}).",
        { Samples: 0, Ci95.Upper: < 1 and var most } => $"Pf is below {Figures.UpperBound(most)}, too rare to sample.",
        { Samples: 0 } => "No sample was drawn, so there is no estimate of Pf.",
        { Failures: > 0, Ci95.Upper: < 1 } =>
            $"Pf is below {Figures.Probability(sampled.Ci95.Upper)}, too small to compute.",
        { Failures: > 0 } => "Samples failed, but their weights give no estimate of Pf.",
        { Ci95.Upper: >= 1 } =>
            $"No failure was seen in {Figures.Count(sampled.Samples, "sample")}, which gives no bound on Pf.",
        _ => $"No failure was seen in {Figures.Count(sampled.Samples, "sample")}: " +
             $"Pf is below {Figures.Probability(sampled.Ci95.Upper)} (95% upper bound).",
    };

    /// <summary>Each approximation that was tried, with null where it has no answer.</summary>
    public static List<(string Name, double? Pf, double? Beta)> Approximations(this PfSummary summary)
    {
        var all = new List<(string, double?, double?)>();
        if (summary.Form is not { Converged: true } form)
        {
            return all;
        }

        string allPoints = $"all {Figures.Count(form.PointCount)} points", at = form.PointCount > 1 ? "nearest, " : "";
        bool isOfNearest = form is { PointCount: > 1, UpdatedBeta: null };
        all.Add((isOfNearest ? "FORM, nearest point" : "FORM", form.Pf, form.Beta));
        if (form.PfAllPoints is not null)
        {
            Add($"FORM, {allPoints}", form.PfAllPoints);
        }

        if (summary.Sorm is { Breitung: null, Hohenbichler: null, Tvedt: null })
        {
            // A run that was cut short may not have come to it.
            if (summary.Estimate is not { Samples: 0 })
            {
                Add("SORM", null);
            }
        }
        else if (summary.Sorm is { } sorm)
        {
            // On a plane the three formulas are one.
            if (sorm.Breitung == sorm.Hohenbichler && sorm.Breitung == sorm.Tvedt)
            {
                Add(form.PointCount > 1 ? "SORM, nearest point" : "SORM", sorm.Breitung);
            }
            else
            {
                Add($"SORM, {at}Breitung", sorm.Breitung);
                Add($"SORM, {at}Hohenbichler", sorm.Hohenbichler);
                Add($"SORM, {at}Tvedt", sorm.Tvedt);
            }

            if (sorm.PfAllPoints is not null)
            {
                Add($"SORM, {allPoints}", sorm.PfAllPoints);
            }
        }

        return all;

        void Add(string name, double? pf) =>
            all.Add((name, pf, pf is > 0 and < 1 ? -StandardNormal.Quantile(pf.Value) : null));
    }

    public static TextTable Comparison(this PfSummary summary)
    {
        Estimate? sampled = summary.Estimate;
        TextTable table = sampled is null
            ? new("Method", ">Pf", ">beta")
            : new("Method", ">Pf", ">beta", "Against sampling");
        if (summary.Evidence is { Joint: null })
        {
            return table;
        }

        if (sampled is not null)
        {
            table.Row(summary.EstimateRow());
        }

        if (summary.Form is { Converged: false })
        {
            table.Row(summary.Prior is null ? "FORM and SORM" : "FORM", "no design point", Figures.None);
        }

        foreach ((string name, double? pf, double? beta) in summary.Approximations())
        {
            string shown = pf switch { null => NotApplicable, 0 => "< 1e-308", _ => Figures.Probability(pf, sampled) };
            string[] cells = [name, shown, Figures.Beta(beta, sampled)];
            table.Row(sampled is null ? cells : [.. cells, Figures.Deviation(pf, sampled)]);
        }

        return table;
    }

    /// <summary>The method, Pf, beta and precision of a summary that has an estimate.</summary>
    public static string[] EstimateRow(this PfSummary summary)
    {
        Estimate sampled = summary.Estimate!;
        string method = ProofText.ReplacesSampling(summary.Proof, sampled) ? "Proof" : TitleOf(sampled.Method);
        string precision = sampled.Cov is null ? "" : $"COV {Figures.Percent(sampled.Cov)}";
        return [method, PfOrBound(sampled), Figures.Beta(sampled.Beta, sampled), precision];
    }

    /// <summary>The variables that matter most, and one row for all the others.</summary>
    public static TextTable Variables(this PfSummary summary, Model model, int mostRows)
    {
        IReadOnlyList<VariableImportance> ranked = summary.Importance;
        DesignPoint? point = summary.Form?.DesignPoints is [var nearest, ..] ? nearest : null;
        Importance? normal = point is null ? null : new Importance(model.Copula, point.Alpha);
        string which = summary.Form?.DesignPoints.Count > 1 ? "Nearest design point" : "Design point";
        var table = new TextTable("Variable", ">Importance", ">alpha", ">Mean", $">{which}", "Unit");
        int shown = ranked.Count <= mostRows ? ranked.Count : Math.Min(mostRows - 1, summary.VisibleShares());
        double rest = 0;
        for (int rank = 0; rank < ranked.Count; rank++)
        {
            (int i, double share) = (ranked[rank].Index, ranked[rank].Share);
            if (rank >= shown)
            {
                rest += share;
                continue;
            }

            Variable variable = model.Variables[i];
            table.Row(
                variable.Name, Share(share), Figures.Fixed(normal?.Alpha(i), 3),
                Figures.Number(variable.Distribution.Mean), Figures.Number(point?.X[i]), variable.Unit);
        }

        return (shown < ranked.Count ? table.Row($"{Figures.Count(ranked.Count - shown)} others", Share(rest)) : table)
            .WithoutEmptyColumns();

        static string Share(double share) => $"{Figures.Fixed(100 * share, 1)}%";
    }

    /// <summary>How many of the ranked variables have a share that shows; at least one.</summary>
    public static int VisibleShares(this PfSummary summary) =>
        Math.Max(1, summary.Importance.Count(variable => variable.Share >= LeastVisibleShare));

    /// <summary>What the shares do not say by themselves; null if nothing.</summary>
    public static string? ImportanceNote(this PfSummary summary) => summary switch
    {
        { Form.Converged: false } => "With no design point, importance is estimated from the failed samples.",
        { Form: { } form } when (form.PfAllPoints ?? form.Pf) / summary.Estimate?.Pf is > FarOff or < 1 / FarOff =>
            "These come from FORM, which is far off here; 'hpcrel sensitivity' samples each variable's effect.",
        _ => null,
    };

    /// <summary>The counts behind the estimate, and its check; null without sampling.</summary>
    public static string? SamplingNote(this PfSummary summary) => summary.Evidence is { } evidence
        ? $"{OfPart("Failure and evidence", evidence.Joint, "had both")} {OfPart("Evidence", evidence.Alone, "agreed")}"
            .Trim()
        : Counts(summary, "failed");

    private static string? Counts(PfSummary summary, string counted)
    {
        if (summary.Estimate is not { } sampled || ProofText.ReplacesSampling(summary.Proof, sampled))
        {
            return null;
        }

        string drawn = sampled.Method == Method.QuasiLine ? "lines through as many points" : "samples";
        string counts = (sampled.Samples == 1 ? "1 sample" : $"{Figures.Count(sampled.Samples)} {drawn}") +
            $", of which {Figures.Count(sampled.Failures)} {counted}" +
            (sampled.Undefined > 0 ? $" and {Figures.Count(sampled.Undefined)} had an undefined g." : ".");
        return summary.Check is { Samples: > 0 } check
            ? $"{counts} {CheckNote(summary.Result, sampled, check)}"
            : counts;
    }

    public static string PfOrBound(Estimate sampled) => sampled switch
    {
        { Pf: not null } => Figures.Probability(sampled.Pf, sampled),
        { Ci95.Upper: >= 1 } => Figures.None,
        { Samples: 0, Ci95.Upper: var proved } => proved == 0 ? "0" : $"< {Figures.UpperBound(proved)}",
        _ => $"< {Figures.Probability(sampled.Ci95.Upper)}",
    };

    private static string OfPart(string name, Verification? part, string counted) =>
        part is not null && Counts(PfSummary.Of(part), counted) is { } note ? $"{name}: {note}" : "";

    private static string CheckNote(Result result, Estimate sampled, Estimate check)
    {
        string name = $"The check by {CheckName(check)}";
        if (check is { Pf: null, Ci95.Upper: >= 1 } && !Has(WarningCodes.NotChecked))
        {
            return $"{name} did not reach the region, so it confirms nothing.";
        }

        string value = check.Pf is null ? $"no failure, so Pf {PfOrBound(check)}" : Figures.Range(check.Ci95);
        string outcome = Has(WarningCodes.CheckDisagrees) ? "failed"
            : Has(WarningCodes.NotChecked) ? "was cut short"
            : "passed";
        string leeway = outcome != "passed" || check.Ci95.Contains(sampled.Pf ?? 0) ? ""
            : check.Method == Method.Subset && check.Ci95.Upper < sampled.Ci95.Lower
                ? " Its chains can miss a branch, so only a higher value would be an objection."
            : $" Chance explains the gap, which is under {Figures.Number(Proving.Significant)} standard errors.";
        return $"{name} {outcome}: {value}.{leeway}";

        bool Has(string code) => result.Warnings.Any(warning => warning.Code == code);
    }

    // Crude sampling of a cover weighs each sample by the cover's probability, so Pf is below the share that failed.
    private static string CheckName(Estimate check) =>
        check.Method == Method.Crude && check.Pf * check.Samples < check.Failures - 0.5
            ? "sampling all that is not proved safe"
            : TitleOf(check.Method).ToLowerInvariant().Replace("monte carlo", "Monte Carlo");

    private static string FormAgainst(Estimate sampled, PfSummary summary) => (summary.Form, sampled.Pf) switch
    {
        (null, _) or (_, null) => "",
        ({ Pf: not { } }, _) => "\nFORM found no design point.",
        ({ Pf: { } pf }, _) when summary.Result.Status == Status.Doubtful =>
            $"\nFORM gives {Figures.Probability(pf)}; the comparison below is as doubtful as the estimate.",
        ({ Pf: { } pf }, _) when Figures.Agrees(pf, sampled) =>
            $"\nFORM gives {Figures.Probability(pf, sampled)}, which is within the sampling error.",
        ({ Pf: { } pf }, { } truth) =>
            $"\nFORM is {Figures.Deviation(pf, sampled)}, on the {(pf < truth ? "unsafe" : "safe")} side.",
    };
}
