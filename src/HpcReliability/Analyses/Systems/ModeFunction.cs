using System.Globalization;
using System.Text;
using HpcReliability.Compilation;

namespace HpcReliability.Analyses.Systems;

/// <summary>One limit state, as a function of only those coordinates u that it depends on.</summary>
internal sealed class ModeFunction
{
    private ModeFunction(string name, CompiledModel model, int node, ILookup<int, int> variablesAt)
    {
        int[] needed = model.Graph.Needed(node);
        (Name, Node, Tape) = (name, node, new Tape(model.Graph, [node]));
        Variables = [.. needed.SelectMany(id => variablesAt[id]).Order()];

        var shape = new StringBuilder();
        foreach (int id in needed)
        {
            Operation step = model.Graph[id];
            int index = step.Op == Op.Input ? 0 : step.Index;
            shape.Append(CultureInfo.InvariantCulture, $"{(int)step.Op} {index} {step.Value} ");
            shape.Append(CultureInfo.InvariantCulture, $"{SlotOf(step.A)} {SlotOf(step.B)} {SlotOf(step.C)};");
        }

        Shape = shape.ToString();

        int SlotOf(int id) => Math.Max(-1, Array.BinarySearch(needed, id));
    }

    public string Name { get; }

    public int Node { get; }

    public Tape Tape { get; }

    /// <summary>The positions of the variables that its formula uses.</summary>
    public int[] Variables { get; }

    /// <summary>Equal for modes that are the same function of their own inputs, which need solving only once.</summary>
    public string Shape { get; }

    /// <summary>The limit states at some places in a model.</summary>
    public static ModeFunction[] Of(Model model, int[] modes)
    {
        CompiledModel compiled = model.Compiled;
        ILookup<int, int> variablesAt = Enumerable.Range(0, compiled.Dimension).ToLookup(i => compiled.Variables[i]);
        return Array.ConvertAll(
            modes, i => new ModeFunction(model.LimitStateNames[i], compiled, compiled.Modes[i], variablesAt));
    }
}
