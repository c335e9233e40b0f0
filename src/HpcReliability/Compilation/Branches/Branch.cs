namespace HpcReliability.Compilation.Branches;

/// <summary>One way to fail: an intersection that can be searched on its own. Branches may overlap.</summary>
internal sealed class Branch
{
    // An intersection of several unions is multiplied out up to so many branches. The unions left stay inside them.
    private const int MostProducts = 64;

    // The operands of so many roots and logarithms are searched for where g is undefined.
    private const int MostDomainEdges = 16;

    private readonly Rewriter formulas;
    private readonly CompiledModel whole;

    private Branch(Rewriter formulas, CompiledModel whole, Region[] parts) =>
        (this.formulas, this.whole, Parts) = (formulas, whole, parts);

    public Region[] Parts { get; }

    /// <summary>The graph that its constraints are nodes of.</summary>
    public Graph Graph => formulas.Graph;

    /// <summary>Whether it is where g is NaN, for a model in which that means failure.</summary>
    public bool IsUndefined { get; private init; }

    /// <summary>The limit states that it comes from, by their places in the model.</summary>
    public int[] Modes => [.. Parts.SelectMany(ConstraintsOf).Select(part => part.Mode).Where(m => m >= 0).Distinct()];

    /// <summary>Branches that together hold every point at which a model fails.</summary>
    public static List<Branch> Of(CompiledModel model)
    {
        var builder = new RegionBuilder(model);
        Rewriter formulas = builder.Formulas;
        List<Branch> branches = MultipliedOut(builder.Build(1)).FindAll(parts => !Exclude(parts, formulas.Graph))
            .ConvertAll(parts => new Branch(formulas, model, parts));
        if (model.Undefined == UndefinedSamples.Fails && !model.IsBlackBox && builder.Ranges[model.System].MayBeNaN)
        {
            branches.AddRange(DomainEdges(builder, model.System).Select(
                edge => new Branch(formulas, model, [new Constraint(edge, 1)]) { IsUndefined = true }));
        }

        return branches;
    }

    /// <summary>A model of only the coordinates that it needs, whose g falls towards it and fails within it.</summary>
    /// <returns>That model, and the coordinate of the whole one for each of its own.</returns>
    public (CompiledModel Model, int[] Inputs) Alone()
    {
        int guide = Parts is [Constraint only] ? Signed(only) : GuideOf(new Intersection(Parts), ScalesOf(Parts));
        (Graph graph, int[] inputs, Dictionary<int, int> ids) = Graph.Extract(guide);
        int[] leaves = [.. ids.Where(pair => formulas.IsLeaf(pair.Key)).Select(pair => pair.Value)];
        return (new CompiledModel(graph, leaves, [], ids[guide], whole.Undefined), inputs);
    }

    private static IEnumerable<Constraint> ConstraintsOf(Region region) => region switch
    {
        Constraint constraint => [constraint],
        OutOf count => [count.Guide],
        _ => ((region as Union)?.Parts ?? ((Intersection)region).Parts).SelectMany(ConstraintsOf),
    };

    private static List<Region[]> MultipliedOut(Region region)
    {
        if (region is not Intersection intersection)
        {
            return region is Union union ? [.. union.Parts.SelectMany(MultipliedOut)] : [[region]];
        }

        List<Region[]> products = [[]];
        foreach (Region part in intersection.Parts)
        {
            List<Region[]> factors = MultipliedOut(part);
            factors = products.Count == 1 || products.Count * factors.Count <= MostProducts ? factors : [[part]];
            products = [.. products.SelectMany(product => factors.Select(factor => product.Union(factor).ToArray()))];
        }

        // Cut sets that hold another whole add nothing to it.
        return products.Count > MostProducts ? products : products.FindAll(product =>
            !products.Exists(other => other.Length < product.Length && !other.Except(product).Any()));
    }

    /// <summary>Whether the parts leave one coordinate no room, as two steps of a discrete variable do.</summary>
    private static bool Exclude(Region[] parts, Graph graph)
    {
        Dictionary<int, (double From, double To)>? room = null;
        foreach (Region part in parts)
        {
            if (part is not Constraint { IsJump: true, Node: var node, Sign: var sign })
            {
                continue;
            }

            (node, sign) = graph[node].Op == Op.Negate ? (graph[node].A, -sign) : (node, sign);
            if (graph[node] is { Op: Op.Subtract, A: var input, B: var edge }
                && (graph[input].Op, graph[edge].Op) == (Op.Input, Op.Constant))
            {
                room ??= [];
                (double from, double to) = room.GetValueOrDefault(input, (double.MinValue, double.MaxValue));
                (from, to) = room[input] =
                    sign > 0 ? (from, Math.Min(to, graph[edge].Value)) : (Math.Max(from, graph[edge].Value), to);
                if (from >= to)
                {
                    return true;
                }
            }
        }

        return false;
    }

    /// <summary>For each operand that can leave its domain: its distance from the end, or NaN where g is NaN.</summary>
    private static IEnumerable<int> DomainEdges(RegionBuilder builder, int g)
    {
        Rewriter formulas = builder.Formulas;
        int isNumber = formulas.Add(Op.Less, g, formulas.Constant(0));
        return formulas.FormulaOf(g).Select(node => formulas.Graph[node])
            .Where(step => step.Domain is var (from, to)
                && (builder.Ranges[step.A].Low < from || builder.Ranges[step.A].High > to))
            .DistinctBy(step => (step.A, step.Domain)).Take(MostDomainEdges).ToList().Select(step =>
            {
                (double from, double to) = step.Domain!.Value;
                int edge = double.IsFinite(to)
                    ? Minus(formulas.Add(Op.Abs, Minus(step.A, (from + to) / 2)), (to - from) / 2)
                    : Minus(step.A, from);
                int distance = formulas.Add(Op.Add, formulas.Add(Op.Abs, edge), formulas.Constant(1e-300));
                return formulas.AsLeaf(formulas.Add(Op.Add, distance, formulas.Add(Op.Subtract, isNumber, isNumber)));
            });

        int Minus(int node, double value) =>
            value == 0 ? node : formulas.Add(Op.Subtract, node, formulas.Constant(value));
    }

    /// <summary>The constraints' units must not decide which of them a search attends to.</summary>
    private Dictionary<int, double> ScalesOf(Region[] parts)
    {
        int[] nodes = [.. parts.SelectMany(ConstraintsOf).Select(constraint => constraint.Node).Distinct()];
        return nodes.Zip(Probes.Sorted(Graph, nodes)).ToDictionary(
            pair => pair.First, pair => Probes.Scatter(pair.Second));
    }

    private int GuideOf(Region region, Dictionary<int, double> scales) => region switch
    {
        Constraint part => formulas.Add(Op.Divide, Signed(part), formulas.Constant(scales[part.Node])),
        OutOf count => GuideOf(count.Guide, scales),
        Intersection { Parts: [] } => formulas.Constant(-1),
        _ => ((region as Union)?.Parts ?? ((Intersection)region).Parts).Select(part => GuideOf(part, scales))
            .Aggregate((a, b) => formulas.Add(region is Union ? Op.Either : Op.Both, a, b)),
    };

    private int Signed(Constraint constraint) =>
        constraint.Sign > 0 ? constraint.Node : formulas.Add(Op.Negate, constraint.Node);
}
