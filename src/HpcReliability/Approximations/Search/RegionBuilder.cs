using HpcReliability.Compilation;

namespace HpcReliability.Approximations.Search;

/// <summary>
/// Rewrites "g is at most zero" as unions and intersections of smoother constraints, by taking systems, min, max, abs
/// and if apart. New nodes go into a private copy of the graph, which keeps the numbers of the old ones.
/// </summary>
internal sealed class RegionBuilder
{
    // Formulas that nest more deeply are searched as they stand. Every level can double the number of constraints.
    private const int MaxDepth = 8, MaxRewrites = 20_000;

    // Beyond a few levels, the constraints of one long formula may hold about this many operations together.
    private const int FreeDepth = 3, MaxOperations = 30_000;

    // Each condition that is split in advance doubles the searches.
    private const int MaxConditions = 2;

    private readonly CompiledModel model;
    private readonly HashSet<int> variables;

    // For each node: how many switches it reaches through sums and constant factors alone, counted up to two.
    private readonly List<byte> switchesInSum = [];
    private int rewrites;

    public RegionBuilder(CompiledModel model)
    {
        this.model = model;
        variables = [.. model.Variables];
        Graph = model.Graph;
    }

    public Graph Graph { get; private set; }

    /// <summary>The region where sign * node is at most zero.</summary>
    public Region Build(int node, int sign) => Build(node, sign, 0);

    /// <summary>
    /// The nodes of a formula, down to the variables: the marginal maps behind those count as smooth.
    /// </summary>
    public int[] FormulaOf(int node) =>
        Array.FindAll(Tape.NeededAbove(Graph, [node], variables), id => !variables.Contains(id));

    /// <summary>Whether a node chooses between two formulas, depending on the point.</summary>
    public bool IsSwitch(int node) => !variables.Contains(node) && Graph[node] switch
    {
        { Op: Op.Min or Op.Max or Op.Abs or Op.Either or Op.Both } => true,
        { Op: Op.If } choice => Graph[choice.A].Op is Op.Less or Op.LessOrEqual,
        _ => false,
    };

    /// <summary>The two nodes that a switch compares; for abs, its operand and -1.</summary>
    public (int Left, int Right) Compared(int node)
    {
        Operation operation = Graph[node].Op == Op.If ? Graph[Graph[node].A] : Graph[node];
        return (operation.A, operation.B);
    }

    /// <summary>The same region as two pieces, one on each side of a switch anywhere inside the constraint.</summary>
    public Region Split(Constraint constraint, int node) => Split(constraint, node, 0);

    private Region Build(int node, int sign, int depth)
    {
        var whole = new Constraint(node, sign);
        if (Graph[node].Op is Op.Either or Op.Both)
        {
            return Join(Graph[node].Op == Op.Either == sign > 0, OperandsOfChain(node), id => Build(id, sign, depth));
        }

        if (depth >= MaxDepth || rewrites >= MaxRewrites
            || (depth >= FreeDepth && FormulaOf(node).Length > MaxOperations >> (depth + 1)))
        {
            return whole;
        }

        if (SwitchesInSum(node) == 1)
        {
            return Lift(whole, depth + 1);
        }

        // A jump can hide a failure region from every gradient, so it is not left until a search runs into it.
        int[] conditions = model.IsBlackBox
            ? []
            : Array.FindAll(FormulaOf(node), id => Graph[id].Op == Op.If && IsSwitch(id));
        return conditions.Length is > 0 and <= MaxConditions ? Split(whole, conditions[^1], depth + 1) : whole;
    }

    // g is monotone in a switch that it reaches through sums alone: R - max(A, B) fails if R - A or R - B does.
    private Region Lift(Constraint whole, int depth)
    {
        List<int> path = [];
        int node = whole.Node, slope = whole.Sign;
        while (!IsSwitch(node))
        {
            Operation step = Graph[node];
            bool viaA = SwitchesInSum(step.A) == 1;
            bool turns = step.Op == Op.Negate || (step.Op == Op.Subtract && !viaA)
                || (step.Op is Op.Multiply or Op.Divide && Graph[viaA ? step.B : step.A].Value < 0);
            path.Add(node);
            (node, slope) = (viaA ? step.A : step.B, turns ? -slope : slope);
        }

        if (Graph[node].Op == Op.If)
        {
            return Pieces(node, Branch);
        }

        int[] branches = Graph[node].Op == Op.Abs ? [Graph[node].A, Negated(Graph[node].A)] : OperandsOfChain(node);
        return Join(Graph[node].Op is Op.Min or Op.Either == slope > 0, branches, Branch);

        Region Branch(int branch)
        {
            rewrites += path.Count > 0 ? 1 : 0;
            for (int i = path.Count - 1; i >= 0; i--)
            {
                Operation step = Graph[path[i]];
                branch = Add(SwitchesInSum(step.A) == 1 ? step with { A = branch } : step with { B = branch });
            }

            return Build(branch, whole.Sign, depth);
        }
    }

    private Union Split(Constraint constraint, int node, int depth) =>
        Pieces(node, branch => constraint.IsJump
            ? constraint with { Node = Substitute(constraint.Node, node, branch) }
            : Build(Substitute(constraint.Node, node, branch), constraint.Sign, depth));

    private Union Pieces(int node, Func<int, Region> regionOfBranch)
    {
        Operation choice = Graph[node];
        (int left, int right) = Compared(node);
        int difference = right < 0 ? left : Add(new Operation(Op.Subtract, left, right));
        (int below, int above) = choice.Op switch
        {
            Op.If => (choice.B, choice.C),
            Op.Abs => (Negated(left), left),
            Op.Min or Op.Either => (left, right),
            _ => (right, left),
        };
        return new Union(
        [
            new Intersection([new Constraint(difference, 1, IsJump: true), regionOfBranch(below)]),
            new Intersection([new Constraint(difference, -1, IsJump: true), regionOfBranch(above)]),
        ]);
    }

    private static Region Join(bool isUnion, int[] nodes, Func<int, Region> regionOf)
    {
        var parts = new Region[nodes.Length];
        for (int i = 0; i < parts.Length; i++)
        {
            parts[i] = regionOf(nodes[i]);
        }

        return isUnion ? new Union(parts) : new Intersection(parts);
    }

    // The distinct operands of min(min(a, b), c) and its like, from left to right, without recursion.
    private int[] OperandsOfChain(int root)
    {
        List<int> operands = [], pending = [root];
        HashSet<int> seen = [];
        while (pending.Count > 0)
        {
            int node = pending[^1];
            pending.RemoveAt(pending.Count - 1);
            if (!seen.Add(node))
            {
                continue;
            }

            if (Graph[node].Op == Graph[root].Op && !variables.Contains(node))
            {
                pending.AddRange([Graph[node].B, Graph[node].A]);
            }
            else
            {
                operands.Add(node);
            }
        }

        return [.. operands];
    }

    private int SwitchesInSum(int node)
    {
        for (int id = switchesInSum.Count; id <= node; id++)
        {
            Operation step = Graph[id];
            int count = IsSwitch(id) ? 1 : variables.Contains(id) ? 0 : step.Op switch
            {
                Op.Add or Op.Subtract => switchesInSum[step.A] + switchesInSum[step.B],
                Op.Negate => switchesInSum[step.A],
                Op.Multiply or Op.Divide when Graph[step.B].Op == Op.Constant => switchesInSum[step.A],
                Op.Multiply when Graph[step.A].Op == Op.Constant => switchesInSum[step.B],
                _ => 0,
            };
            switchesInSum.Add((byte)Math.Min(count, 2));
        }

        return switchesInSum[node];
    }

    private int Substitute(int root, int node, int replacement)
    {
        rewrites++;
        var replaced = new Dictionary<int, int> { [node] = replacement };
        foreach (int id in FormulaOf(root))
        {
            Operation old = Graph[id];
            Operation changed = old with { A = Now(old.A), B = Now(old.B), C = Now(old.C) };
            if (changed.A != old.A || changed.B != old.B || changed.C != old.C)
            {
                replaced[id] = Add(changed);
            }
        }

        return Now(root);

        int Now(int id) => replaced.TryGetValue(id, out int other) ? other : id;
    }

    private int Negated(int node) => Add(new Operation(Op.Negate, node));

    private int Add(Operation operation)
    {
        Graph = Graph == model.Graph ? Graph.Copy() : Graph;
        return Graph.Add(operation).Id;
    }
}
