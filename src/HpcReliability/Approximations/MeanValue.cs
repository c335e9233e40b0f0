using HpcReliability.Compilation;
using HpcReliability.Jobs;
using HpcReliability.Modeling;
using HpcReliability.Numerics;

namespace HpcReliability.Approximations;

/// <summary>The mean-value index: the mean of g over its standard deviation, with g linearised at the means.</summary>
internal static class MeanValue
{
    /// <summary>
    /// The index; null if a variable has no variance, or g is undefined or flat at the means. Modes in series give
    /// their least index and modes in parallel their greatest, so that the modes' units do not matter.
    /// </summary>
    public static double? Index(Budget budget, Model model)
    {
        CompiledModel compiled = model.Compiled;
        Dictionary<int, int> variableOfNode = [];
        for (int i = 0; i < compiled.Variables.Length; i++)
        {
            variableOfNode[compiled.Variables[i]] = i;
        }

        HashSet<int> variables = [.. compiled.Variables], modes = [.. compiled.Modes];
        Dictionary<int, double> indices = [];
        foreach (int node in Tape.NeededAbove(compiled.Graph, [compiled.System], modes))
        {
            Operation join = compiled.Graph[node];
            indices[node] = modes.Contains(node) || join.Op is not (Op.Either or Op.Both)
                ? IndexOf(node)
                : Operation.Apply(join.Op == Op.Either ? Op.Min : Op.Max, indices[join.A], indices[join.B], 0);
        }

        return double.IsFinite(indices[compiled.System]) ? indices[compiled.System] : null;

        double IndexOf(int mode)
        {
            var tape = new Tape(compiled.Graph, [mode], variables);
            Distribution[] used =
                Array.ConvertAll(tape.Inputs, node => model.Variables[variableOfNode[node]].Distribution);
            double[] means = Array.ConvertAll(used, variable => variable.Mean);
            double[] deviations = Array.ConvertAll(used, variable => variable.StandardDeviation);
            if (!Array.TrueForAll(deviations, double.IsFinite))
            {
                return double.NaN;
            }

            var evaluator = new Evaluator(budget, tape, deviations);
            var shares = new double[means.Length];
            double mean = evaluator.MoveTo(means)[0];
            evaluator.Gradient(0, shares);
            for (int i = 0; i < shares.Length; i++)
            {
                shares[i] = Tape.Times(shares[i], deviations[i]);
            }

            double uncorrelated = Vectors.Normalize(shares);
            double variance = Variance(model, Array.ConvertAll(tape.Inputs, node => variableOfNode[node]), shares);
            return double.IsFinite(uncorrelated) ? mean / (uncorrelated * Math.Sqrt(variance)) : double.NaN;
        }
    }

    /// <summary>Of the sum of some standardised variables, each times its share. The shares have length 1.</summary>
    private static double Variance(Model model, int[] used, double[] shares)
    {
        double[] shareOf = new double[model.Variables.Count];
        foreach ((int i, double share) in used.Zip(shares))
        {
            shareOf[i] = share;
        }

        if (Array.Exists(used, i => model.Variables[i].IsDependent)
            || model.Copula.Links.Exists(link => shareOf[link.Positions.First] * shareOf[link.Positions.Second] != 0))
        {
            return SampledVariance(model, Array.FindAll(used, i => shareOf[i] != 0), shareOf);
        }

        double variance = 1;
        var converter = new CorrelationConverter();
        foreach (CorrelatedPair pair in model.Copula.Pairs)
        {
            (double first, double second) = (shareOf[pair.First], shareOf[pair.Second]);
            (Variable a, Variable b) = (model.Variables[pair.First], model.Variables[pair.Second]);
            variance += first == 0 || second == 0
                ? 0
                : 2 * converter.Pearson(pair, a.Distribution, b.Distribution) * first * second;
        }

        return variance;
    }

    /// <summary>No formula gives the correlations that a copula or a dependent key leads to.</summary>
    private static double SampledVariance(Model model, int[] used, double[] shareOf)
    {
        double[] sum = new double[model.Sample.Of(0).Length];
        foreach (int i in used)
        {
            double mean = model.Sample.Of(i).Average();
            double[] deviations = Array.ConvertAll(model.Sample.Of(i), x => x - mean);
            Vectors.Normalize(deviations);
            Vectors.AddScaled(sum, shareOf[i], deviations);
        }

        return Vectors.Dot(sum, sum);
    }
}
