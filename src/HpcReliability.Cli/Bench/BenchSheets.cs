using HpcReliability.Reporting.Formats;

namespace HpcReliability.Cli.Bench;

/// <summary>The tables of <c>bench</c>. Times are kept apart, because JSON holds them only inside <c>run</c>.</summary>
internal static class BenchSheets
{
    public static Sheet<(Problem Problem, Model Model)> Problems(IEnumerable<(Problem, Model)> problems) =>
        new Sheet<(Problem Problem, Model Model)>(problems)
            .Text("problem", row => row.Problem.Name, "Problem")
            .Text("title", row => row.Model.Title)
            .Number("variables", row => row.Model.Variables.Count, "Variables")
            .Number("pf_reference", row => row.Problem.Pf, "Pf", Figures.Probability)
            .Number("reference_standard_error", row => row.Problem.StandardError)
            .Number("form_beta", row => row.Problem.FormBeta)
            .Text("how", row => row.Problem.How)
            .Text("source", row => row.Problem.Source, "Source")
            .Text("trait", row => row.Problem.Trait);

    public static Sheet<Attempt> Runs(IEnumerable<Attempt> attempts) => new Sheet<Attempt>(attempts)
        .Text("method", run => run.Method)
        .Text("problem", run => run.Problem.Name, "Problem")
        .Text("seed", run => run.Seed, "Seed")
        .Text("status", run => run.IsOk ? "ok" : "doubtful", "Status")
        .Number("pf", run => run.Pf, "Pf", Figures.Probability)
        .Number("cov", run => run.Cov, "COV", Percent)
        .Number("ci95_lower", run => run.Ci95?.Lower)
        .Number("ci95_upper", run => run.Ci95?.Upper)
        .Number("pf_reference", run => run.Problem.Pf)
        .Number("error", run => run.Error, "Error", Percent)
        .Number("z", run => run.Z, "z", Sigmas)
        .Flag("covered", run => run.Covers, "Covered")
        .Number("form_beta", run => run.FormBeta)
        .Number("calls", run => run.Calls, "Calls", Rough)
        .Text("warnings", run => run.Warnings, "Warnings");

    public static Sheet<Score> ByProblem(IEnumerable<Score> scores, bool manyRuns = true) => new Sheet<Score>(scores)
        .Text("method", score => score.Method)
        .Text("problem", score => score.Problem.Name, "Problem")
        .Number("pf_reference", score => score.Problem.Pf, "Reference", Figures.Probability)
        .Number("runs", score => score.Runs, manyRuns ? "Runs" : null)
        .Number("ok", score => score.Ok, "OK")
        .Number("unanswered", score => score.Unanswered)
        .Number("confidently_wrong", score => score.ConfidentlyWrong, "Wrong", count => count > 0 ? $"{count}" : "")
        .Number("mean_pf", score => score.MeanPf, manyRuns ? null : "Pf", Figures.Probability)
        .Number("mean_error", score => score.MeanError, "Error", Percent)
        .Number("rms_error", score => score.RmsError, manyRuns ? "RMS" : null, Percent)
        .Number("mean_cov", score => score.MeanCov, "COV", Percent)
        .Number("worst_z", score => score.WorstZ, manyRuns ? "Worst z" : "z", Sigmas)
        .Number("coverage", score => score.Coverage, "Covered", Share)
        .Number("form_beta_error", score => score.FormBetaError)
        .Number("mean_calls", score => score.MeanCalls, "Calls", Rough)
        .Text("warnings", score => score.Warnings);

    public static Sheet<Score> ByMethod(IEnumerable<Score> scores) => new Sheet<Score>(scores)
        .Text("method", score => score.Method, "Method")
        .Number("problems", score => score.ByProblem.Count, "Problems")
        .Number("runs", score => score.Runs, "Runs")
        .Number("ok", score => score.Ok, "OK")
        .Number("unanswered", score => score.Unanswered, "No answer", count => count > 0 ? $"{count}" : "")
        .Number("confidently_wrong", score => score.ConfidentlyWrong, "Wrong")
        .Number("median_error", score => score.MedianError, "Median error", Percent)
        .Number("coverage", score => score.Coverage, "Covered", Share)
        .Number("lowest_coverage", score => score.LeastCovered?.Coverage, "Lowest", Share)
        .Text("least_covered", score => score.LeastCovered?.Problem.Name)
        .Number("median_calls", score => score.MedianCalls, "Median calls", Rough);

    public static Sheet<Score> Timed(this Sheet<Score> sheet) =>
        sheet.Number("mean_seconds", score => score.MeanSeconds, "Seconds", Seconds);

    public static Sheet<Score> TimedInTotal(this Sheet<Score> sheet) => sheet
        .Number("median_seconds", score => score.MedianSeconds)
        .Number("total_seconds", score => score.TotalSeconds, "Total seconds", Seconds);

    public static Sheet<Attempt> Timed(this Sheet<Attempt> sheet) =>
        sheet.Number("seconds", run => run.Seconds, "Seconds", Seconds);

    private static string Percent(double? value) => value switch
    {
        null => Figures.None,
        >= 1 => $"{Figures.Number(value + 1, 2)}x",
        _ => Figures.Fixed(100 * value, 2) + "%",
    };

    private static string Share(double? value) => Figures.Percent(value, 3);

    private static string Sigmas(double? value) => value is > -100 and < 100 ? Figures.Fixed(value, 1) : Rough(value);

    private static string Rough(double? value) => Figures.Number(value, 3);

    private static string Seconds(double? value) => Figures.Fixed(value, 3);
}
