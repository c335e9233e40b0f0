using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Modeling;
using HpcReliability.Sampling;

namespace HpcReliability.Analyses.Verifying;

/// <summary>Draws the first failures of an estimate again, and sums their weights by the modes that fail.</summary>
internal sealed class ModeTally
{
    // So many equal failures give a standard error of at most 0.8%, and the fewest one of 5%.
    private const int FailuresWanted = 4096, FewestFailures = 100;

    // The work is in the unit of CompiledModel.Cost, about a tenth of a second. MostSamples holds where failures are
    // rare and g is cheap, so that storing the samples is the cost.
    private const double MostWork = 6e8;
    private const int FewestSamples = 2048, MostSamples = 1 << 19;

    private readonly Subset all = new("");
    private readonly List<(Subset Own, Subset? Family)> modes = [];

    private ModeTally(Model model, List<int> used)
    {
        var families = new Dictionary<string, Subset>();
        foreach (int mode in used)
        {
            string name = model.LimitStateNames[mode], stem = name.Split('[')[0];
            families.TryAdd(stem, new Subset(stem));
            modes.Add((new Subset(name), stem == name ? null : families[stem]));
        }
    }

    /// <summary>Largest first. None for one mode, for a delegate, with too few failures, or if time runs out.</summary>
    public static IReadOnlyList<ModeShare> SharesOf(RunContext context, Model model, Verification result)
    {
        if (model.Logic.Mode >= 0 || context.MustStop
            || result is not { Job: { Model.IsBlackBox: false } job, Estimate.Failures: >= FewestFailures })
        {
            return [];
        }

        List<int> used = UsedModes(model);
        var tally = new ModeTally(model, used);
        return used.Count > 1 && tally.Draw(context, job, used, result.Estimate.Samples) ? tally.Ranked() : [];
    }

    private static List<int> UsedModes(Model model)
    {
        HashSet<int> used = [];
        Mark(model.Logic);
        List<int> inOrder = [.. used];
        inOrder.Sort();
        return inOrder;

        void Mark(FailureLogic logic)
        {
            if (logic.Mode >= 0)
            {
                used.Add(logic.Mode);
            }

            Array.ForEach(logic.Parts, Mark);
        }
    }

    /// <summary>Returns whether it has enough failures.</summary>
    private bool Draw(RunContext context, SamplingJob job, List<int> used, long samples)
    {
        var drawer = new SampleDrawer(context, job, [.. used.ConvertAll(mode => job.Model.Modes[mode])]);
        double affordable = Math.Clamp(MostWork / (job.Model.Cost + job.Density.Cost), FewestSamples, MostSamples);
        long end = Math.Min(samples, (long)affordable);
        int size = Math.Min(drawer.BatchSize, FewestSamples), failures = 0;
        for (long first = 0; first < end && failures < FailuresWanted; first += size)
        {
            if (context.MustStop)
            {
                return false;
            }

            DrawnSamples batch = drawer.Draw(first, (int)Math.Min(size, end - first));
            context.Budget.CountCalls(batch.Count);
            ReadOnlySpan<double> g = batch.G, weights = batch.ScaledWeights;
            for (int i = 0; i < g.Length; i++)
            {
                if (job.Model.Fails(g[i]))
                {
                    Add(++failures, weights[i], job, batch.Further(i));
                }
            }
        }

        // Kish's effective number; the allowance is for rounding when all weights are equal.
        return all.Weights * all.Weights / all.Squares > FewestFailures - 0.5;
    }

    private void Add(int failure, double weight, SamplingJob job, double[] g)
    {
        all.Add(failure, weight);
        for (int k = 0; k < g.Length; k++)
        {
            if (job.Model.Fails(g[k]))
            {
                modes[k].Own.Add(failure, weight);
                modes[k].Family?.Add(failure, weight);
            }
        }
    }

    private List<ModeShare> Ranked() =>
    [
        .. modes.ConvertAll(mode => mode.Own.ShareOf(all) with { Family = mode.Family?.ShareOf(all) })
            .Order(ModeShare.LargestFirst),
    ];

    /// <summary>Some of the failures.</summary>
    private sealed class Subset(string name)
    {
        private int last;

        public double Weights { get; private set; }

        public double Squares { get; private set; }

        /// <summary>A failure counts once, however many members of a family bring it.</summary>
        public void Add(int failure, double weight)
        {
            if (failure != last)
            {
                (last, Weights, Squares) = (failure, Weights + weight, Squares + weight * weight);
            }
        }

        // The variance of a ratio of sums, by the delta method. It would be 0 for a mode that was never seen to fail.
        public ModeShare ShareOf(Subset whole)
        {
            double share = Weights / whole.Weights, squared = whole.Weights * whole.Weights;
            double spread = Squares * (1 - share) * (1 - share) + (whole.Squares - Squares) * share * share;
            double error = Math.Max(Math.Sqrt(spread / squared), whole.Squares / squared);
            return new ModeShare { Name = name, Share = share, StandardError = error };
        }
    }
}
