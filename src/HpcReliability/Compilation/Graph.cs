namespace HpcReliability.Compilation;

/// <summary>
/// A straight-line computation on standard normal inputs, in order of evaluation: the one compiled form that
/// derivatives, vector code and device kernels are all made from. Equal operations are stored once.
/// </summary>
internal sealed class Graph
{
    public const int MaxOperations = 4_000_000;

    private readonly List<Operation> operations = [];
    private readonly List<PolynomialTable> tables = [];
    private readonly List<ExternalCall> calls = [];
    private readonly Dictionary<Operation, int> known = [];

    /// <summary>Starts a graph whose first nodes are the inputs, so that node i is u[i].</summary>
    public Graph(int dimension)
    {
        Dimension = dimension;
        for (int i = 0; i < dimension; i++)
        {
            operations.Add(new Operation(Op.Input, Index: i));
        }
    }

    /// <summary>Rebuilds a graph from the operations that follow its inputs, with the same node numbers.</summary>
    public Graph(int dimension, Operation[] operations, PolynomialTable[] tables) : this(dimension)
    {
        this.operations.AddRange(operations);
        this.tables.AddRange(tables);
    }

    /// <summary>Compares graphs by what they compute, node for node.</summary>
    public static IEqualityComparer<Graph> SameOperations { get; } = EqualityComparer<Graph>.Create(
        (a, b) => a!.Count == b!.Count && a.calls.Count == 0 && a.Extends(b),
        graph => graph.operations.Aggregate(0, HashCode.Combine));

    public int Dimension { get; }

    public int Count => operations.Count;

    public IReadOnlyList<PolynomialTable> Tables => tables;

    public IReadOnlyList<ExternalCall> Calls => calls;

    public Operation this[int id] => operations[id];

    public Node NodeAt(int id) => new(this, id);

    /// <summary>
    /// A graph with the same node numbers, to add to. A model's own graph is shared and never changes.
    /// </summary>
    public Graph Copy()
    {
        var copy = new Graph(Dimension);
        copy.operations.AddRange(operations.Skip(Dimension));
        copy.tables.AddRange(tables);
        copy.calls.AddRange(calls);
        return copy;
    }

    /// <summary>A copy in which every call is NaN, for outputs that need none.</summary>
    public Graph WithoutCalls() => new(
        Dimension,
        [.. operations.Skip(Dimension).Select(each => each.Op == Op.Call ? new(Op.Constant, Value: double.NaN) : each)],
        [.. tables]);

    /// <summary>Whether all nodes of another graph are here too, with the same numbers, as in a copy.</summary>
    public bool Extends(Graph other) => other == this || (
        operations.Take(other.Count).SequenceEqual(other.operations)
        && tables.Take(other.tables.Count).SequenceEqual(other.tables)
        && calls.Take(other.calls.Count).SequenceEqual(other.calls));

    /// <summary>The number of a node, which stores it first if it is a constant.</summary>
    public int IdOf(Node node)
    {
        if (!node.IsConstant)
        {
            return node.Graph == this ? node.Id : throw new ArgumentException("The value belongs to another model.");
        }

        // Index tells 0 from -0, which compare equal.
        var constant = new Operation(Op.Constant, Index: double.IsNegative(node.Value) ? 1 : 0, Value: node.Value);
        return node.IsTunable ? Append(constant) : Add(constant).Id;
    }

    public Node Add(Operation operation)
    {
        if (!known.TryGetValue(operation, out int id))
        {
            known[operation] = id = Append(operation);
        }

        return NodeAt(id);
    }

    public Node Lookup(PolynomialTable table, Node position)
    {
        if (!tables.Contains(table))
        {
            tables.Add(table);
        }

        return Add(new Operation(Op.Lookup, IdOf(position), Index: tables.IndexOf(table)));
    }

    public Node Call(Callee callee, int output, IEnumerable<Node> arguments) =>
        Call(new ExternalCall(callee, output, [.. arguments.Select(IdOf)]));

    /// <summary>Sends all calls through the solvers of an analysis. Only for a graph that is not yet shared.</summary>
    public void Connect(ISolvers? solvers)
    {
        for (int i = 0; i < calls.Count; i++)
        {
            calls[i] = calls[i] with { Solvers = solvers };
        }
    }

    public int[] OperandsOf(int id) => operations[id] switch
    {
        { Op: Op.Call } call => calls[call.Index].Arguments,
        { A: < 0 } => [],
        { B: < 0 } unary => [unary.A],
        { C: < 0 } binary => [binary.A, binary.B],
        var ternary => [ternary.A, ternary.B, ternary.C],
    };

    /// <summary>The nodes that the outputs depend on, themselves included, in order of evaluation.</summary>
    public int[] Needed(params IEnumerable<int> outputs)
    {
        var seen = new HashSet<int>(outputs);
        var pending = new Stack<int>(seen);
        while (pending.TryPop(out int id))
        {
            foreach (int operand in OperandsOf(id))
            {
                if (seen.Add(operand))
                {
                    pending.Push(operand);
                }
            }
        }

        int[] needed = [.. seen];
        Array.Sort(needed);
        return needed;
    }

    /// <summary>
    /// What one node needs, as a graph of its own whose inputs are only those that it uses, in the same order.
    /// </summary>
    /// <returns>The graph, the coordinate here of each of its inputs, and the new number of each node.</returns>
    public (Graph Graph, int[] Inputs, Dictionary<int, int> Ids) Extract(int output)
    {
        int[] needed = Needed(output), inputs = Array.FindAll(needed, id => id < Dimension);
        var part = new Graph(inputs.Length);
        Dictionary<int, int> ids = new(needed.Length + 1) { [-1] = -1 };
        foreach (int id in needed)
        {
            Operation old = operations[id];
            ids[id] = old.Op switch
            {
                Op.Input => ids.Count - 1,
                Op.Lookup => part.Lookup(tables[old.Index], part.NodeAt(ids[old.A])).Id,
                Op.Call => part.Call(calls[old.Index].With(Array.ConvertAll(OperandsOf(id), node => ids[node]))).Id,
                _ => part.Append(old with { A = ids[old.A], B = ids[old.B], C = ids[old.C] }),
            };
        }

        return (part, inputs, ids);
    }

    private Node Call(ExternalCall call)
    {
        calls.Add(call);
        return Add(new Operation(Op.Call, Index: calls.Count - 1));
    }

    private int Append(Operation operation)
    {
        if (operations.Count >= MaxOperations)
        {
            throw new GraphTooLargeException();
        }

        operations.Add(operation);
        return operations.Count - 1;
    }
}
