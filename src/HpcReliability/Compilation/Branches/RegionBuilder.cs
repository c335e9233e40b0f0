namespace HpcReliability.Compilation.Branches;

/// <summary>
/// Rewrites "g is at most zero" as unions and intersections of smoother constraints, by taking systems, products, min,
/// max, abs and if apart. The region holds every point that fails; NaN is left aside.
/// </summary>
internal sealed class RegionBuilder
{
    // Within these distances of 0, a sign is certain, and likely.
    private const double WholeSpace = 40, UsualSpace = 3;

    // The pieces into which the switches of one formula may cut it. Beyond that they are counted.
    private const double MostPieces = 48;

    // Discrete variables with up to so many combinations of values are taken apart before the switches that use them.
    private const int MostScenarios = 24;

    // Formulas that nest more deeply are searched as they stand. Every level can double the number of constraints.
    private const int MaxDepth = 8;

    // Beyond a few levels, the constraints of one long formula may hold about this many switching nodes together.
    private const int FreeDepth = 3, MaxOperations = 30_000;

    // In nodes visited: about a second, and less than half of what a graph can hold.
    private const long MostWork = 1_500_000;

    private readonly CompiledModel model;
    private readonly Dictionary<int, int> modeOfNode = [];
    private readonly HashSet<int> discreteInputs;
    private readonly NodeRanges likely;
    private readonly FlipCounter counter;
    private readonly Staircase stairs;

    public RegionBuilder(CompiledModel model)
    {
        (this.model, Formulas) = (model, new Rewriter(model));
        (Ranges, likely) = (new NodeRanges(Formulas, WholeSpace), new NodeRanges(Formulas, UsualSpace));
        counter = new FlipCounter(Formulas, Ranges, Build);
        stairs = new Staircase(Formulas, Ranges, Build);
        discreteInputs = [.. (model.Maps?.Discrete ?? []).Select(variable => model.Variables[variable])
            .Where(Formulas.IsSwitch).Select(node => Formulas.Compared(node).Left)];
        for (int mode = 0; mode < model.Modes.Length; mode++)
        {
            modeOfNode.TryAdd(model.Modes[mode], mode);
        }
    }

    public Rewriter Formulas { get; }

    public Graph Graph => Formulas.Graph;

    /// <summary>Over all of the space that has any probability.</summary>
    public NodeRanges Ranges { get; }

    /// <summary>The region where sign times the system's g is at most zero.</summary>
    public Region Build(int sign) => Build(new Constraint(model.System, sign), new Allowance(MostPieces, 0));

    /// <summary>The same region as two pieces, one on each side of a switch anywhere inside the constraint.</summary>
    public Region Split(Constraint constraint, int node) => Split(constraint, node, new Allowance(2, 0));

    private Region Build(Constraint whole, Allowance allowance)
    {
        (int node, int sign) = (whole.Node, whole.Sign);
        if (whole.Mode < 0 && modeOfNode.TryGetValue(node, out int mode))
        {
            int merged = Formulas.Pieces(node) > 2 && Formulas.Work < MostWork ? Formulas.Merged(node) : node;
            return Build(whole with { Node = merged, Mode = mode }, allowance);
        }

        Operation top = Graph[node];
        if (top.Op is Op.Either or Op.Both && !Formulas.IsLeaf(node))
        {
            // Limit states do not share an allowance: their pieces are never multiplied out.
            Region[] parts = Array.ConvertAll(
                Formulas.OperandsOfChain(node), operand => Build(whole with { Node = operand }, allowance));
            return top.Op == Op.Either == sign > 0 ? Region.Any(parts) : Region.All(parts);
        }

        (double least, double most) = (Ranges[node].Low, Ranges[node].High);
        (least, most) = sign > 0 ? (least, most) : (-most, -least);
        return least > 0 ? Region.Nothing
            : most <= 0 ? Region.Everything
            : Formulas.IsLeaf(node) || Formulas.Work > MostWork ? whole
            : BySign(whole, allowance) ?? (Formulas.IsSmooth(node) ? whole : BySwitches(whole, allowance));
    }

    /// <summary>Takes off what cannot change the sign, and takes a product apart. Null if there is neither.</summary>
    private Region? BySign(Constraint whole, Allowance allowance)
    {
        int node = whole.Node, sign = whole.Sign;
        while (!Formulas.IsLeaf(node) && Inner(Graph[node]) is var (inner, turn))
        {
            (node, sign) = (inner, sign * turn);
        }

        node = Formulas.IsSmooth(node) ? node : Cleared(Graph[node]) ?? node;
        if (node != whole.Node)
        {
            return Build(whole with { Node = node, Sign = sign }, allowance);
        }

        Operation product = Graph[node];
        if (product.Op != Op.Multiply || product.A == product.B || allowance.Pieces < 2)
        {
            return null;
        }

        // A factor that is never negative, such as a condition's 0 or 1, adds one piece instead of doubling them.
        bool doubles = Ranges.SignOf(product.A) == 0 && Ranges.SignOf(product.B) == 0;
        if (!doubles && !(sign > 0 && Ranges.SignOf(product.A) > 0 && Ranges.SignOf(product.B) > 0))
        {
            return null;
        }

        Region Factor(int factor, int itsSign) =>
            Build(whole with { Node = factor, Sign = itsSign }, allowance.Over(doubles ? 2 : 1));

        return !doubles ? Region.Any(Factor(product.A, 1), Factor(product.B, 1)) : Region.Any(
            Region.All(Factor(product.A, sign), Factor(product.B, -1)),
            Region.All(Factor(product.A, -sign), Factor(product.B, 1)));
    }

    private (int Node, int Turn)? Inner(Operation top) => top.Op switch
    {
        Op.Negate => (top.A, -1),
        Op.Tanh or Op.Atan or Op.Sinh => (top.A, 1),
        Op.Add when Graph[top.B] is { Op: Op.Constant, Value: double.Epsilon } && Formulas.IsSmooth(top.A)
            => (top.A, 1),
        Op.Multiply or Op.Divide when top.A != top.B && StrictSign(top.B) is not 0 and var turn => (top.A, turn),
        Op.Multiply or Op.Divide when top.A != top.B && StrictSign(top.A) is not 0 and var turn && top.Op != Op.Divide
            => (top.B, turn),
        _ => null,
    };

    /// <summary>
    /// A node of the same sign without a logarithm, exponential or divisor around its switches. The pieces of
    /// 1 - c / abs(x) would each have a pole at their edge, which traps a search.
    /// </summary>
    private int? Cleared(Operation top)
    {
        int Minus(int a, int b) => Formulas.Add(Op.Subtract, a, b);
        int Times(int a, int b) => Formulas.Add(Op.Multiply, a, b);
        bool Is(int node, Op op) => Graph[node].Op == op && !Formulas.IsLeaf(node);
        bool IsRatio(int node) =>
            Is(node, Op.Divide) && !Formulas.IsSmooth(Graph[node].B) && Ranges.SignOf(Graph[node].B) > 0;
        int? LogOf(int node) =>
            Graph[node] is { Op: Op.Constant, Value: > 0 and var value } ? Formulas.Constant(Math.Log(value)) : null;

        return top.Op switch
        {
            Op.Log => Minus(top.A, Formulas.Constant(1)),
            not Op.Subtract => null,
            _ when Is(top.A, Op.Exp) && LogOf(top.B) is { } log => Minus(Graph[top.A].A, log),
            _ when Is(top.B, Op.Exp) && LogOf(top.A) is { } log => Minus(log, Graph[top.B].A),
            _ when IsRatio(top.A) => Minus(Graph[top.A].A, Times(top.B, Graph[top.A].B)),
            _ when IsRatio(top.B) => Minus(Times(top.A, Graph[top.B].B), Graph[top.B].A),
            _ => null,
        };
    }

    // The square of a smooth function is 0 with probability 0.
    private int StrictSign(int node)
    {
        bool isSquare = Graph[node].Op == Op.Multiply && Graph[node].A == Graph[node].B && Formulas.IsSmooth(node);
        return isSquare || Ranges[node].Low > 0 ? 1 : Ranges[node].High < 0 ? -1 : 0;
    }

    private Region BySwitches(Constraint whole, Allowance allowance)
    {
        List<int> outer = Formulas.Switching(whole.Node, outermostOnly: true);
        List<int> switches = outer.FindAll(Formulas.IsSwitch);
        if (model.IsBlackBox && new Tape(Graph, [whole.Node]).HasCalls)
        {
            return whole;
        }

        if (switches.Count == 0)
        {
            return stairs.Split(whole, outer, allowance);
        }

        if (discreteInputs.Count > 0 && HiddenStep(whole.Node) is { } step)
        {
            return Split(whole, step, allowance);
        }

        bool isTooDeep = allowance.Depth >= MaxDepth || (allowance.Depth >= FreeDepth
            && Formulas.Switching(whole.Node).Count > MaxOperations >> (allowance.Depth + 1));
        if (switches is [var only] && !isTooDeep && Lift(whole, only, outer, allowance) is { } lifted)
        {
            return lifted;
        }

        if (counter.InSum(whole, outer, allowance) is { } counted)
        {
            return counted;
        }

        // A chain of conditions, as in a table of cases, has few pieces for its length.
        double pieces = Formulas.Pieces(whole.Node);
        bool isCase = switches is [var first] && Graph[first].Op == Op.If
            && (Formulas.IsSmooth(Graph[first].B) || Formulas.IsSmooth(Graph[first].C));
        if (isCase && pieces > allowance.Pieces && !isTooDeep)
        {
            return Split(whole, switches[0], allowance with { Depth = allowance.Depth + 1 });
        }

        if (pieces > allowance.Pieces && Math.Pow(2, DistinctSwitches(whole.Node)) > allowance.Pieces)
        {
            return counter.Anywhere(whole, allowance) ?? whole;
        }

        // No other switch depends on the last one.
        return (switches.Count > 1 ? Lift(whole, switches[^1], outer, allowance) : null)
            ?? Split(whole, switches[^1], allowance);
    }

    /// <summary>
    /// The first step of a discrete variable that another switch tests, as in if(n == 2, ...). Each value decides that
    /// switch, whereas its own sides would meet in intersections of steps that exclude each other.
    /// </summary>
    private int? HiddenStep(int root)
    {
        List<int> switches = Formulas.Switching(root).FindAll(Formulas.IsSwitch), steps = switches.FindAll(IsStep);
        double scenarios = steps.CountBy(node => Formulas.Compared(node).Left)
            .Aggregate(1.0, (product, variable) => product * (variable.Value + 1));
        foreach (int node in steps.Count > 0 && scenarios <= MostScenarios ? switches.Except(steps) : [])
        {
            int tested = Graph[node].Op == Op.If ? Graph[node].A : node;
            if (Formulas.Switching(tested).FindAll(IsStep) is [.., var first])
            {
                return first;
            }
        }

        return null;

        bool IsStep(int node) =>
            Formulas.IsSwitch(node) && Graph[node].Op == Op.If && discreteInputs.Contains(Formulas.Compared(node).Left);
    }

    private int DistinctSwitches(int root) =>
        Formulas.Switching(root).Where(Formulas.IsSwitch).Select(Formulas.Compared).Distinct().Count();

    /// <summary>
    /// R - max(A, B) fails if R - A or R - B does, and R - min(A, B) if both do. The first form holds every failure
    /// whatever g is, since a switch equals one of its operands, so there it is enough that g is likely to be monotone.
    /// </summary>
    private Region? Lift(Constraint whole, int node, List<int> outer, Allowance allowance)
    {
        Op op = Graph[node].Op;
        if (op == Op.If)
        {
            return null;
        }

        List<int> formula = outer.Count(Formulas.IsSwitch) > 1 ? Formulas.Switching(whole.Node) : outer;
        int towardsUnion = whole.Sign * (op is Op.Min or Op.Either ? 1 : -1);
        int slope = towardsUnion * Monotony.Of(Graph, formula, node, Ranges);
        if (slope == 0 && towardsUnion * Monotony.Of(Graph, formula, node, likely) <= 0)
        {
            return null;
        }

        int[] operands = op == Op.Abs ? [Graph[node].A, Formulas.Outcome(node, true)] : Formulas.OperandsOfChain(node);
        List<int> above = formula.FindAll(id => id >= node);
        if (slope < 0 && !IsMonotoneBeyond(above, operands))
        {
            return null;
        }

        Allowance each = allowance with
        {
            Pieces = slope < 0 ? Math.Pow(allowance.Pieces, 1.0 / operands.Length) : allowance.Pieces,
            Depth = allowance.Depth + 1,
        };
        Region[] parts = Array.ConvertAll(operands, operand => Build(
            whole with { Node = Formulas.Rewrite(above, (id, _) => id == node ? operand : null) }, each));
        return slope < 0 ? Region.All(parts) : Region.Any(parts);
    }

    /// <summary>
    /// An intersection also puts in the operands that the switch passes over, so the formula must stay monotone and
    /// defined for those: max(x, 0)^2 rises with the max, but not with x.
    /// </summary>
    /// <param name="above">Ascending from the switch.</param>
    /// <param name="operands">Of the switch.</param>
    private bool IsMonotoneBeyond(List<int> above, int[] operands)
    {
        var all = new Bounds(operands.Min(id => Ranges[id].Low), operands.Max(id => Ranges[id].High));
        NodeRanges wide = Ranges.With(above, above[0], all);
        return Monotony.Of(Graph, above, above[0], wide) != 0 && !above.Exists(
            id => Graph[id].Domain is not null && wide[id].MayBeNaN);
    }

    private Region Split(Constraint whole, int node, Allowance allowance)
    {
        return Region.Any(Piece(isBelow: true), Piece(isBelow: false));

        Region Piece(bool isBelow)
        {
            Region side = Build(new Constraint(Formulas.Margin(node, isBelow), 1, IsJump: true, whole.Mode), allowance);
            return side is Union { Parts: [] }
                ? side
                : Region.All(side, Build(whole with { Node = Formulas.Decide(whole.Node, node, isBelow) }, allowance));
        }
    }
}

/// <summary>How far a formula may still be taken apart.</summary>
/// <param name="Pieces">The most pieces that it may be cut into.</param>
/// <param name="Depth">The levels of min, max and abs that have been taken off it.</param>
internal readonly record struct Allowance(double Pieces, int Depth)
{
    public Allowance Over(double parts) => this with { Pieces = Pieces / parts };
}
