namespace HpcReliability.Cli.Bench;

/// <summary>What a group of attempts adds up to. A figure that none of them supports is null.</summary>
internal sealed class Score(IReadOnlyList<Attempt> attempts)
{
    public string Method => attempts[0].Method;

    /// <summary>The problem, for a group that has only one.</summary>
    public Problem Problem => attempts[0].Problem;

    /// <summary>The same attempts, grouped by problem.</summary>
    public IReadOnlyList<Score> ByProblem => field ??= Group(attempts, attempt => attempt.Problem.Name);

    public int Runs => attempts.Count;

    public int Ok => attempts.Count(attempt => attempt.IsOk);

    public int Unanswered => attempts.Count(attempt => attempt.Pf is null);

    public int ConfidentlyWrong => attempts.Count(attempt => attempt.IsConfidentlyWrong);

    public double? MeanPf => attempts.Average(attempt => attempt.Pf);

    public double? MeanError => attempts.Average(attempt => attempt.Error);

    public double? RmsError =>
        attempts.Average(attempt => attempt.Error * attempt.Error) is { } square ? Math.Sqrt(square) : null;

    public double? MedianError => Median(attempt => Size(attempt.Error));

    public double? MeanCov => attempts.Average(attempt => attempt.Cov);

    public double? WorstZ => attempts.MaxBy(attempt => Size(attempt.Z))?.Z;

    public double? Coverage =>
        attempts.Average(attempt => attempt.Covers is { } covers ? covers ? 1 : 0 : (double?)null);

    public Score? LeastCovered => Coverage is null ? null : ByProblem.MinBy(score => score.Coverage);

    public double? FormBetaError => attempts.Max(attempt => Size(attempt.FormBeta - attempt.Problem.FormBeta));

    public double? MeanCalls => attempts.Average(attempt => attempt.Calls);

    public double? MedianCalls => Median(attempt => attempt.Calls);

    public double? MeanSeconds => attempts.Average(attempt => attempt.Seconds);

    public double? MedianSeconds => Median(attempt => attempt.Seconds);

    public double? TotalSeconds => MeanSeconds is null ? null : attempts.Sum(attempt => attempt.Seconds);

    /// <summary>The warning codes that came up, in order of appearance.</summary>
    public string Warnings =>
        string.Join(' ', attempts.SelectMany(attempt => attempt.Warnings.Split(' ')).Distinct()).Trim();

    public static IReadOnlyList<Score> ByMethod(IEnumerable<Attempt> attempts) =>
        Group(attempts, attempt => attempt.Method);

    private static List<Score> Group(IEnumerable<Attempt> attempts, Func<Attempt, string> key) =>
        [.. attempts.GroupBy(key).Select(group => new Score([.. group]))];

    private static double? Size(double? value) => value is { } number ? Math.Abs(number) : null;

    private double? Median(Func<Attempt, double?> measure)
    {
        double[] sorted = [.. attempts.Select(measure).OfType<double>().Order()];
        return sorted.Length == 0 ? null : (sorted[sorted.Length / 2] + sorted[(sorted.Length - 1) / 2]) / 2;
    }
}
