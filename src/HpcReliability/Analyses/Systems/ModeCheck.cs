using HpcReliability.Analyses.Verifying;
using HpcReliability.Compilation;
using HpcReliability.Execution;

namespace HpcReliability.Analyses.Systems;

/// <summary>
/// Samples around a mode's design points miss most of its failures if it is strongly curved, and then confirm nothing.
/// Such a mode is verified as if it were the system, which searches for its failure region.
/// </summary>
internal static class ModeCheck
{
    // The modes are details of the answer, so their work has a limit that does not grow with the system's.
    private const int MostModes = 8;
    private const long MostSamples = 4_000_000;
    private const double FinestCov = 0.02;

    // If FORM is off by more than this factor, its design points are a poor guide for sampling too.
    private const double FarOff = 2;

    /// <summary>Replaces what is in doubt in <paramref name="sampled"/>, and returns the modes that stay so.</summary>
    public static List<int> Improve(
        RunContext context, CompiledModel model, ModeFunction[] modes, LinearMode?[] planes, SampledMode?[] sampled,
        IEnumerable<int> candidates)
    {
        int[] suspects = [.. candidates
            .Where(i => !modes[i].Tape.IsAffine && planes[i] is { CanBeSampled: true } plane
                && sampled[i]?.Pf.Value / plane.Pf is not (> 1 / FarOff and < FarOff))
            .OrderByDescending(i => sampled[i]?.Pf.Value ?? planes[i]!.Pf)];
        List<int> unconfirmed = [];
        foreach (var (rank, i) in suspects.Index())
        {
            bool isAffordable = rank < MostModes && !model.IsBlackBox && !context.MustStop;
            if (isAffordable && Verify(context, model, modes[..(i + 1)]) is { } verified)
            {
                sampled[i] = verified;
            }
            else
            {
                unconfirmed.Add(i);
            }
        }

        unconfirmed.Sort();
        return unconfirmed;
    }

    /// <summary>The last of some modes, with the share that the others leave it; null if the run is doubtful.</summary>
    private static SampledMode? Verify(RunContext context, CompiledModel model, ModeFunction[] modes)
    {
        AnalysisOptions given = context.Options;
        TimeSpan? timeLeft = context.Budget.TimeLeft;
        if (timeLeft <= TimeSpan.Zero)
        {
            return null;
        }

        var options = new AnalysisOptions
        {
            Seed = given.Seed,
            Threads = given.Threads,
            Backend = Backend.Simd,
            TargetCov = Math.Max(given.TargetCov, FinestCov),
            MaxSamples = Math.Min(given.MaxSamples ?? MostSamples, MostSamples),
            TimeLimit = timeLeft,
        };
        using var own = new RunContext(options, context.Budget.Cancellation);
        var (counted, events) = ModeEvents.Add(model, modes);
        Verification run = Verifier.Verify(own, counted with { System = modes[^1].Node }, events: events[^2..]);
        context.Budget.CountCalls(own.Budget.Calls);
        return run is { Status: Status.Ok, EventSums: { } sums } ? ModeEvents.Read(sums, 0) : null;
    }
}
