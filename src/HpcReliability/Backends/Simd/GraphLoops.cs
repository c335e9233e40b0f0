using System.Runtime.CompilerServices;
using HpcReliability.Compilation;
using HpcReliability.Kernels;

namespace HpcReliability.Backends.Simd;

/// <summary>Adds the loops that evaluate a graph to a program.</summary>
internal sealed unsafe class GraphLoops
{
    // A row of a table fills one cache line.
    private const int RowBytesShift = 6;

    private readonly BlockProgram program;
    private readonly Graph graph;
    private readonly InputRows inputs;
    private readonly Dictionary<int, int> rows = [];
    private readonly Dictionary<PolynomialTable, long> addresses = [];

    private GraphLoops(BlockProgram program, Graph graph, InputRows inputs) =>
        (this.program, this.graph, this.inputs) = (program, graph, inputs);

    /// <summary>Returns the row of each output.</summary>
    public static int[] Add(BlockProgram program, Graph graph, int[] outputs, InputRows inputs, int mostShapes)
    {
        var loops = new GraphLoops(program, graph, inputs);
        var fusion = new Fusion(graph, outputs);
        int position = 0;
        foreach (Group group in fusion.Groups(mostShapes))
        {
            loops.AddGroup(group);
            position += group.Nodes.Length;
            foreach (int operand in group.Operands)
            {
                bool isOurs = inputs.MayReuse || graph[operand].Op != Op.Input;
                if (isOurs && fusion.LastUse(operand) < position && loops.rows.Remove(operand, out int row))
                {
                    program.Release(row);
                }
            }
        }

        return Array.ConvertAll(outputs, loops.RowOf);
    }

    private static Loop Calling(ExternalCall call) => (work, arguments, count) =>
    {
        var points = new double[count][];
        for (int sample = 0; sample < count; sample++)
        {
            double[] values = points[sample] = new double[call.Arguments.Length];
            for (int i = 0; i < values.Length; i++)
            {
                values[i] = ((double*)(work + arguments[i + 1]))[sample];
            }
        }

        call.InvokeAll(points).CopyTo(new Span<double>((double*)(work + arguments[0]), points.Length));
    };

    private int RowOf(int node)
    {
        if (rows.TryGetValue(node, out int row))
        {
            return row;
        }

        Operation operation = graph[node];
        rows[node] = row = operation.Op == Op.Input ? inputs.RowOf(operation.Index) : program.TakeRow();
        if (operation.Op == Op.Constant)
        {
            Loop fill = program.Set.Loop("fill", () => [Recorded.Argument(0).Store(1)]);
            program.Add(fill, Argument.Number(operation.Value), Argument.Row(row));
        }

        return row;
    }

    private void AddGroup(Group group)
    {
        int last = group.Nodes[^1];
        if (graph[last].Op == Op.Call)
        {
            ExternalCall call = graph.Calls[graph[last].Index];
            Argument[] places = Array.ConvertAll(call.Arguments, node => Argument.Row(RowOf(node)));
            program.Add(Calling(call), [Argument.Row(RowOf(last)), .. places]);
            return;
        }

        var arguments = new List<Argument>();
        foreach (int node in (int[])[.. group.Operands, .. group.Results])
        {
            bool isConstant = graph[node].Op == Op.Constant;
            arguments.Add(isConstant ? Argument.Number(graph[node].Value) : Argument.Row(RowOf(node)));
        }

        Loop loop = program.Set.Loop(group.Shape, () => Record(group));
        if (graph[last].Op == Op.Lookup)
        {
            AddLookup(loop, arguments, graph.Tables[graph[last].Index]);
        }
        else
        {
            program.Add(loop, [.. arguments]);
        }
    }

    /// <summary>The group's loop leaves each sample's offset in its last row, and the table's replaces it.</summary>
    private void AddLookup(Loop locate, List<Argument> arguments, PolynomialTable table)
    {
        int rowNumbers = program.TakeRow();
        var lowest = Argument.Number(table.FirstRow - TableRows.Reach);
        var highest = Argument.Number(table.LastRow + TableRows.Reach);
        var address = Argument.Bits(AddressOfRowZero(table));
        program.Add(locate, [.. arguments, Argument.Row(rowNumbers), lowest, highest]);
        program.Add(TableLoops.For(program.Set), Argument.Row(rowNumbers), arguments[^1], address);
        program.Release(rowNumbers);
    }

    /// <summary>
    /// Arguments: the operands, the results, and for a lookup the row numbers and the table's two ends.
    /// </summary>
    private Instruction[] Record(Group group)
    {
        var values = new Dictionary<int, Recorded> { [-1] = default };
        int next = 0, afterResults = group.Operands.Length + group.Results.Length;
        foreach (int operand in group.Operands)
        {
            values[operand] = graph[operand].Op == Op.Constant ? Recorded.Argument(next++) : Recorded.Load(next++);
        }

        var stores = new List<Instruction>();
        foreach (int node in group.Nodes)
        {
            Operation operation = graph[node];
            if (operation.Op == Op.Lookup)
            {
                Recorded lowest = Recorded.Argument(afterResults + 1), highest = Recorded.Argument(afterResults + 2);
                (Recorded row, values[node]) = TableRows.Locate(values[operation.A], lowest, highest);
                stores.Add((row << RowBytesShift).Store(afterResults));
            }
            else
            {
                Recorded a = values[operation.A], b = values[operation.B], c = values[operation.C];
                values[node] = Primitive.Of(operation.Op)?.OnLanes(a, b) ?? LaneFunctions.Apply(operation.Op, a, b, c);
            }

            if (Array.IndexOf(group.Results, node) >= 0)
            {
                stores.Add(values[node].Store(next++));
            }
        }

        return [.. stores];
    }

    private long AddressOfRowZero(PolynomialTable table)
    {
        if (!addresses.TryGetValue(table, out long address))
        {
            double[] pinned = GC.AllocateArray<double>(table.Coefficients.Length + PolynomialTable.Terms, pinned: true);
            long unaligned = (long)Unsafe.AsPointer(ref pinned[0]);
            long skipped = -unaligned & (BlockProgram.CacheLine - 1);
            table.Coefficients.CopyTo(pinned.AsSpan((int)skipped / sizeof(double)));
            program.Tables.Add(pinned);
            addresses[table] = address = unaligned + skipped - ((long)table.FirstRow << RowBytesShift);
        }

        return address;
    }
}
