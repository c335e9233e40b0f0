namespace HpcReliability.Execution.Solvers;

/// <summary>What a result says when the budget of calls has ended its analysis.</summary>
internal static class CallLimit
{
    public static Warning Warning(long maxCalls, string consequence) => new(
        WarningCodes.CallLimit,
        $"The budget of {Findings.Count(maxCalls)} solver calls {consequence}. Raise --max-calls: "
        + "with --checkpoint, the calls made so far serve again.");

    /// <summary>The methods know only that they had to stop, and blame the time limit.</summary>
    public static Result Mark(Result result, long maxCalls) => result with
    {
        Status = Status.Doubtful,
        Warnings =
        [
            Warning(maxCalls, "ended the analysis early"),
            .. result.Warnings.Where(warning =>
                warning.Code is not (WarningCodes.TimeLimit or WarningCodes.NotChecked or WarningCodes.CallLimit)),
        ],
    };
}
