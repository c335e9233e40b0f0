using HpcReliability.Analyses.Verifying;
using HpcReliability.Compilation;
using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Sampling.Fitting;

namespace HpcReliability.Analyses.Costly;

/// <summary>
/// Runs the usual verification on formulas that need no call, such as a surrogate's. It reads their branches, and so
/// finds rare conditions and thin bands around the solver just as in any other model.
/// </summary>
internal sealed class Survey(RunContext context)
{
    private const double RoughCov = 0.05;
    private const int MostSamples = 200_000, FailuresDrawn = 256;

    /// <summary>Its job's density covers all of the failure region that was found.</summary>
    public Verification Of(CompiledModel model)
    {
        using RunContext own = OwnContext();
        return Verifier.Verify(own, model);
    }

    /// <summary>A few typical points at which a node is at most 0; none if that is rarer than a probability.</summary>
    public double[][] PointsBelowZero(CompiledModel model, Node value, double probability, int count)
    {
        (Graph graph, int[] inputs, Dictionary<int, int> ids) = value.Graph!.Extract(value.Id);
        int[] leaves = [.. (model.Maps?.Leaves ?? model.Variables).Where(ids.ContainsKey).Select(leaf => ids[leaf])];
        var alone = new CompiledModel(graph, [], [ids[value.Id]], ids[value.Id], UndefinedSamples.Safe)
        {
            Maps = new MapStructure(leaves, [], []),
        };
        using RunContext own = OwnContext();
        return Verifier.Verify(own, alone) is { Job: { } job } found && found.Estimate.Pf > probability
            ? Array.ConvertAll(
                Pilot.Run(own, job, FailuresDrawn).Failures.Thinned(count).Points,
                u => Numerics.Vectors.Scatter(u, inputs, model.Dimension))
            : [];
    }

    // Its evaluations are not the solver's, and its stages belong in no checkpoint.
    private RunContext OwnContext() => new(
        new AnalysisOptions
        {
            TargetCov = RoughCov,
            MaxSamples = MostSamples,
            Seed = context.Options.Seed,
            Threads = context.Options.Threads,
            Backend = Backend.Simd,
            TimeLimit = context.MustStop ? TimeSpan.FromTicks(1) : context.Budget.TimeLeft?.Duration(),
        },
        context.Budget.Cancellation);
}
