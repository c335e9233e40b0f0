namespace HpcReliability.Compilation.Branches;

/// <summary>
/// Finds the switches of a model's formulas, which are min, max, abs and if, and makes formulas with some of them
/// decided. New nodes go into a private copy of the graph, which keeps the numbers of the old ones.
/// </summary>
internal sealed class Rewriter(CompiledModel model)
{
    // A long chain of min or max is taken apart in one step, so it counts as no more than this many pieces.
    private const double PiecesOfChain = 6;

    // Formulas end at the variables: the marginal maps behind those count as smooth, unless the model says not.
    private readonly HashSet<int> leaves = [.. model.Maps?.Leaves ?? model.Variables];

    // For each node: roughly its smooth pieces, and how many of them are the constant 0.
    private readonly List<(double All, double Zero)> pieces = [];

    public Graph Graph { get; private set; } = model.Graph;

    /// <summary>The nodes that have been visited, which is what limits the rewriting.</summary>
    public long Work { get; private set; }

    public bool IsLeaf(int node) => leaves.Contains(node);

    /// <summary>From now on, nothing looks into the node.</summary>
    public int AsLeaf(int node)
    {
        if (leaves.Add(node) && node < pieces.Count)
        {
            pieces.RemoveRange(node, pieces.Count - node);
        }

        return node;
    }

    /// <summary>The nodes of a formula above its leaves, ascending.</summary>
    public int[] FormulaOf(int node) => Array.FindAll(Tape.NeededAbove(Graph, [node], leaves), id => !IsLeaf(id));

    /// <summary>Whether a node chooses between two formulas, depending on the point.</summary>
    public bool IsSwitch(int node) => !IsLeaf(node) && Graph[node] switch
    {
        { Op: Op.Min or Op.Max or Op.Abs or Op.Either or Op.Both } => true,
        { Op: Op.If } choice => Graph[choice.A].Op is Op.Less or Op.LessOrEqual,
        _ => false,
    };

    /// <summary>Whether a node is flat between any number of jumps, as floor is.</summary>
    public bool IsStaircase(int node) => !IsLeaf(node) && Primitive.Of(Graph[node].Op) is { IsStepped: true };

    public bool IsSmooth(int node) => Pieces(node) == 1;

    public double Pieces(int node)
    {
        while (pieces.Count <= node)
        {
            pieces.Add(CountPieces(pieces.Count));
        }

        return pieces[node].All;
    }

    /// <summary>The nodes of a formula that are switches or depend on one, ascending.</summary>
    /// <param name="root">The formula.</param>
    /// <param name="outermostOnly">Whether to leave out what lies behind a switch.</param>
    public List<int> Switching(int root, bool outermostOnly = false)
    {
        List<int> found = IsSmooth(root) ? [] : [root];
        HashSet<int> seen = [];
        for (int i = 0; i < found.Count; i++)
        {
            foreach (int operand in outermostOnly && IsSwitch(found[i]) ? [] : Graph.OperandsOf(found[i]))
            {
                if (!IsSmooth(operand) && seen.Add(operand))
                {
                    found.Add(operand);
                }
            }
        }

        Work += found.Count;
        found.Sort();
        return found;
    }

    /// <summary>The two nodes that a switch compares; for abs, its operand and -1.</summary>
    public (int Left, int Right) Compared(int node)
    {
        Operation operation = Graph[node].Op == Op.If ? Graph[Graph[node].A] : Graph[node];
        return (operation.A, operation.B);
    }

    /// <summary>What a switch gives if its left node is below its right one, or else what it gives if not.</summary>
    public int Outcome(int node, bool isBelow) => Graph[node] switch
    {
        { Op: Op.If } choice => isBelow ? choice.B : choice.C,
        { Op: Op.Abs } size => isBelow ? Add(Op.Negate, size.A) : size.A,
        var pair => pair.Op is Op.Min or Op.Either == isBelow ? pair.A : pair.B,
    };

    /// <summary>A node that is at most 0 where a switch takes one side.</summary>
    public int Margin(int node, bool isBelow)
    {
        (int left, int right) = Compared(node);
        int difference = right < 0 ? left : Add(Op.Subtract, left, right);
        int margin = isBelow ? difference : Add(Op.Negate, difference);

        // Counts can be equal, so there it matters to which side a tie belongs.
        bool isStrict = Graph[node].Op == Op.If && Graph[Graph[node].A].Op == Op.Less == isBelow;
        return isStrict && !IsSmooth(margin) ? Add(Op.Add, margin, Constant(1e-300)) : margin;
    }

    /// <summary>The distinct operands of min(min(a, b), c) and its like, from left to right.</summary>
    public int[] OperandsOfChain(int root)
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

            if (Graph[node].Op == Graph[root].Op && !IsLeaf(node))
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

    /// <summary>Builds some nodes anew, and returns what the last has become.</summary>
    /// <param name="nodes">Ascending.</param>
    /// <param name="choose">Gives a node's replacement, which may be an earlier one of them, or null for none.</param>
    /// <param name="changed">Receives the new number of each node.</param>
    public int Rewrite(
        List<int> nodes, Func<int, Func<int, int>, int?> choose, Dictionary<int, int>? changed = null)
    {
        changed ??= [];
        int Now(int id) => changed.GetValueOrDefault(id, id);

        Work += nodes.Count;
        foreach (int id in nodes)
        {
            Operation old = Graph[id], now = old with { A = Now(old.A), B = Now(old.B), C = Now(old.C) };
            changed[id] = choose(id, Now) ?? (now == old ? id : Add(now));
        }

        return changed[nodes[^1]];
    }

    /// <summary>A formula with a switch held on one side, and with it all that compare the same two nodes.</summary>
    public int Decide(int root, int node, bool isBelow)
    {
        (int left, int right) = Compared(node);
        bool mayTie = !IsSmooth(left) || (right >= 0 && !IsSmooth(right));
        return Rewrite(Switching(root), (id, now) =>
            !IsSwitch(id) ? null
            : Compared(id) == (left, right) && (!mayTie || TestOf(id) == TestOf(node)) ? Outcome(id, isBelow, now)
            : Compared(id) == (right, left) && !mayTie ? Outcome(id, !isBelow, now)
            : null);

        Op TestOf(int id) => Graph[id].Op == Op.If ? Graph[Graph[id].A].Op : Graph[id].Op;
    }

    /// <summary>An <see cref="Outcome(int, bool)"/> within a <see cref="Rewrite"/>.</summary>
    public int Outcome(int node, bool isBelow, Func<int, int> now) => Graph[node].Op == Op.Abs && isBelow
        ? Add(Op.Negate, now(Graph[node].A))
        : now(Outcome(node, isBelow));

    /// <summary>The same formula with equal parts stored once, as each use of a parameter is not at first.</summary>
    public int Merged(int root) => Rewrite(
        [.. FormulaOf(root)], (id, now) => Graph[id] switch
        {
            { Op: Op.Constant } constant => Constant(constant.Value),
            { Op: Op.Call or Op.Input } => id,
            var old => Plain(old with { A = now(old.A), B = now(old.B), C = now(old.C) }),
        });

    public int Constant(double value) => Own().IdOf(value);

    public int Add(Op op, int a, int b = -1, int c = -1) => Add(new Operation(op, a, b, c));

    /// <summary>Gives min and max their own operations, if they are spelt by abs or if.</summary>
    private int Plain(Operation step)
    {
        Operation a = Graph[step.A], b = step.B < 0 ? default : Graph[step.B];
        (Operation sum, Operation size) = step.Op == Op.Add && a.Op == Op.Abs ? (b, a) : (a, b);
        bool Joins(Operation pair, int one, int other) =>
            (pair.A, pair.B) == (one, other) || (pair.B, pair.A) == (one, other);
        if (step.Op is Op.Add or Op.Subtract && (sum.Op, size.Op) == (Op.Add, Op.Abs)
            && Graph[size.A].Op == Op.Subtract && Joins(Graph[size.A], sum.A, sum.B))
        {
            return Add(Op.Multiply, Constant(2), Add(step.Op == Op.Add ? Op.Max : Op.Min, sum.A, sum.B));
        }

        int halved = step.Op == Op.Divide ? ValueOf(step.B) == 2 ? step.A : -1
            : step.Op != Op.Multiply ? -1
            : ValueOf(step.A) == 0.5 ? step.B
            : ValueOf(step.B) == 0.5 ? step.A : -1;
        return halved >= 0 && Graph[halved] is { Op: Op.Multiply } twice && ValueOf(twice.A) == 2 ? twice.B
            : step.Op == Op.If && a.Op is Op.Less or Op.LessOrEqual && Joins(a, step.B, step.C)
                ? Add(step.B == a.A ? Op.Min : Op.Max, a.A, a.B)
            : Add(step);
    }

    /// <summary>Folds constants, so that a decided switch takes with it all that no longer matters.</summary>
    private int Add(Operation operation)
    {
        (double? a, double? b) = (ValueOf(operation.A), ValueOf(operation.B));
        return operation.Op switch
        {
            Op.If when a is { } condition => condition > 0 ? operation.B : operation.C,
            Op.If when operation.B == operation.C => operation.B,
            Op.If or Op.Lookup => Own().Add(operation).Id,
            Op.Less or Op.LessOrEqual when operation.A == operation.B => Constant(operation.Op == Op.Less ? 0 : 1),
            _ when a is { } left && (operation.B < 0 || b is not null) =>
                Constant(Operation.Apply(operation.Op, left, b ?? 0, 0)),
            Op.Multiply when a == 0 || b == 0 => Constant(0),
            Op.Multiply when a == 1 => operation.B,
            Op.Add when a == 0 => operation.B,
            Op.Add or Op.Subtract when b == 0 => operation.A,
            Op.Multiply or Op.Divide when b == 1 => operation.A,
            _ => Own().Add(operation).Id,
        };
    }

    private double? ValueOf(int node) => node >= 0 && Graph[node].Op == Op.Constant ? Graph[node].Value : null;

    private Graph Own() => Graph = Graph == model.Graph ? Graph.Copy() : Graph;

    private (double All, double Zero) CountPieces(int node)
    {
        Operation step = Graph[node];
        if (IsLeaf(node) || step.A < 0)
        {
            return (1, ValueOf(node) == 0 ? 1 : 0);
        }

        (double All, double Zero) a = pieces[step.A], b = step.B < 0 || step.B == step.A ? (1, 0) : pieces[step.B];
        (double all, double zero) = step.Op switch
        {
            Op.If => (a.All * (b.All + pieces[step.C].All), a.All * (b.Zero + pieces[step.C].Zero)),
            Op.Abs => (2 * a.All, 0),
            _ when IsStaircase(node) => (2 * a.All, 0),
            _ when IsSwitch(node) => (Graph[step.A].Op == step.Op || Graph[step.B].Op == step.Op
                ? Math.Max(Math.Min(a.All + b.All, PiecesOfChain), Math.Max(a.All, b.All))
                : a.All + b.All, a.Zero + b.Zero),

            // Once one factor is 0, the other's switches no longer matter.
            Op.Multiply => (b.Zero + (b.All - b.Zero) * a.All, b.Zero + (b.All - b.Zero) * a.Zero),
            _ => (a.All * b.All, 0),
        };
        return all < 1e100 ? (Math.Max(all, Math.Max(a.All, b.All)), zero) : (1e100, 0);
    }
}
