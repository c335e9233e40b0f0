using HpcReliability.Compilation;
using HpcReliability.Numerics;

namespace HpcReliability.Approximations.Search;

/// <summary>
/// A term of a sum that is negligible at the origin, such as a product of many lognormal factors, may cause failure
/// all alone far out. Among many coordinates no other start finds it, so each such term gets one of its own.
/// </summary>
internal static class TermDirections
{
    /// <summary>
    /// The unit gradient at the origin of each curved term with several coordinates, and of the rest.
    /// </summary>
    /// <param name="graph">The graph.</param>
    /// <param name="root">The formula whose sums are looked at, the outermost first.</param>
    /// <param name="inputs">The coordinates of the directions, ascending.</param>
    /// <param name="most">How many terms.</param>
    public static List<double[]> Of(Graph graph, int root, int[] inputs, int most)
    {
        int[] nodes = graph.Needed(root);
        List<double[]> directions = [];
        bool[] isTaken = new bool[inputs.Length];
        foreach (int term in CurvedTerms(graph, nodes).Take(most))
        {
            double[] gradient = Gradient(new Tape(graph, [term]), inputs);
            if (double.IsNormal(Vectors.Normalize(gradient)) && !Vectors.AnyNear(directions, gradient, 0.1))
            {
                directions.Add(gradient);
                isTaken = [.. isTaken.Zip(gradient, (taken, slope) => taken || slope != 0)];
            }
        }

        double[] rest = directions.Count == 0 ? [] : Gradient(new Tape(graph, [root]), inputs);
        rest = [.. rest.Zip(isTaken, (slope, taken) => taken ? 0 : slope)];
        return double.IsNormal(Vectors.Normalize(rest)) ? [.. directions, rest] : directions;
    }

    private static IEnumerable<int> CurvedTerms(Graph graph, int[] nodes)
    {
        // For each node: its one coordinate, or -1 for none and -2 for several; and whether it is linear in them.
        Dictionary<int, (int Owner, bool IsLinear)> kinds = new() { [-1] = (-1, true) };
        List<int> terms = [];
        foreach (int node in nodes)
        {
            Operation step = graph[node];
            var (a, b, c) = (kinds[step.A], kinds[step.B], kinds[step.C]);
            bool isSum = step.Op is Op.Add or Op.Subtract;
            bool keepsLinear = isSum || step.Op is Op.Negate or Op.Input or Op.Constant
                || (step.Op is Op.Multiply or Op.Divide && b.Owner == -1) || (step.Op == Op.Multiply && a.Owner == -1);
            kinds[node] = (step.Op == Op.Input ? node : Join(Join(a.Owner, b.Owner), c.Owner),
                keepsLinear && a.IsLinear && b.IsLinear);
            terms.AddRange(isSum && a.Owner != -1 && b.Owner != -1 ? [step.A, step.B] : []);
        }

        return terms.Where(
            term => kinds[term] is (-2, false) && graph[term].Op is not (Op.Add or Op.Subtract)).Reverse();

        static int Join(int a, int b) => a == -1 || a == b ? b : b == -1 ? a : -2;
    }

    private static double[] Gradient(Tape tape, int[] inputs)
    {
        double[] own = new double[tape.Inputs.Length];
        tape.Evaluate(own);
        tape.Gradient(0, own);
        return Vectors.Scatter(
            own, Array.ConvertAll(tape.Inputs, input => Array.BinarySearch(inputs, input)), inputs.Length);
    }
}
