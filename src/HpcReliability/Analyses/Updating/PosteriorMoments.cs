using HpcReliability.Compilation;
using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Sampling;

namespace HpcReliability.Analyses.Updating;

/// <summary>
/// The variables' means and standard deviations among the weighted samples that agree with the evidence.
/// </summary>
internal sealed class PosteriorMoments(int variables)
{
    // So many equal samples give a mean to 0.5% of the standard deviation, and the fewest to 10%.
    private const double Wanted = 40_000, Fewest = 100;

    // In the unit of CompiledModel.Cost: some tenths of a second.
    private const double MostWork = 2e9, MostCallsOfDelegate = 20_000;

    private readonly double[] means = new double[variables], spreads = new double[variables];
    private double weights, squares;

    private double Effective => squares > 0 ? weights / squares * weights : 0;

    /// <summary>None if too few samples agree, or if drawing them would need a solver.</summary>
    /// <param name="context">The run.</param>
    /// <param name="model">The model.</param>
    /// <param name="alone">The verification of its evidence, whose density is drawn from.</param>
    public static IReadOnlyList<UpdatedVariable> Of(RunContext context, Model model, Verification alone)
    {
        if (alone is not { Job: { } job, Estimate.Pf: not null })
        {
            return [];
        }

        Graph graph = model.Compiled.Graph;
        int[] read = graph.Needed(model.Evidence!.Nodes);
        bool calls = Array.Exists(read, id => graph[id].Op == Op.Call);
        if (calls && model.Compiled.IsCostly)
        {
            return [];
        }

        // A variable that shares no coordinate with the evidence is independent of it.
        int[] moved = [.. Enumerable.Range(0, model.Variables.Count).Where(i =>
            graph.Needed(model.Compiled.Variables[i]).Any(id => id < graph.Dimension && read.BinarySearch(id) >= 0))];
        var moments = new PosteriorMoments(moved.Length);
        double most = calls ? MostCallsOfDelegate : MostWork / (job.Model.Cost + job.Density.Cost);
        moments.Draw(context, job, Array.ConvertAll(moved, i => job.Model.Variables[i]), most);
        return moments.Effective < Fewest
            ? []
            : [.. model.Variables.Select((variable, i) => moments.Describe(variable, moved.BinarySearch(i)))];
    }

    private void Draw(RunContext context, SamplingJob job, int[] nodes, double most)
    {
        var drawer = new SampleDrawer(context, job with { Events = [] }, nodes);
        int size = Math.Min(drawer.BatchSize, 4096);
        for (long first = 0; first < most && Effective < Wanted && !context.MustStop; first += size)
        {
            DrawnSamples batch = drawer.Draw(first, size);
            context.Budget.CountCalls(size);
            for (int i = 0; i < size; i++)
            {
                if (batch.Fails(i) && batch.ScaledWeights[i] > 0)
                {
                    Add(batch.ScaledWeights[i], batch.Further(i));
                }
            }
        }
    }

    // West's update, which keeps its digits where the scatter is tiny beside the mean.
    private void Add(double weight, double[] x)
    {
        (weights, squares) = (weights + weight, squares + weight * weight);
        for (int k = 0; k < x.Length; k++)
        {
            double before = x[k] - means[k];
            means[k] += weight / weights * before;
            spreads[k] += weight * before * (x[k] - means[k]);
        }
    }

    private UpdatedVariable Describe(Variable variable, int place)
    {
        double sd = place < 0
            ? variable.Distribution.StandardDeviation
            : Math.Sqrt(Math.Max(spreads[place], 0) / weights);
        return new UpdatedVariable
        {
            Name = variable.Name,
            PriorMean = variable.Distribution.Mean,
            PriorStandardDeviation = variable.Distribution.StandardDeviation,
            Mean = place < 0 ? variable.Distribution.Mean : means[place],
            StandardDeviation = sd,
            StandardError = place < 0 ? 0 : sd / Math.Sqrt(Effective),
        };
    }
}
