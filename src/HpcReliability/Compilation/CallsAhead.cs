namespace HpcReliability.Compilation;

/// <summary>
/// A tape evaluates one point at a time. This makes the solver's calls for many points beforehand, as batches that can
/// run side by side, and the tape then finds them remembered.
/// </summary>
internal sealed class CallsAhead
{
    // In order of evaluation, so that a solver that feeds another has run before it.
    private readonly List<(ExternalCall Call, Tape Arguments, int[] Places)> steps = [];

    /// <param name="graph">The graph.</param>
    /// <param name="nodes">Those that a tape evaluates, ascending.</param>
    /// <param name="inputs">The nodes that its points give values for, ascending.</param>
    public CallsAhead(Graph graph, int[] nodes, int[] inputs)
    {
        HashSet<int> sources = [.. inputs];
        foreach (int node in nodes)
        {
            if (graph[node].Op == Op.Call && graph.Calls[graph[node].Index] is { Solvers: not null } call
                && !sources.Contains(node) && !steps.Exists(step => step.Call.Callee == call.Callee))
            {
                var arguments = new Tape(graph, call.Arguments, sources);
                steps.Add((call, arguments, Array.ConvertAll(arguments.Inputs, id => Array.BinarySearch(inputs, id))));
            }
        }
    }

    public void Make(IReadOnlyList<double[]> points)
    {
        foreach ((ExternalCall call, Tape arguments, int[] places) in steps)
        {
            call.InvokeAll([.. points.Select(point =>
            {
                arguments.Evaluate(Array.ConvertAll(places, place => point[place]));
                return Array.ConvertAll(call.Arguments, arguments.ValueOf);
            })]);
        }
    }
}
