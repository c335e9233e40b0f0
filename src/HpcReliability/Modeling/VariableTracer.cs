using HpcReliability.Compilation;
using HpcReliability.Modeling.Distributions.Families;
using HpcReliability.Modeling.Formulas;
using HpcReliability.Text;

namespace HpcReliability.Modeling;

/// <summary>Records each variable's map in a model's graph, and notes where it is not smooth.</summary>
internal sealed class VariableTracer(
    ModelScope scope, Marginal[] marginals, Copula copula, Graph graph, ErrorLog errors)
{
    private readonly Func<int, Node> normalOf = copula.Tracer(graph);
    private readonly List<int> leaves = [], stepped = [], discrete = [];

    /// <summary>The node of each variable's value.</summary>
    public int[] Nodes { get; } = new int[marginals.Length];

    /// <summary>The nodes of the keys that are formulas of variables, in the order of tracing.</summary>
    public List<(int Variable, string Key, int Node)> KeyNodes { get; } = [];

    /// <summary>Null if every variable is one smooth map.</summary>
    public MapStructure? Structure =>
        leaves.SequenceEqual(Nodes) && stepped.Count == 0 ? null : new([.. leaves], [.. stepped], [.. discrete]);

    /// <summary>
    /// The definitions and the variables whose keys depend on others, each after those that it uses.
    /// Reports each cycle, and takes the marginals from the variables in it.
    /// </summary>
    public static List<Symbol> InOrder(
        ModelScope scope, Marginal?[] marginals, List<Symbol> definitions, ErrorLog errors)
    {
        List<Symbol> dependent = scope.Variables.FindAll(x => marginals[x.Position]?.IsDependent == true);
        foreach (Symbol variable in dependent)
        {
            // It is never computed, and serves only to list what the keys use.
            variable.Formula = new BoundFormula();
            variable.Formula.Uses.AddRange(
                marginals[variable.Position]!.Formulas.Values.SelectMany(key => key.Formula.Uses));
        }

        List<Symbol> sorted =
            dependent.Count == 0 ? definitions : DefinitionOrder.Sort([.. definitions, .. dependent], errors);
        dependent.FindAll(variable => variable.IsBroken).ForEach(variable => marginals[variable.Position] = null);
        return sorted;
    }

    /// <summary>Gives a variable its value. What its keys use must have values already.</summary>
    public void Trace(Symbol variable)
    {
        (int i, Marginal marginal) = (variable.Position, marginals[variable.Position]);
        List<Node> smooth = [];
        try
        {
            variable.Value = marginal.IsDependent
                ? ConditionalMap.Trace(marginal, key => TraceKey(i, key), Leaf(normalOf(i)), smooth)
                : marginal.Distribution.Trace(normalOf(i), smooth, isIndependent: !copula.Joins(i));
        }
        catch (ArgumentException error)
        {
            throw errors.Fatal(
                variable.Declaration.Line, $"in the variable {Spelling.Quote(variable.Name)}: {error.Message}");
        }

        Nodes[i] = graph.IdOf(variable.Value);
        leaves.AddRange(variable.Value.IsConstant ? [Nodes[i]] : smooth.Where(x => !x.IsConstant).Select(x => x.Id));
        bool isDiscrete = marginal.IsDependent
            ? marginal.Family is "discrete" or "bernoulli"
            : marginal.Distribution.IsDiscrete;
        discrete.AddRange(isDiscrete ? [i] : []);
        stepped.AddRange(marginal.IsDependent || marginal.Distribution.HasAtoms ? [i] : []);

        Node Leaf(Node node)
        {
            smooth.Add(node);
            return node;
        }
    }

    /// <summary>The variables as a model lists them.</summary>
    public List<Variable> Describe(JointSample sample) => scope.Variables.ConvertAll(x =>
    {
        (int i, Marginal marginal) = (x.Position, marginals[x.Position]);
        return new Variable(x.Name, marginal.IsDependent ? Sampled(marginal, sample, i) : marginal.Distribution)
        {
            Unit = scope.VariableEntries[i].Unit,
            Description = scope.VariableEntries[i].Description,
            IsDependent = marginal.IsDependent,
            CharacteristicValue = marginal.Characteristic,
        };
    });

    private static SampledDistribution Sampled(Marginal marginal, JointSample sample, int variable) =>
        new(marginal.Family, marginal.Describe(), () => sample.Of(variable));

    private Node TraceKey(int variable, string key)
    {
        Node value = marginals[variable].Formulas[key].Formula.Trace();
        KeyNodes.Add((variable, key, graph.IdOf(value)));
        return graph.Calls.Count > 0 && new Tape(graph, [KeyNodes[^1].Node]).HasCalls
            ? throw new ArgumentException($"{key} cannot depend on the output of a solver")
            : value;
    }
}
