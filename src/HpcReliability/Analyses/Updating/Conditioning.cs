using HpcReliability.Compilation;
using HpcReliability.Modeling;
using HpcReliability.Modeling.Formulas;
using HpcReliability.Text;

namespace HpcReliability.Analyses.Updating;

/// <summary>
/// Makes ordinary models whose failure is some event together with a model's evidence, so that a conditional
/// probability is the ratio of two that <c>verify</c> can find and check.
/// </summary>
/// <remarks>
/// Measurements with residuals z have the likelihood exp(-|z|² / 2), which is the probability that a Rayleigh variable
/// exceeds |z|. With one more coordinate for that variable they are an event too, exactly (after Straub, 2011).
/// </remarks>
internal sealed class Conditioning
{
    // Far beyond any value of g that matters, so that a guard never decides where g is defined.
    private const double Far = 1e300;

    private readonly CompiledModel space;
    private readonly Dictionary<int, bool> known = [];

    /// <param name="model">The model.</param>
    /// <param name="isPrior">Leaves its evidence out.</param>
    public Conditioning(Model model, bool isPrior = false)
    {
        Model = model;
        Evidence? evidence = isPrior ? null : model.Evidence;
        Model wide = evidence is { Observations.Length: > 0 }
            ? ModelCompiler.Compile(model.Definition with { SpareCoordinates = 1 }, new ErrorLog(null), model)
            : model;
        space = wide.Compiled with
        {
            Residuals = wide == model ? [] : Array.ConvertAll(wide.Evidence!.Observations, each => each.Residual),
        };
        FailureLogic given = evidence?.Given ?? FailureLogic.Always;
        bool contradicts = false;
        foreach (FailureLogic part in given.NeedsAll ? given.Parts : [given])
        {
            contradicts |= part.Mode >= 0 && Knows(part.Mode) == false;
            if (part.Mode >= 0)
            {
                known[Plain(part.Mode)] = Plain(part.Mode) == part.Mode;
            }
        }

        Given = contradicts ? FailureLogic.Never : given;
        Fails = Knowing(model.Logic);
    }

    public Model Model { get; }

    /// <summary>The event among the evidence.</summary>
    public FailureLogic Given { get; }

    /// <summary>The system, without the limit states that the evidence settles.</summary>
    public FailureLogic Fails { get; }

    public FailureLogic Knowing(FailureLogic logic) => logic.Replace(mode => Knows(mode) switch
    {
        null => FailureLogic.Of(mode),
        var fails => fails.Value ? FailureLogic.Always : FailureLogic.Never,
    });

    /// <summary>The model that fails where an event and the evidence both happen.</summary>
    public CompiledModel Region(FailureLogic fails) => Region(fails, _ => []).Model;

    /// <summary>The same with further events, each of which is counted only together with the evidence.</summary>
    /// <param name="fails">The event.</param>
    /// <param name="misses">Is given <see cref="Misses"/>, and returns for each event what is 0 if it happens.</param>
    public (CompiledModel Model, int[] Events) Region(
        FailureLogic fails, Func<Func<FailureLogic, Node>, IEnumerable<Node>> misses)
    {
        Graph graph = space.Graph.Copy();
        Node[] evidence = TraceEvidence(graph);
        int system = graph.IdOf(Operators.All.Apply(fails.IsAlways ? evidence : [Trace(graph, fails), .. evidence]));
        int[] events = [.. misses(logic => Misses(Trace(graph, logic)))
            .Select(miss => graph.IdOf(evidence.Aggregate(miss, (sum, part) => sum + Misses(part))))];

        // Evidence often needs no solver, and is then as cheap and as open to proof as any formula.
        bool hasIdleCalls = space.IsBlackBox && graph.Needed([system, .. events]).All(id => graph[id].Op != Op.Call);
        return (space with { Graph = hasIdleCalls ? graph.WithoutCalls() : graph, System = system }, events);
    }

    /// <summary>The model that fails where the evidence happens and the system holds.</summary>
    public CompiledModel Survival()
    {
        Graph graph = space.Graph.Copy();
        Node holds = Opposite(Node.Strictly(-Trace(graph, Fails)));
        return space with { Graph = graph, System = graph.IdOf(Operators.All.Apply([holds, .. TraceEvidence(graph)])) };
    }

    private int Plain(int mode) => Model.Negated[mode] >= 0 ? Model.Negated[mode] : mode;

    private bool? Knows(int mode) =>
        known.TryGetValue(Plain(mode), out bool fails) ? fails == (Plain(mode) == mode) : null;

    private Node[] TraceEvidence(Graph graph)
    {
        Node[] given = Given.IsAlways ? [] : [Trace(graph, Given, isEvidence: true)];
        if (space.Residuals.Length == 0)
        {
            return given;
        }

        // The absolute value shows the search both edges of a thin band.
        Node[] z = Array.ConvertAll(space.Residuals, graph.NodeAt);
        Node misfit = z is [var only] ? Node.Abs(only) : Node.Sqrt(z.Select(x => x * x).Aggregate((a, b) => a + b));
        Node band = misfit - Distribution.RayleighFromScale(1).Map(graph.NodeAt(space.Dimension - 1));

        // What is undefined cannot have been measured, whatever it means for failure.
        return [.. given, space.Undefined == UndefinedSamples.Fails ? Opposite(band) : band];
    }

    private Node Trace(Graph graph, FailureLogic logic, bool isEvidence = false) => logic.Mode switch
    {
        < 0 => (logic.NeedsAll ? Operators.All : Operators.Any)
            .Apply(Array.ConvertAll(logic.Parts, part => Trace(graph, part, isEvidence))),
        var mode when isEvidence && Plain(mode) != mode => Opposite(graph.NodeAt(space.Modes[mode])),
        var mode => graph.NodeAt(space.Modes[mode]),
    };

    /// <summary>
    /// A g whose NaN means the opposite of what the model says. If an undefined limit state has failed, then it has
    /// not been seen to hold.
    /// </summary>
    private Node Opposite(Node g)
    {
        if (space.Undefined == UndefinedSamples.Unspecified)
        {
            return g;
        }

        // Either drops a NaN beside 0, so this is 1 for NaN, and otherwise far below 0.
        Node guard = 1 + Far * Node.Either(-(g <= double.PositiveInfinity).Indicator, 0);
        return space.Undefined == UndefinedSamples.Fails ? Node.Both(g, guard) : Node.Either(g, -guard);
    }

    /// <summary>0 where g fails and 1 where it does not, with NaN read as the model says.</summary>
    private Node Misses(Node g) => space.Undefined == UndefinedSamples.Fails
        ? -Node.Either((g <= 0).Indicator - 1, 0)
        : 1 + Node.Either(-(g <= 0).Indicator, 0);
}
