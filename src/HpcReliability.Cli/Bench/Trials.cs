using HpcReliability.Cli.Arguments;

namespace HpcReliability.Cli.Bench;

/// <summary>Runs our own methods on the problems.</summary>
internal static class Trials
{
    public const string Verify = "verify";

    public static IReadOnlyList<string> Methods => [Verify, .. Names.Methods.Names];

    /// <summary>
    /// An attempt for each method, problem and seed. An interrupted run is left out, and ends the list.
    /// </summary>
    public static List<Attempt> Run(
        Invocation call, ProblemSet set, IReadOnlyList<Problem> problems, IReadOnlyList<string> methods, long seeds)
    {
        List<Model> models = [.. problems.Select(set.Load)];
        List<Attempt> attempts = [];
        long reported = Environment.TickCount64, planned = methods.Count * problems.Count * seeds;
        foreach (string method in methods)
        {
            foreach ((Problem problem, Model model) in problems.Zip(models))
            {
                for (long run = 0; run < seeds; run++)
                {
                    AnalysisOptions options = call.Options with { Seed = call.Options.Seed + (ulong)run };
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
        Result result = blank.Method == Verify
            ? Reliability.Verify(model, options, cancellation)
            : Reliability.Run(model, Names.Methods.Parse(blank.Method, "--method"), options, cancellation);
        (double? pf, Estimate? estimate, FormResult? form) = result is MethodResult single
            ? (single.Pf, single.Estimate, single.Form)
            : (((Verification)result).Estimate.Pf, ((Verification)result).Estimate, ((Verification)result).Form);
        return result.Status == Status.Interrupted ? null : blank with
        {
            Seed = $"{options.Seed}",
            IsOk = result.Status == Status.Ok,
            Pf = pf,
            Cov = estimate?.Cov,
            Ci95 = estimate?.Ci95,
            FormBeta = form?.Beta,
            Calls = result.Calls,
            Seconds = result.Run.Seconds,
            Warnings = string.Join(' ', result.Warnings.Select(warning => warning.Code).Distinct()),
        };
    }
}
