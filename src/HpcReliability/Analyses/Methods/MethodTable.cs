using HpcReliability.Execution;
using HpcReliability.Sampling.Lines;
using HpcReliability.Sampling.MarkovChains;
using HpcReliability.Sampling.Quasi;

namespace HpcReliability.Analyses.Methods;

/// <summary>All that the library, the tool and the reports know of a method.</summary>
/// <param name="Method">Its public name in C#.</param>
/// <param name="Name">Its name on the command line and in results. Scripts rely on it.</param>
/// <param name="Title">Its name for people, to start a sentence.</param>
/// <param name="Run">Runs it.</param>
internal sealed record MethodEntry(Method Method, string Name, string Title, Func<MethodRun, MethodResult> Run)
{
    public bool NeedsDesignPoints { get; init; }

    /// <summary>The stage that it samples; null for an approximation.</summary>
    public StageKind? Stage { get; init; }

    public bool Samples => Stage is not null;

    /// <summary>Whether it has a density whose weighted failures can be exported.</summary>
    public bool HasWeightedSamples => Stage == WeightedStage.Weighted || Stage == QuasiStage.Quasi;
}

/// <summary>The methods. A new one is a file in this folder, a member of <see cref="Method"/> and a row here.</summary>
internal static class MethodTable
{
    public static IReadOnlyList<MethodEntry> All { get; } =
    [
        new(Method.MeanValue, "mean-value", "Mean-value method", MeanValueMethod.Run),
        new(Method.Form, "form", "FORM", FormMethod.Run) { NeedsDesignPoints = true },
        new(Method.Sorm, "sorm", "SORM", SormMethod.Run) { NeedsDesignPoints = true },
        new(Method.Crude, "crude", "Crude Monte Carlo", CrudeSampling.Run) { Stage = WeightedStage.Weighted },
        new(Method.Importance, "importance", "Importance sampling", ImportanceSampling.Run)
        {
            NeedsDesignPoints = true,
            Stage = WeightedStage.Weighted,
        },
        new(Method.CrossEntropy, "cross-entropy", "Cross-entropy sampling", CrossEntropy.Run)
        {
            Stage = WeightedStage.Weighted,
        },
        new(Method.Line, "line", "Line sampling", LineSampling.Run)
        {
            NeedsDesignPoints = true,
            Stage = LineStage.Lines,
        },
        new(Method.Subset, "subset", "Subset simulation", SubsetSimulation.Run) { Stage = SubsetStage.Runs },
        new(Method.QuasiMonteCarlo, "quasi-monte-carlo", "Quasi-Monte Carlo", QuasiMonteCarlo.OfPoints)
        {
            NeedsDesignPoints = true,
            Stage = QuasiStage.Quasi,
        },
        new(Method.QuasiLine, "quasi-line", "Quasi-Monte Carlo lines", QuasiMonteCarlo.OfLines)
        {
            NeedsDesignPoints = true,
            Stage = QuasiStage.Quasi,
        },
    ];

    /// <summary>Every stage that one process may send to another.</summary>
    public static IEnumerable<StageKind> StageKinds => All.Select(entry => entry.Stage).OfType<StageKind>().Distinct();

    public static MethodEntry Of(Method method) => All.FirstOrDefault(entry => entry.Method == method)
        ?? throw new ArgumentOutOfRangeException(nameof(method), method, "Not a method.");
}
