using System.Text;
using HpcReliability.Compilation;

namespace HpcReliability.Backends.Simd;

/// <summary>Consecutive operations that run as one loop, with their intermediate values in registers.</summary>
/// <param name="Nodes">In order of evaluation. Only the last may be a lookup, and a call stands alone.</param>
/// <param name="Operands">The nodes read from outside: constants, and values in rows.</param>
/// <param name="Results">The nodes that later groups read.</param>
/// <param name="Shape">Equal for all groups that can share one compiled loop.</param>
internal sealed record Group(int[] Nodes, int[] Operands, int[] Results, string Shape);

/// <summary>Orders a graph's operations and cuts them into groups. The cuts change the speed, never a result.</summary>
internal sealed class Fusion
{
    // Longer loops outgrow the window in which the processor overlaps one pass with the next.
    private const int InstructionsInGroup = 56;

    // Each row's address wants a register.
    private const int RowsInGroup = 10;

    private readonly Graph graph;
    private readonly List<int> order = [];
    private readonly int[] lastUse;

    public Fusion(Graph graph, int[] outputs)
    {
        this.graph = graph;
        lastUse = new int[graph.Count];
        OrderDepthFirst(outputs);
        for (int position = 0; position < order.Count; position++)
        {
            foreach (int operand in graph.OperandsOf(order[position]))
            {
                lastUse[operand] = position;
            }
        }

        foreach (int output in outputs)
        {
            lastUse[output] = int.MaxValue;
        }
    }

    /// <summary>The position, among the operations in order, of the last one that reads a node.</summary>
    public int LastUse(int node) => lastUse[node];

    /// <summary>
    /// The groups. Compiling a shape takes a millisecond or two, so only those that do the most work are compiled,
    /// and the others run one operation at a time.
    /// </summary>
    public List<Group> Groups(int mostShapes)
    {
        var groups = new List<Group>();
        var work = new Dictionary<string, int>();
        for (int start = 0; start < order.Count; start += groups[^1].Nodes.Length)
        {
            groups.Add(Describe(start, EndOfGroup(start)));
            work[groups[^1].Shape] = work.GetValueOrDefault(groups[^1].Shape) + groups[^1].Nodes.Length;
        }

        string[] shapes = [.. work.Keys];
        Array.Sort(shapes, (a, b) => work[b] - work[a]);
        var compiled = new HashSet<string>(shapes[..Math.Min(mostShapes, shapes.Length)]);
        var kept = new List<Group>();
        int position = 0;
        foreach (Group group in groups)
        {
            if (compiled.Contains(group.Shape))
            {
                kept.Add(group);
            }
            else
            {
                for (int i = position; i < position + group.Nodes.Length; i++)
                {
                    kept.Add(Describe(i, i + 1));
                }
            }

            position += group.Nodes.Length;
        }

        return kept;
    }

    private static int InstructionsOf(Op op) => op switch
    {
        Op.Exp or Op.Cosh => 20,
        Op.Log or Op.Sinh => 34,
        Op.Sin or Op.Cos or Op.Tan or Op.Tanh or Op.Asin or Op.Acos or Op.Atan or Op.Atan2 or Op.Pow or Op.Gamma => 50,
        Op.Either or Op.Both => 10,
        Op.Min or Op.Max or Op.Less or Op.LessOrEqual or Op.If => 4,
        _ => Primitive.Of(op)?.Cost ?? 1,
    };

    /// <summary>Depth first puts each value next to its use, so that few rows are alive at once.</summary>
    private void OrderDepthFirst(int[] outputs)
    {
        bool[] seen = new bool[graph.Count];
        var pending = new Stack<int>();
        for (int i = outputs.Length - 1; i >= 0; i--)
        {
            pending.Push(outputs[i]);
        }

        // The complement of a node stands for that node once its operands are done.
        while (pending.TryPop(out int node))
        {
            if (node < 0)
            {
                order.Add(~node);
            }
            else if (!seen[node] && graph[node].Op is not (Op.Input or Op.Constant))
            {
                seen[node] = true;
                pending.Push(~node);
                int[] operands = graph.OperandsOf(node);
                for (int i = operands.Length - 1; i >= 0; i--)
                {
                    pending.Push(operands[i]);
                }
            }
        }
    }

    private int EndOfGroup(int start)
    {
        var touched = new HashSet<int>();
        int instructions = 0, rows = 0;
        for (int end = start; end < order.Count; end++)
        {
            Op op = graph[order[end]].Op;
            instructions += InstructionsOf(op);
            foreach (int operand in graph.OperandsOf(order[end]))
            {
                rows += graph[operand].Op != Op.Constant && touched.Add(operand) ? 1 : 0;
            }

            rows += lastUse[order[end]] > end + InstructionsInGroup ? 1 : 0;
            touched.Add(order[end]);
            if (end > start && (op == Op.Call || instructions > InstructionsInGroup || rows > RowsInGroup))
            {
                return end;
            }

            if (op is Op.Call or Op.Lookup)
            {
                return end + 1;
            }
        }

        return order.Count;
    }

    /// <summary>
    /// A shape has a letter for each operation, then its operands (. in the group, # a constant, @ a row), then ! if
    /// it is stored.
    /// </summary>
    private Group Describe(int start, int end)
    {
        int[] nodes = [.. order.GetRange(start, end - start)];
        List<int> operands = [], results = [];
        var shape = new StringBuilder();
        foreach (int node in nodes)
        {
            shape.Append((char)('A' + (int)graph[node].Op));
            foreach (int operand in graph.OperandsOf(node))
            {
                int inside = Array.IndexOf(nodes, operand);
                if (inside >= 0)
                {
                    shape.Append('.').Append(inside);
                    continue;
                }

                if (!operands.Contains(operand))
                {
                    operands.Add(operand);
                }

                shape.Append(graph[operand].Op == Op.Constant ? '#' : '@').Append(operands.IndexOf(operand));
            }

            if (lastUse[node] >= end)
            {
                results.Add(node);
                shape.Append('!');
            }
        }

        return new Group(nodes, [.. operands], [.. results], shape.ToString());
    }
}
