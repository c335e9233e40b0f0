using HpcReliability.Compilation;
using HpcReliability.Compilation.Branches;
using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Numerics;

namespace HpcReliability.Analyses.Costly;

/// <summary>What one true call showed.</summary>
/// <param name="U">Where.</param>
/// <param name="G">The system's g.</param>
/// <param name="Fails">Whether that is a failure, with NaN read as the model says.</param>
/// <param name="Outputs">The value of each of <see cref="TrueModel.Outputs"/>.</param>
internal sealed record Observation(double[] U, double G, bool Fails, double[] Outputs);

/// <summary>A costly model, taken apart into what must be learnt and what is formula, and called in batches.</summary>
internal sealed class TrueModel
{
    // Each costs time at every sample. A formula of outputs costs far more, since it has a kriging of its own.
    private const int MostOutputs = 256, MostFormulas = 16;

    private readonly RunContext context;
    private readonly Tape tape;
    private readonly Rewriter formulas;
    private readonly bool[] needsCall;
    private readonly long callsBefore;

    public TrueModel(RunContext context, CompiledModel model)
    {
        (this.context, Model, formulas, callsBefore) = (context, model, new Rewriter(model), context.Solvers!.Calls);
        Graph graph = model.Graph;
        needsCall = new bool[graph.Count];
        for (int node = 0; node < graph.Count; node++)
        {
            needsCall[node] = graph[node].Op == Op.Call || Array.Exists(graph.OperandsOf(node), NeedsCall);
        }

        bool IsJoint(int node) => NeedsCall(node) && graph[node].Op is Op.Either or Op.Both or Op.Min or Op.Max;
        int[] top = NodesFrom(model.System, IsJoint);
        (Joints, Parts) = (Array.FindAll(top, IsJoint), Array.FindAll(top, node => !IsJoint(node)));
        Outputs = Array.FindAll(
            NodesFrom(model.System, node => NeedsCall(node) && graph[node].Op != Op.Call),
            node => graph[node].Op == Op.Call);
        if (Outputs.Length > MostOutputs)
        {
            (Outputs, Parts, Joints) = Parts.Count(NeedsCall) <= MostFormulas
                ? (Array.FindAll(Parts, NeedsCall), Parts, Joints)
                : ([model.System], [model.System], []);
        }

        tape = new Tape(graph, [model.System, .. Outputs]);
    }

    public CompiledModel Model { get; }

    /// <summary>The nodes to learn: the solvers' outputs or, if those are too many, formulas of them.</summary>
    public int[] Outputs { get; }

    /// <summary>The limit states and other nodes of which the system is the nested minimum or maximum.</summary>
    public int[] Parts { get; }

    /// <summary>Those minima and maxima, in order of evaluation.</summary>
    public int[] Joints { get; }

    public int Dimension => Model.Dimension;

    /// <summary>The solver's calls so far. Points that give it the same inputs share one.</summary>
    public long Calls => context.Solvers!.Calls - callsBefore;

    /// <summary>The calls at which g was NaN.</summary>
    public List<Observation> Undefined { get; } = [];

    public bool IsStopped => context.MustStop;

    /// <summary>For work that needs no call: it stops with the run, but its evaluations are not counted.</summary>
    public Budget FreeBudget => new(context.Budget.TimeLeft, context.Budget.Cancellation);

    /// <summary>How many more points the budget allows.</summary>
    public long Left => context.MustStop ? 0 : context.Solvers!.PointsLeft;

    /// <summary>If the model does not say what NaN means, it matters as much as a failure.</summary>
    public bool IsBad(Observation call) =>
        call.Fails || (double.IsNaN(call.G) && Model.Undefined == UndefinedSamples.Unspecified);

    public bool NeedsCall(int node) => needsCall[node];

    /// <summary>Whether a formula has no switch. What lies behind a solver's outputs is not looked at.</summary>
    public bool IsSmooth(int node) => formulas.IsSmooth(node);

    /// <summary>A node, and the operands of each that may be passed, ascending.</summary>
    public int[] NodesFrom(int root, Func<int, bool> mayPass)
    {
        HashSet<int> seen = [root];
        for (Stack<int> pending = new(seen); pending.TryPop(out int node);)
        {
            Array.ForEach(mayPass(node) ? Array.FindAll(Model.Graph.OperandsOf(node), seen.Add) : [], pending.Push);
        }

        return [.. seen.Order()];
    }

    /// <summary>The leading points that the budget allows; none if the run is stopped meanwhile.</summary>
    public List<Observation> At(IEnumerable<double[]> points)
    {
        double[][] batch = [.. points.Take((int)Math.Min(Left, int.MaxValue))];
        tape.Foresee(Array.ConvertAll(batch, u => Vectors.Gather(u, tape.Inputs)));
        List<Observation> seen = [];
        foreach (double[] u in context.Budget.HasLostCalls ? [] : batch)
        {
            tape.Evaluate(Vectors.Gather(u, tape.Inputs));
            double g = tape.Output(0);
            seen.Add(new Observation(u, g, Model.Fails(g), [.. Outputs.Select((_, k) => tape.Output(k + 1))]));
        }

        context.Budget.CountCalls(seen.Count);
        Undefined.AddRange(seen.Where(call => double.IsNaN(call.G)));
        return seen;
    }
}
