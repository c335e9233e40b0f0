using HpcReliability.Backends.Devices.Code;
using HpcReliability.Compilation;
using HpcReliability.Kernels;

namespace HpcReliability.Backends.Devices;

/// <summary>
/// The part of a graph that some outputs need, split into its structure and its numbers. Two models that differ only
/// in parameters, distribution keys or tables have the same <see cref="Code"/>, and so share a kernel.
/// </summary>
internal sealed class DeviceProgram
{
    public const int Fields = 5;

    /// <summary>The instruction that copies its operand to an output's row.</summary>
    public const Op Copy = Op.Input;

    // In units of one addition: roughly what a function takes to run, and what a lookup takes to compile.
    private const int CostOfFunction = 40, SizeOfLookup = 12;

    private readonly List<int> code = [];
    private readonly List<double> numbers = [0];
    private readonly Dictionary<int, int> tables = [];
    private readonly Stack<int> freeRows = new();

    public DeviceProgram(Graph graph, int[] outputs)
    {
        (Dimension, Outputs) = (graph.Dimension, outputs.Length);
        Rows = FirstTemporary;
        int[] needed = DepthFirst(graph, outputs), places = new int[graph.Count], lastUse = new int[graph.Count];
        foreach (int node in needed)
        {
            lastUse[node] = node;
            Array.ForEach(graph.OperandsOf(node), operand => lastUse[operand] = node);
        }

        ILookup<int, int> outputsAt = Enumerable.Range(0, Outputs).ToLookup(output => outputs[output]);
        foreach (int node in needed)
        {
            places[node] = Place(graph, graph[node], places);
            foreach (int output in outputsAt[node])
            {
                code.AddRange([(int)Copy, Workspace.FirstOutputRow(Dimension) + output, places[node], ~0, ~0]);
            }

            foreach (int value in graph.OperandsOf(node).Append(node).Distinct())
            {
                if (lastUse[value] == node && places[value] >= FirstTemporary)
                {
                    freeRows.Push(places[value]);
                }
            }
        }

        AppendTables(graph);
        (Code, Numbers) = ([.. code], [.. numbers]);
        Size += Outputs;
    }

    public int Dimension { get; }

    public int Outputs { get; }

    /// <summary>
    /// For each instruction its <see cref="Op"/>, the row of its result, and three operands. An operand is a row of
    /// the <see cref="Workspace"/>, or the complement of an index into <see cref="Numbers"/>.
    /// </summary>
    public int[] Code { get; }

    /// <summary>Constants and tables. The first is the value of an operand that an instruction does not have.</summary>
    public double[] Numbers { get; }

    /// <summary>The rows from here on hold intermediate values, which a compiled program keeps in registers.</summary>
    public int FirstTemporary => Workspace.FirstSumRow(Dimension, Outputs) + Workspace.SumCount(Outputs);

    public int Rows { get; private set; }

    /// <summary>Roughly the instructions that one evaluation runs.</summary>
    public long Cost { get; private set; }

    /// <summary>Roughly the instructions that a compiler would see.</summary>
    public int Size { get; private set; }

    /// <summary>
    /// The needed nodes, each as late as may be and its deepest operand first, so that few values wait in registers.
    /// The graph's own order maps all variables before it uses any.
    /// </summary>
    private static int[] DepthFirst(Graph graph, int[] outputs)
    {
        int[] depths = new int[graph.Count];
        foreach (int node in graph.Needed(outputs))
        {
            depths[node] = 1 + graph.OperandsOf(node).Select(operand => depths[operand]).DefaultIfEmpty().Max();
        }

        List<int> order = [];
        bool[] isOpened = new bool[graph.Count];
        var pending = new Stack<int>(Enumerable.Reverse(outputs));
        while (pending.TryPop(out int node))
        {
            if (node < 0)
            {
                order.Add(~node);
            }
            else if (!isOpened[node])
            {
                isOpened[node] = true;
                pending.Push(~node);
                foreach (int operand in Enumerable.Reverse(graph.OperandsOf(node)).OrderBy(each => depths[each]))
                {
                    pending.Push(operand);
                }
            }
        }

        return [.. order];
    }

    private int Place(Graph graph, Operation operation, int[] places)
    {
        if (operation.Op == Op.Input)
        {
            return operation.Index;
        }

        if (operation.Op == Op.Constant)
        {
            numbers.Add(operation.Value);
            return ~(numbers.Count - 1);
        }

        int row = freeRows.TryPop(out int free) ? free : Rows++;
        int second = operation.Op == Op.Lookup ? ~TableAt(graph, operation.Index) : PlaceOf(operation.B);
        code.AddRange([(int)operation.Op, row, PlaceOf(operation.A), second, PlaceOf(operation.C)]);
        Cost += operation.Op is (>= Op.Exp and <= Op.Lookup) or Op.Pow or Op.Atan2 or >= Primitive.First
            ? CostOfFunction
            : 1;
        Size += operation.Op == Op.Lookup ? SizeOfLookup : 1;
        return row;

        int PlaceOf(int operand) => operand < 0 ? ~0 : places[operand];
    }

    /// <summary>Reserves a table's description. The rows come last, so that their number moves no operand.</summary>
    private int TableAt(Graph graph, int index)
    {
        if (!tables.TryGetValue(index, out int place))
        {
            PolynomialTable table = graph.Tables[index];
            tables[index] = place = numbers.Count;
            numbers.AddRange([table.FirstRow - TableRows.Reach, table.LastRow + TableRows.Reach, 0]);
        }

        return place;
    }

    private void AppendTables(Graph graph)
    {
        foreach ((int index, int place) in tables)
        {
            PolynomialTable table = graph.Tables[index];
            numbers[place + 2] = numbers.Count - table.FirstRow * PolynomialTable.Terms;
            numbers.AddRange(table.Coefficients);
        }
    }
}
