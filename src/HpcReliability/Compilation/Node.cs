namespace HpcReliability.Compilation;

/// <summary>
/// A number that records what is computed with it in a <see cref="Graph"/>. Formulas, marginal maps and
/// limit states written in C# all become operations this way. Arithmetic on constants is done at once.
/// </summary>
internal readonly partial struct Node
{
    internal Node(Graph graph, int id) => (Graph, Id) = (graph, id);

    private Node(double value, bool isTunable) => (Value, IsTunable) = (value, isTunable);

    /// <summary>The graph that holds this node; null for a constant, which joins one when it is first used.</summary>
    public Graph? Graph { get; }

    public int Id { get; }

    public bool IsConstant => Graph is null;

    /// <summary>The value of a constant.</summary>
    public double Value { get; }

    public bool IsTunable { get; }

    /// <summary>
    /// A constant that a user may change, such as a parameter or a mean. Its value never shapes the graph, so the
    /// code compiled for one value serves every other.
    /// </summary>
    public static Node Tunable(double value) => new(value, isTunable: true);

    /// <inheritdoc cref="PolynomialTable.At"/>
    public static Node Lookup(PolynomialTable table, Node position) =>
        position.Graph?.Lookup(table, position) ?? Tunable(table.At(position.Value));

    private static Node Apply(Op op, Node a, Node? b = null, Node? c = null)
    {
        if ((a.Graph ?? b?.Graph ?? c?.Graph) is not { } graph)
        {
            double value = Operation.Apply(op, a.Value, b?.Value ?? 0, c?.Value ?? 0);
            return new Node(value, a.IsTunable || b?.IsTunable == true || c?.IsTunable == true);
        }

        return graph.Add(new Operation(op, graph.IdOf(a), OperandOf(b), OperandOf(c)));

        int OperandOf(Node? operand) => operand is { } node ? graph.IdOf(node) : -1;
    }
}
