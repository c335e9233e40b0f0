using HpcReliability.Compilation;
using HpcReliability.Modeling.Formulas;
using HpcReliability.Text;

namespace HpcReliability.Modeling;

/// <summary>
/// Hashes a model's formulas and distributions as they are written. A function enters by its name, so one whose values
/// change by more than rounding needs another tag here.
/// </summary>
internal sealed class ModelOrigin(Model model) : IOrigin
{
    public CompiledModel Compiled => model.Compiled;

    public Meaning Meaning => field ??= FindMeaning();

    public int Definitions => model.Definition.Definitions.Count;

    public CompiledModel Reordered(int[] order) => ModelCompiler.Compile(
        model.Definition with { Definitions = [.. order.Select(i => model.Definition.Definitions[i])] },
        new ErrorLog(null), model).Compiled;

    private Meaning FindMeaning()
    {
        // Bound anew, so that a model that meets no checkpoint does not hold its formulas written out.
        (ModelScope scope, List<Symbol> definitions, BoundFormula system) = ModelCompiler.Bind(model.Definition);
        UInt128 joint = OfJointDistribution();
        Dictionary<Symbol, UInt128> symbols = [];
        Dictionary<int, UInt128> nodes = [];
        scope.Parameters.ForEach(parameter => symbols[parameter] = Digest.OfValue(parameter.Value.Value));
        foreach (Symbol x in scope.Variables)
        {
            nodes[Compiled.Variables[x.Position]] = symbols[x] = Digest.Of("variable", joint, (uint)x.Position);
        }

        definitions.ForEach(definition => symbols[definition] = Of(definition.Formula!));

        // Code has no text, and may give something else if it is run again. What it gave is in the graph.
        List<Symbol> code = scope.LimitStates.FindAll(mode => scope.LimitStateEntries[mode.Position].Code is not null);
        UInt128[] traced = Digest.OfNodes(Compiled.Graph, [.. code.Select(g => Compiled.Modes[g.Position])], nodes);
        foreach ((Symbol mode, UInt128 digest) in code.Zip(traced))
        {
            symbols[mode] = digest;
        }

        foreach (Symbol mode in scope.LimitStates)
        {
            nodes[Compiled.Modes[mode.Position]] =
                symbols[mode] = symbols.TryGetValue(mode, out UInt128 digest) ? digest : Of(mode.Formula!);
        }

        UInt128 fails = nodes[Compiled.System] = Of(system);
        UInt128[] modes = [.. scope.LimitStates.Select(mode => symbols[mode])];
        UInt128[] evidence = Digest.OfNodes(Compiled.Graph, model.Evidence?.Nodes ?? [], nodes);
        return new Meaning(Digest.Of("model", [joint, (uint)model.Undefined, fails, .. modes, .. evidence]), nodes);

        UInt128 Of(BoundFormula formula) => formula.Fold(
            Digest.OfExact,
            symbol => symbol.Kind == SymbolKind.IntegrationVariable
                ? Digest.Of("integration variable", (uint)symbol.Position)
                : symbols[symbol],
            (function, x) => OfCall(function, function.Integrand is var (body, _) ? [.. x, Of(body)] : x));
    }

    private UInt128 OfJointDistribution() => Digest.Of(
        "joint",
        [
            Digest.Of("marginals", [.. model.Marginals.Select(marginal => marginal.Meaning())]),
            Digest.InAnyOrder("pairs", model.Copula.Pairs.Select(pair => Digest.Of(
                pair.Kind == CorrelationKind.Pearson ? "pair" : $"pair of kind {(int)pair.Kind}",
                Digest.InAnyOrder("between", [(uint)pair.First, (uint)pair.Second]),
                Digest.OfValue(pair.Rho)))),
            .. model.Copulas.Select(link => Digest.Of(
                "copula", (uint)link.Family, (uint)link.Positions.First, (uint)link.Positions.Second,
                Digest.OfValue(link.Theta))).Order(),
            .. OfKeyFormulas().Order(),
        ]);

    // The marginals hold no more of these keys than their names.
    private IEnumerable<UInt128> OfKeyFormulas()
    {
        Dictionary<int, UInt128> variables = [];
        foreach ((int place, int node) in model.KeyNodes.Count > 0 ? Compiled.Variables.Index() : [])
        {
            variables[node] = Digest.Of("variable", (uint)place);
        }

        UInt128[] formulas = Digest.OfNodes(Compiled.Graph, [.. model.KeyNodes.Select(key => key.Node)], variables);
        return model.KeyNodes.Zip(formulas, (key, formula) => Digest.Of(key.Key, (uint)key.Variable, formula));
    }

    /// <summary>Sums and products keep their grouping, since (a + b) + c may round far from a + (b + c).</summary>
    private static UInt128 OfCall(Function function, UInt128[] x) => function.Name switch
    {
        "+" or "sum" when x.Length > 0 => x.Aggregate((a, b) => Digest.InAnyOrder("+", [a, b])),
        "*" or "product" when x.Length > 0 => x.Aggregate((a, b) => Digest.InAnyOrder("*", [a, b])),
        "min" or "max" or "any" or "all" => x is [var only] ? only : Digest.InAnyOrder(function.Name, x),
        "if" => Digest.Of(function == Operators.IfLess ? "if <" : "if <=", x),
        "ln" => Digest.Of("log", x),
        _ => Digest.Of(function.Name, x),
    };
}
