namespace HpcReliability.Compilation;

/// <summary>Evaluates a whole graph on the host, for checks. A delegate is not called, and gives NaN.</summary>
internal static class NodeValues
{
    /// <summary>The value of every node at a point of standard normal space.</summary>
    public static double[] At(Graph graph, ReadOnlySpan<double> u)
    {
        double[] values = new double[graph.Count];
        u.CopyTo(values);
        for (int node = graph.Dimension; node < values.Length; node++)
        {
            values[node] = Of(graph, node, values);
        }

        return values;
    }

    /// <summary>One node that is no input, from the values of those before it.</summary>
    public static double Of(Graph graph, int node, double[] values)
    {
        Operation step = graph[node];
        return step.Op switch
        {
            Op.Constant => step.Value,
            Op.Lookup => graph.Tables[step.Index].At(values[step.A]),
            _ when step.Op == Op.Call || step.A < 0 => double.NaN,
            _ => Operation.Apply(step.Op, values[step.A], values[Math.Max(step.B, 0)], values[Math.Max(step.C, 0)]),
        };
    }
}
