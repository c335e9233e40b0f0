using HpcReliability.Compilation;

namespace HpcReliability.Models;

/// <summary>Evaluates a model's formulas from the variables' values, without the maps that lead to them.</summary>
internal static class GivenVariables
{
    /// <summary>The values by node. Only those wanted are certain to be set; what calls a delegate is NaN.</summary>
    public static double[] Evaluate(CompiledModel model, double[] x, IEnumerable<int> wanted)
    {
        double[] values = new double[model.Graph.Count];
        bool[] isGiven = new bool[values.Length];
        for (int i = 0; i < x.Length; i++)
        {
            (values[model.Variables[i]], isGiven[model.Variables[i]]) = (x[i], true);
        }

        foreach (int id in model.Graph.Needed(wanted))
        {
            Operation step = model.Graph[id];
            values[id] = isGiven[id] ? values[id] : step.Op switch
            {
                Op.Constant => step.Value,
                Op.Input or Op.Lookup or Op.Call => double.NaN,
                _ => Operation.Apply(step.Op, Operand(step.A), Operand(step.B), Operand(step.C)),
            };
        }

        return values;

        double Operand(int id) => id < 0 ? 0 : values[id];
    }
}
