using System.Globalization;
using HpcReliability.Compilation;
using HpcReliability.Compilation.Branches;
using HpcReliability.Text;

namespace HpcReliability.Analyses.Verifying;

/// <summary>Puts a branch in the words of its model, for a warning.</summary>
internal sealed class BranchName(CompiledModel model, Graph graph)
{
    private const int MostParts = 3, MostDepth = 4;

    public static string Of(Branch branch, CompiledModel model)
    {
        var name = new BranchName(model, branch.Graph);
        string modes = OfModes(Array.ConvertAll(branch.Modes, mode => model.Names.Modes[mode]));
        string where = branch.IsUndefined ? "g is undefined" : name.Joined(branch.Parts, " and ");
        return $"the branch{modes} where {where}";
    }

    /// <summary>A node of the model's own graph.</summary>
    public static string OfNode(int node, CompiledModel model) =>
        new BranchName(model, model.Graph).Formula(node, MostDepth, 0);

    /// <summary>Such as " of 'a' and 'b'"; nothing if there are no names.</summary>
    public static string OfModes(IReadOnlyList<string> names) =>
        names.Count == 0 ? "" : $" of {Spelling.Listed([.. names.Select(Spelling.Quote)])}";

    private string Joined(Region[] parts, string join) =>
        string.Join(join, parts.Take(MostParts).Select(Of)) + (parts.Length > MostParts ? join + "..." : "");

    private string Of(Region region) => region switch
    {
        Constraint part => $"{Formula(part.Node, MostDepth, 0)} {(part.Sign > 0 ? "<=" : ">=")} 0",
        OutOf count => (count.Least == count.Most ? $"{count.Least}" : $"{count.Least} to {count.Most}")
            + $" of {count.Parts.Length} conditions such as {Of(count.Parts[0])} hold",
        Union union => $"({Joined(union.Parts, " or ")})",
        _ => Joined(((Intersection)region).Parts, " and "),
    };

    // An operation is put in brackets if it binds less tightly than its place needs.
    private string Formula(int node, int depth, int needed)
    {
        Operation step = graph[node];
        if (Array.IndexOf(model.Variables, node) is >= 0 and var variable)
        {
            return model.Names.Variables[variable];
        }

        if (step.Op == Op.Constant || depth == 0 || step.A < 0)
        {
            return step.Op == Op.Constant
                ? step.Value.ToString("G6", CultureInfo.InvariantCulture).ToLowerInvariant()
                : "...";
        }

        (string? sign, int binding) = step.Op switch
        {
            Op.Less => ("<", 0),
            Op.LessOrEqual => ("<=", 0),
            Op.Add => ("+", 1),
            Op.Subtract or Op.Negate => ("-", 1),
            Op.Multiply => ("*", 2),
            Op.Divide => ("/", 2),
            _ => (null, 3),
        };
        IEnumerable<string> arguments = graph.OperandsOf(node).Select(id => Formula(id, depth - 1, 0));
        string function = Primitive.Of(step.Op)?.Name ?? step.Op.ToString().ToLowerInvariant();
        string text = sign is null ? $"{function}({string.Join(", ", arguments)})"
            : step.B < 0 ? $"-{Formula(step.A, depth, binding + 1)}"
            : $"{Formula(step.A, depth - 1, binding)} {sign} {Formula(step.B, depth - 1, binding + 1)}";
        return binding < needed ? $"({text})" : text;
    }
}
