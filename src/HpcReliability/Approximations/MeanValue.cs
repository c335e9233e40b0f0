using HpcReliability.Compilation;
using HpcReliability.Jobs;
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
        Dictionary<string, int> nodeOfName = [];
        for (int i = 0; i < compiled.Variables.Length; i++)
        {
            variableOfNode[compiled.Variables[i]] = i;
            nodeOfName[model.Variables[i].Name] = compiled.Variables[i];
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

            double uncorrelated = Vectors.Normalize(shares), variance = 1;
            foreach (Correlation pair in model.Correlations)
            {
                int first = Array.BinarySearch(tape.Inputs, nodeOfName[pair.First]);
                int second = Array.BinarySearch(tape.Inputs, nodeOfName[pair.Second]);
                variance += first >= 0 && second >= 0 ? 2 * pair.Rho * shares[first] * shares[second] : 0;
            }

            return double.IsFinite(uncorrelated) ? mean / (uncorrelated * Math.Sqrt(variance)) : double.NaN;
        }
    }
}
