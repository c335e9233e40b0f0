using HpcReliability.Compilation;
using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Sampling;
using HpcReliability.Sampling.MarkovChains;

namespace HpcReliability.Analyses.Verifying;

/// <summary>Looks for the failure region without FORM, in two ways that go wrong on different models.</summary>
/// <param name="Failures">What was found.</param>
/// <param name="SawUndefined">Whether g was NaN anywhere on the way.</param>
/// <param name="IsByLuck">Whether the probability rests on a lucky hit.</param>
internal sealed record Exploration(WeightedParticles Failures, bool SawUndefined, bool IsByLuck = false)
{
    /// <summary>
    /// If the descent found nothing: the log probability of its last level, in which all failures lie.
    /// </summary>
    public double LogBound { get; init; }

    /// <param name="context">The run.</param>
    /// <param name="model">The model.</param>
    /// <param name="effort">How many chains run, and on which streams.</param>
    /// <param name="logFloor">The descent gives up at a level that is less probable than this.</param>
    /// <param name="isRepeat">Whether to be independent of an earlier search with the same effort.</param>
    public static Exploration Run(
        RunContext context, CompiledModel model, Effort effort, double logFloor, bool isRepeat = false)
    {
        int number = effort.Attempt + (isRepeat ? Streams.OfAttempt / 2 : 0);
        int chains = Chains(model, effort.Scale), size = chains * Population.ChainLength;
        ChainSearch subset = new(Widens: false, number, chains, size, logFloor);
        ChainSearch widened = new(Widens: true, number, chains, model.IsBlackBox ? size : 2 * size);
        Exploration[] both = Run(context, model, [subset, widened]);
        (WeightedParticles descended, WeightedParticles narrowed) = (both[0].Failures, both[1].Failures);

        // A lucky hit may show a region that the descent has missed, but must not outweigh all that it has found.
        if (both[1].IsByLuck && descended.Count > 0)
        {
            narrowed = narrowed.At(Math.Min(narrowed.LogProbability, descended.LogProbability - 2));
        }

        return new(WeightedParticles.Pool(descended, narrowed), both[0].SawUndefined || both[1].SawUndefined)
        {
            LogBound = both[0].LogBound,
        };
    }

    public static Exploration[] Run(RunContext context, CompiledModel model, ChainSearch[] searches) =>
        context.Host.SideBySide(model, searches.Length, (host, index) =>
        {
            (bool widens, int number, int chains, int firstPoints, double logFloor) = searches[index];
            uint stream = (widens ? Streams.WidenedSearch : Streams.SubsetSearch) + (uint)number;
            var normals = new NormalSource(host, model.Dimension, context.Options.Seed, stream);
            var population = new Population(model, host, normals, chains);
            (WeightedParticles failures, bool isByLuck) = widens
                ? WidenedSearch.Run(context, population, firstPoints, model.Dimension)
                : (SubsetLevels.Descend(context, population, firstPoints, logFloor).Failures, false);
            return new Exploration(
                failures.Count > 0 ? failures : WeightedParticles.Empty, population.Undefined > 0, isByLuck)
            {
                LogBound = failures.Count > 0 ? 0 : failures.LogProbability,
            };
        });

    /// <summary>A rough probability that g is NaN, which samples aimed at the failure region may never show.</summary>
    public static double UndefinedProbability(RunContext context, CompiledModel model)
    {
        // 1 where g is a number, even an infinite one, and NaN elsewhere.
        Graph graph = model.Graph.Copy();
        int isNumber = graph.IdOf(Node.If(graph.NodeAt(model.System) < 0, 1, 1));
        CompiledModel undefined = model with { Graph = graph, System = isNumber, Undefined = UndefinedSamples.Fails };
        int chains = Chains(model, 1);
        ChainSearch search = new(Widens: true, 0, chains, chains * Population.ChainLength);
        return Math.Exp(Run(context, undefined, [search])[0].Failures.LogProbability);
    }

    public static int Chains(CompiledModel model, double scale) => Math.Max(
        32, 8 * (int)(scale * (model.IsBlackBox ? 4 : model.Dimension > 300 || model.Cost > 100_000 ? 8 : 32)));
}
