using HpcReliability.Compilation;
using HpcReliability.Sampling;
using HpcReliability.Sampling.Particles;

namespace HpcReliability.Verifying;

/// <summary>Looks for the failure region without FORM, in two ways that go wrong on different models.</summary>
/// <param name="Failures">What both searches found.</param>
/// <param name="SawUndefined">Whether g was NaN anywhere on the way.</param>
internal sealed record Exploration(Cloud Failures, bool SawUndefined)
{
    /// <param name="context">The run.</param>
    /// <param name="model">The model.</param>
    /// <param name="effort">1, or more for a further attempt; it also picks the streams.</param>
    public static Exploration Run(RunContext context, CompiledModel model, int effort)
    {
        int chains = Chains(model, effort), size = chains * Population.ChainLength;
        Population subset = PopulationOf(context, model, Streams.SubsetSearch + (uint)effort, chains);
        Population widened = PopulationOf(context, model, Streams.WidenedSearch + (uint)effort, chains);
        Cloud descended = SubsetLevels.Descend(context, subset, size).Failures;
        Cloud narrowed = WidenedSearch.Run(context, widened, model.IsBlackBox ? size : 2 * size, model.Dimension);
        return new Exploration(Cloud.Pool(descended, narrowed), subset.Undefined + widened.Undefined > 0);
    }

    /// <summary>A rough probability that g is NaN, which samples aimed at the failure region may never show.</summary>
    public static double UndefinedProbability(RunContext context, CompiledModel model)
    {
        // 1 where g is a number, even an infinite one, and NaN elsewhere.
        Graph graph = model.Graph.Copy();
        Node g = graph.NodeAt(model.System);
        CompiledModel undefined = model with { Graph = graph, System = graph.IdOf(Node.If(g < 0, 1, 1)), Undefined = UndefinedSamples.Fails };
        int chains = Chains(model, 1);
        Population population = PopulationOf(context, undefined, Streams.WidenedSearch, chains);
        return Math.Exp(WidenedSearch.Run(context, population, chains * Population.ChainLength, model.Dimension).LogProbability);
    }

    public static int Chains(CompiledModel model, int effort) =>
        effort * (model.IsBlackBox ? 32 : model.Dimension > 300 || model.Cost > 100_000 ? 64 : 256);

    public static Population PopulationOf(RunContext context, CompiledModel model, uint stream, int chains) =>
        new(model, context.Simd, new NormalSource(context.Simd, model.Dimension, context.Options.Seed, stream), chains);
}
