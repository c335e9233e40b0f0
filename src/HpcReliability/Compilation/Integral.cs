namespace HpcReliability.Compilation;

/// <summary>
/// An integral that a graph holds as the sum of a fixed rule. Beside that sum the graph has the integrand once more, as
/// a function of a position from 0 to 1, which no output needs and by which the rule is checked.
/// </summary>
internal sealed record Integral
{
    private readonly Graph graph;
    private readonly int integrand;
    private readonly int[] varying;

    /// <param name="graph">The graph.</param>
    /// <param name="position">The constant that stands for the position.</param>
    /// <param name="integrand">The integrand there, times the distance between the ends.</param>
    public Integral(Graph graph, int position, int integrand)
    {
        (this.graph, Position, this.integrand) = (graph, position, integrand);
        HashSet<int> reached = [position];
        for (int node = position + 1; node <= integrand; node++)
        {
            if (Array.Exists(graph.OperandsOf(node), reached.Contains))
            {
                reached.Add(node);
            }
        }

        varying = [.. reached.Order().Skip(1)];
    }

    public int Position { get; }

    /// <summary>The node of the rule's sum.</summary>
    public int Node { get; init; }

    public int Points { get; init; }

    /// <summary>The name of the integration variable.</summary>
    public string Variable { get; init; } = "";

    /// <summary>In the model file; 0 if there is none.</summary>
    public int Line { get; init; }

    /// <summary>The operations for one value of the integrand.</summary>
    public int Length => varying.Length + 1;

    /// <summary>The integrand, given the values of all nodes at a point. It changes those that vary with it.</summary>
    public double At(double position, double[] values)
    {
        values[Position] = position;
        foreach (int node in varying)
        {
            values[node] = NodeValues.Of(graph, node, values);
        }

        return values[integrand];
    }
}
