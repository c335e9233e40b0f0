using HpcReliability.Cli.Arguments;
using HpcReliability.Cli.Dispatch;
using HpcReliability.Reporting.Summaries;

namespace HpcReliability.Cli.Bench;

/// <summary>Runs our own methods on the problems.</summary>
internal static class OwnAttempts
{
    public const string Verify = "verify";

    public static IReadOnlyList<string> Methods => [Verify, .. Choices.Methods.Names];

    /// <summary>
    /// An attempt for each method, problem and seed. An interrupted run is left out, and ends the list.
    /// </summary>
    public static List<Attempt> Run(
        Invocation call, ProblemSet set, IReadOnlyList<Problem> problems, IReadOnlyList<string> methods, long seeds,
        bool asBlackBoxes)
    {
        List<Model> models = [.. problems.Select(set.Load).Select(model => asBlackBoxes ? BlackBox.Of(model) : model)];
        AnalysisOptions common = call.Options with
        {
            MaxCalls = asBlackBoxes ? call.Options.MaxCalls ?? AnalysisOptions.DefaultMaxCalls : null,
        };
        List<Attempt> attempts = [];
        long reported = Environment.TickCount64, planned = methods.Count * problems.Count * seeds;
        foreach (string method in methods)
        {
            foreach ((Problem problem, Model model) in problems.Zip(models))
            {
                for (long run = 0; run < seeds; run++)
                {
                    AnalysisOptions options = common with { Seed = common.Seed + (ulong)run };
                    if (Solve(new Attempt(problem, method), model, options, call.Cancellation) is not { } attempt)
                    {
                        return attempts;
                    }

                    attempts.Add(attempt);
                    if (Environment.TickCount64 - reported > 5000)
                    {
                        call.Terminal.Say($"{attempts.Count} of {planned} runs done; now {method} on {problem.Name}");
                        reported = Environment.TickCount64;
                    }
                }
            }
        }

        return attempts;
    }

    private static Attempt? Solve(Attempt blank, Model model, AnalysisOptions options, CancellationToken cancellation)
    {
        PfSummary found = blank.Method == Verify
            ? PfSummary.Of(Reliability.Verify(model, options, cancellation))
            : PfSummary.Of(Reliability.Run(
                model, Choices.Methods.Parse(blank.Method, "--method"), options, cancellation));
        Result result = found.Result;
        return result.Status == Status.Interrupted ? null : blank with
        {
            Seed = $"{options.Seed}",
            IsOk = result.Status == Status.Ok,
            Pf = found.Pf,
            StandardError = found.Estimate?.Cov * found.Pf,
            Ci95 = found.Estimate?.Ci95,
            FormBeta = found.Form?.Beta,
            Calls = result.Calls,
            Seconds = result.Run.Seconds,
            Warnings = string.Join(' ', result.Warnings.Except(options.IsCostly ? model.Warnings : [])
                .Select(warning => warning.Code).Distinct()),
        };
    }
}
