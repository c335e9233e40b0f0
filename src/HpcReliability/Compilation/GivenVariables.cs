namespace HpcReliability.Compilation;

/// <summary>Evaluates a model's formulas from the variables' values, without the maps that lead to them.</summary>
internal sealed class GivenVariables(CompiledModel model, IEnumerable<int> wanted)
{
    private readonly int[] needed = model.Graph.Needed(wanted);

    /// <summary>Changes the result of an operation on the operands a and b.</summary>
    public delegate double Adjustment(Op op, double a, double b, double result);

    /// <summary>The values by node. Only those wanted are certain to be set; what calls a delegate is NaN.</summary>
    public double[] Evaluate(double[] x, Adjustment? adjust = null)
    {
        double[] values = new double[model.Graph.Count];
        bool[] isGiven = new bool[values.Length];
        for (int i = 0; i < x.Length; i++)
        {
            (values[model.Variables[i]], isGiven[model.Variables[i]]) = (x[i], true);
        }

        foreach (int id in needed)
        {
            Operation step = model.Graph[id];
            values[id] = isGiven[id] ? values[id] : step.Op switch
            {
                Op.Constant => step.Value,
                Op.Input or Op.Lookup or Op.Call => double.NaN,
                _ => Apply(step.Op, Operand(step.A), Operand(step.B), Operand(step.C)),
            };
        }

        return values;

        double Operand(int id) => id < 0 ? 0 : values[id];

        double Apply(Op op, double a, double b, double c)
        {
            double result = Operation.Apply(op, a, b, c);
            return adjust is null ? result : adjust(op, a, b, result);
        }
    }
}
