using HpcReliability.Compilation;

namespace HpcReliability.Tests.Modeling;

/// <summary>Evaluates a model's graph operation by operation, with no back end in between.</summary>
internal static class ModelProbe
{
    public const string StandardX = "[variables]\nx = { dist = \"normal\", mean = 0, sd = 1 }\n";

    public static double G(this Model model, params double[] u) => model.ValuesAt(u)[model.Compiled.System];

    public static double[] X(this Model model, params double[] u) => Pick(model.ValuesAt(u), model.Compiled.Variables);

    public static double[] Modes(this Model model, params double[] u) => Pick(model.ValuesAt(u), model.Compiled.Modes);

    /// <summary>A model of one standard normal x, with the formula on line 4.</summary>
    public static Model OfFormula(string formula) => Model.Parse($"{StandardX}[limit_states]\ng = '''{formula}'''");

    public static IReadOnlyList<ModelError> ErrorsOf(string text) =>
        Assert.Throws<ModelException>(() => Model.Parse(text, "m.toml")).Errors;

    public static double[] ValuesAt(this CompiledModel model, double[] u)
    {
        Graph graph = model.Graph;
        double[] values = new double[graph.Count];
        for (int id = 0; id < values.Length; id++)
        {
            Operation step = graph[id];
            double[] operands = [.. Pick(values, graph.OperandsOf(id)), 0, 0, 0];
            values[id] = step.Op switch
            {
                Op.Input => id < u.Length ? u[id] : 0,
                Op.Constant => step.Value,
                Op.Lookup => graph.Tables[step.Index].At(operands[0]),

                // A table has no program here, so something that tells its inputs and outputs apart stands in.
                Op.Call when graph.Calls[step.Index] is { Callee.Function: null } table =>
                    operands.Select((x, i) => x * (i + 1)).Sum() + table.Output,
                Op.Call => graph.Calls[step.Index].Invoke(operands[..^3]),
                _ => Operation.Apply(step.Op, operands[0], operands[1], operands[2]),
            };
        }

        return values;
    }

    private static double[] Pick(double[] values, int[] nodes) => Array.ConvertAll(nodes, node => values[node]);

    private static double[] ValuesAt(this Model model, double[] u) => model.Compiled.ValuesAt(u);
}
