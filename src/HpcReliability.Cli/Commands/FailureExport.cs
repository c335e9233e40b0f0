using HpcReliability.Analyses.Methods;
using HpcReliability.Cli.Arguments;
using HpcReliability.Cli.Dispatch;
using HpcReliability.Execution;
using HpcReliability.Reporting.Formats;
using HpcReliability.Reporting.Summaries;

namespace HpcReliability.Cli.Commands;

/// <summary>The file of weighted failure samples that <c>verify</c> and <c>run</c> can write.</summary>
internal static class FailureExport
{
    private const int DefaultCount = 10_000;

    // The samples are held in memory, since their weights are scaled by their sum.
    private const int MostValues = 20_000_000, MostSamples = 1_000_000;

    // A run that has used up its time limit still gets this long for its failures.
    private static readonly TimeSpan LeastTime = TimeSpan.FromSeconds(1);

    private static readonly Setting File =
        new("--export-failures", "FILE.csv", "Also write failure samples, with weights that sum to Pf",
            SettingRole.OutputFile);

    private static readonly Setting Count =
        new("--export-count", "N", "The most failure samples to write [default: 10000]", SettingRole.Environment);

    public static IReadOnlyList<Setting> Settings => [File, Count];

    /// <summary>Refuses before the run what could not be written after it.</summary>
    public static void Check(Invocation call, Model model, Method method)
    {
        if (call.Arguments.Has(Count) && !call.Arguments.Has(File))
        {
            throw new UsageException($"{Count.Name} needs {File.Name} {File.Value}.");
        }

        if (call.Arguments.Has(File) && !MethodTable.Of(method).HasWeightedSamples)
        {
            throw new UsageException(
                $"{File.Name} needs weighted samples, which '{Names.Of(method)}' does not have. " +
                "Use verify, or the method crude, importance, cross-entropy or quasi-monte-carlo.");
        }

        if (call.Arguments.Has(File) && call.Options.IsCostly)
        {
            throw new UsageException($"{File.Name} does not go with a solver; --checkpoint keeps its calls as text.");
        }

        _ = CountOf(call, model);
    }

    public static void Write(Invocation call, Model model, PfSummary summary)
    {
        if (call.Arguments.Text(File) is not { } path)
        {
            return;
        }

        if (summary is { Job: null, Estimate.Failures: > 0 })
        {
            call.Terminal.Say($"{path} was not written: this estimate does not come from weighted samples.");
            return;
        }

        TimeSpan? left =
            call.Options.TimeLimit - call.Options.TimeSpent - TimeSpan.FromSeconds(summary.Result.Run.Seconds);
        AnalysisOptions options =
            call.Options with { TimeLimit = left < LeastTime ? LeastTime : left, TimeSpent = default };
        using var context = new RunContext(options, call.Cancellation);
        int most = CountOf(call, model);
        List<FailureSample> failures = Reliability.FailureSamples(context, summary.Job, summary.Estimate, most);
        call.Cancellation.ThrowIfCancellationRequested();

        // The prefixes keep a variable called weight or g apart from those columns.
        IEnumerable<string> names = model.Variables.Select(variable => variable.Name);
        AtomicFile.Write(path, writer => Csv.Write(
            writer,
            ["sample", "weight", "g", .. names.Select(name => $"x.{name}"), .. names.Select(name => $"u.{name}")],
            failures.Select(f => f.X.Concat(f.U).Cast<object?>().Prepend(f.G).Prepend(f.Weight).Prepend(f.Index))));

        long all = summary.Estimate!.Failures;
        call.Terminal.Say(
            all == 0 ? $"{path} has only its header, since no sample failed."
            : summary.Pf is null ? $"{path} has only its header, since Pf is too small to weigh the failures."
            : failures.Count == 0 ? $"{path} has only its header, since the time limit came first."
            : failures.Count == all ? $"{path} has all {Figures.Count(all, "failure")}. Their weights sum to Pf."
            : $"{path} has the first {Figures.Count(failures.Count)} of {Figures.Count(all, "failure")}, " +
              "with their weights scaled to sum to Pf." +
              (failures.Count < most ? " The time limit left no time for more." : ""));
    }

    private static int CountOf(Invocation call, Model model)
    {
        int most = Math.Min(MostSamples, MostValues / Math.Max(model.Variables.Count, 1));
        return (int)(call.Arguments.Count(Count, most) ?? Math.Min(DefaultCount, most));
    }
}
