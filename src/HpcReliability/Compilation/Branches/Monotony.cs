namespace HpcReliability.Compilation.Branches;

/// <summary>Whether a formula rises or falls with one of its nodes.</summary>
internal static class Monotony
{
    private const int Rises = 1, Falls = 2, Either = Rises | Falls;

    /// <summary>1 if it never falls within the ranges, -1 if it never rises, and otherwise 0.</summary>
    /// <param name="graph">The graph.</param>
    /// <param name="formula">Ascending: every node through which the last one depends on the node.</param>
    /// <param name="node">One of them.</param>
    /// <param name="ranges">Give the signs of the factors.</param>
    public static int Of(Graph graph, List<int> formula, int node, NodeRanges ranges)
    {
        Dictionary<int, int> slopes = new() { [formula[^1]] = Rises };
        for (int i = formula.Count - 1; formula[i] > node; i--)
        {
            Operation step = graph[formula[i]];
            int slope = slopes.GetValueOrDefault(formula[i]);
            (int byA, int byB) = Signs(step, ranges);
            Pass(step.A, byA);
            Pass(step.B, byB);
            Pass(step.C, 1);

            void Pass(int operand, int sign) => slopes[operand] = slopes.GetValueOrDefault(operand)
                | (slope is 0 or Either || sign > 0 ? slope : sign < 0 ? Either ^ slope : Either);
        }

        return slopes.GetValueOrDefault(node) switch { Rises => 1, Falls => -1, _ => 0 };
    }

    private static (int ByA, int ByB) Signs(Operation step, NodeRanges ranges) => step.Op switch
    {
        Op.Add or Op.Min or Op.Max or Op.Either or Op.Both => (1, 1),
        Op.Sqrt or Op.Exp or Op.Log or Op.Asin or Op.Atan or Op.Sinh or Op.Tanh => (1, 0),
        Op.Subtract => (1, -1),
        Op.Negate or Op.Acos => (-1, 0),
        Op.Abs or Op.Cosh => (ranges.SignOf(step.A), 0),
        Op.Multiply => (ranges.SignOf(step.B), ranges.SignOf(step.A)),
        Op.Divide when ranges.SignOf(step.B) != 0 => (ranges.SignOf(step.B), -ranges.SignOf(step.A)),
        Op.Pow when ranges.SignOf(step.A) > 0 =>
            (ranges.SignOf(step.B), ranges[step.A].Low >= 1 ? 1 : ranges[step.A].High <= 1 ? -1 : 0),
        Op.If => (0, 1),
        _ => Primitive.Of(step.Op) switch
        {
            { IsEven: true, Slope: var slope } =>
                (slope * ranges.SignOf(step.A), step.B < 0 ? 0 : slope * ranges.SignOf(step.B)),
            { Slope: var slope } => (slope, slope),
            null => (0, 0),
        },
    };
}
