namespace HpcReliability.Compilation.Branches;

/// <summary>The bounds of every node of a growing graph, with each coordinate within a distance of 0.</summary>
internal sealed class NodeRanges(Rewriter formulas, double halfWidth)
{
    private readonly List<Bounds> known = [];

    // Where these are another's bounds with a few changed, that other.
    private NodeRanges? original;

    /// <summary>Narrower bounds for nodes that have not been asked for yet.</summary>
    public Dictionary<int, Bounds> Given { get; } = [];

    public Bounds this[int node]
    {
        get
        {
            if (original is not null)
            {
                return Given.TryGetValue(node, out Bounds changed) ? changed : original[node];
            }

            while (known.Count <= node)
            {
                known.Add(Given.TryGetValue(known.Count, out Bounds given) ? given : Of(known.Count, id => known[id]));
            }

            return known[node];
        }
    }

    /// <summary>1 or -1 if a node is never on the other side of 0, and otherwise 0.</summary>
    public int SignOf(int node) => this[node].Low >= 0 ? 1 : this[node].High <= 0 ? -1 : 0;

    /// <summary>The bounds of some ascending nodes, if one of them had other bounds.</summary>
    public NodeRanges With(List<int> nodes, int changed, Bounds bounds)
    {
        var found = new NodeRanges(formulas, halfWidth) { original = this, Given = { [changed] = bounds } };
        foreach (int node in nodes.FindAll(node => node > changed))
        {
            found.Given[node] = Of(node, id => found[id]);
        }

        return found;
    }

    private Bounds Of(int node, Func<int, Bounds> operand) => formulas.Graph[node] switch
    {
        { Op: Op.Input } => new(-halfWidth, halfWidth),
        { Op: Op.Constant } constant => Bounds.Of(constant.Value),
        { Op: Op.Call } => Bounds.Unknown,
        { Op: Op.Lookup } step => Bounds.Of(formulas.Graph.Tables[step.Index], operand(step.A)),
        var step => Bounds.Of(
            step, operand(step.A), step.B < 0 ? default : operand(step.B), step.C < 0 ? default : operand(step.C)),
    };
}
