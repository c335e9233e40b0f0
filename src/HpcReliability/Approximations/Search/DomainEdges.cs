using HpcReliability.Compilation;
using HpcReliability.Compilation.Branches;
using HpcReliability.Jobs;

namespace HpcReliability.Approximations.Search;

/// <summary>
/// Where a formula has a pole, or becomes undefined if that means failure. The surface can run along such an edge
/// without g ever passing through zero.
/// </summary>
internal static class DomainEdges
{
    private const int MaxEdges = 16;

    /// <summary>The nearest point of each edge that a search from the origin reaches.</summary>
    public static List<Candidate> Nearest(
        Budget budget, CompiledModel model, ModelEvaluator evaluator, RegionBuilder builder, double reach)
    {
        List<int> operands = [];
        foreach (int node in model.IsBlackBox || budget.MustStop ? [] : builder.Formulas.FormulaOf(model.System))
        {
            Operation operation = model.Graph[node];
            int operand = operation.Op switch
            {
                Op.Divide => operation.B,
                Op.Sqrt or Op.Log or Op.Pow when model.Undefined == UndefinedSamples.Fails => operation.A,
                _ => -1,
            };
            if (operand >= 0 && model.Graph[operand].Op != Op.Constant && !operands.Contains(operand))
            {
                operands.Add(operand);
            }

            if (operands.Count == MaxEdges)
            {
                break;
            }
        }

        List<Candidate> points = [];
        foreach (int operand in operands)
        {
            int side = evaluator.Value(operand, new double[model.Dimension]) < 0 ? -1 : 1;
            bool Uses(int node) => model.Graph.OperandsOf(node).Contains(operand);
            int mode = Array.FindIndex(model.Modes, g => Array.Exists(builder.Formulas.FormulaOf(g), Uses));
            var search =
                new MultiStart(budget, model.Graph, [new Constraint(operand, side, IsJump: true, mode)], reach);
            points.AddRange(search.FromOrigin());
        }

        return points;
    }
}
