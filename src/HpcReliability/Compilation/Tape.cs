namespace HpcReliability.Compilation;

/// <summary>
/// The part of a graph that some outputs need, evaluated at one point at a time, with exact derivatives: gradients by
/// a reverse sweep, and products with the Hessian by a forward sweep over that. Not for use by several threads.
/// </summary>
internal sealed class Tape
{
    private readonly Graph graph;
    private readonly int[] nodes;
    private readonly int[] inputSlots;
    private readonly int[] outputSlots;
    private readonly Step[] steps;
    private readonly double[] values;
    private Partials[] partials = [];
    private double[] adjoints = [], tangents = [], tangentAdjoints = [];
    private bool hasPartials;
    private CallsAhead? ahead;

    /// <param name="graph">The graph.</param>
    /// <param name="outputs">The nodes to evaluate.</param>
    /// <param name="sources">Nodes whose values are given instead of computed, in place of the coordinates u.</param>
    public Tape(Graph graph, int[] outputs, IReadOnlySet<int>? sources = null)
    {
        this.graph = graph;
        nodes = sources is null ? graph.Needed(outputs) : NeededAbove(graph, outputs, sources);
        values = new double[nodes.Length];
        List<int> inputs = [];
        List<Step> computed = new(nodes.Length);
        for (int slot = 0; slot < nodes.Length; slot++)
        {
            Operation operation = graph[nodes[slot]];
            if (operation.Op == Op.Input || sources?.Contains(nodes[slot]) == true)
            {
                inputs.Add(slot);
            }
            else if (operation.Op == Op.Constant)
            {
                values[slot] = operation.Value;
            }
            else
            {
                computed.Add(StepOf(operation, slot));
                HasCalls |= operation.Op == Op.Call;
                IsCostly |= operation.Op == Op.Call && graph.Calls[operation.Index].Solvers is not null;
                IsAffine &= IsLinear(operation);
            }
        }

        steps = [.. computed];
        inputSlots = [.. inputs];
        outputSlots = new int[outputs.Length];
        Inputs = new int[inputs.Count];
        for (int k = 0; k < outputs.Length; k++)
        {
            outputSlots[k] = SlotOf(outputs[k]);
        }

        for (int i = 0; i < Inputs.Length; i++)
        {
            Inputs[i] = nodes[inputSlots[i]];
        }
    }

    /// <summary>
    /// The nodes that a point gives values for, ascending: the coordinates u that the outputs depend on.
    /// </summary>
    public int[] Inputs { get; }

    public int OutputCount => outputSlots.Length;

    /// <summary>The number of operations: the cost of one evaluation.</summary>
    public int Length => steps.Length;

    /// <summary>Whether a delegate is called, so that there are no exact derivatives.</summary>
    public bool HasCalls { get; }

    /// <inheritdoc cref="CompiledModel.IsCostly"/>
    public bool IsCostly { get; }

    /// <summary>Whether every output is a linear function of the inputs, plus a constant.</summary>
    public bool IsAffine { get; } = true;

    /// <summary>
    /// A product in which zero wins, so that neither an unused branch nor an infinite slope leaks NaN.
    /// </summary>
    public static double Times(double a, double b) => a == 0 || b == 0 ? 0 : a * b;

    /// <summary>The nodes that the outputs depend on, ascending, without looking behind the sources.</summary>
    public static int[] NeededAbove(Graph graph, int[] outputs, IReadOnlySet<int> sources)
    {
        HashSet<int> seen = [.. outputs];
        List<int> found = [.. seen];
        for (int i = 0; i < found.Count; i++)
        {
            foreach (int operand in sources.Contains(found[i]) ? [] : graph.OperandsOf(found[i]))
            {
                if (seen.Add(operand))
                {
                    found.Add(operand);
                }
            }
        }

        found.Sort();
        return [.. found];
    }

    /// <summary>An output's value at the last point.</summary>
    public double Output(int output) => values[outputSlots[output]];

    /// <summary>The value at the last point of a node that the outputs depend on.</summary>
    public double ValueOf(int node) => values[SlotOf(node)];

    /// <summary>Makes a solver's calls for some points as one batch, before they are evaluated in turn.</summary>
    public void Foresee(IReadOnlyList<double[]> points) =>
        (ahead ??= new CallsAhead(graph, nodes, Inputs)).Make(points);

    /// <summary>Computes every node at a point, which holds one value for each of <see cref="Inputs"/>.</summary>
    public void Evaluate(ReadOnlySpan<double> point)
    {
        double[] v = values;
        for (int i = 0; i < inputSlots.Length; i++)
        {
            v[inputSlots[i]] = point[i];
        }

        foreach (ref readonly Step step in steps.AsSpan())
        {
            double a = v[step.A], b = v[step.B];
            v[step.Slot] = step.Op switch
            {
                Op.Add => a + b,
                Op.Subtract => a - b,
                Op.Multiply => a * b,
                Op.Divide => a / b,
                Op.If => Operation.Apply(Op.If, v[step.Extra], a, b),
                Op.Lookup => graph.Tables[step.Extra].At(a),
                Op.Call => Invoke(graph.Calls[step.Extra]),
                _ => Operation.Apply(step.Op, a, b, 0),
            };
        }

        hasPartials = false;
    }

    /// <summary>An output's gradient at the last point.</summary>
    public void Gradient(int output, Span<double> gradient)
    {
        Linearize();
        double[] adjoint = adjoints;
        Array.Clear(adjoint);
        adjoint[outputSlots[output]] = 1;
        for (int i = steps.Length - 1; i >= 0; i--)
        {
            ref readonly Step step = ref steps[i];
            double weight = adjoint[step.Slot];
            if (weight != 0)
            {
                adjoint[step.A] += Times(weight, partials[i].A);
                adjoint[step.B] += Times(weight, partials[i].B);
            }
        }

        Gather(adjoint, gradient);
    }

    /// <summary>The Hessian of a weighted sum of the outputs at the last point, times a direction.</summary>
    public void HessianTimes(ReadOnlySpan<double> weights, ReadOnlySpan<double> direction, Span<double> product)
    {
        PushForward(direction);
        double[] adjoint = adjoints, change = tangentAdjoints;
        Array.Clear(adjoint);
        Array.Clear(change);
        for (int k = 0; k < weights.Length; k++)
        {
            adjoint[outputSlots[k]] += weights[k];
        }

        for (int i = steps.Length - 1; i >= 0; i--)
        {
            ref readonly Step step = ref steps[i];
            ref readonly Partials by = ref partials[i];
            double weight = adjoint[step.Slot], moved = change[step.Slot], a = tangents[step.A], b = tangents[step.B];
            adjoint[step.A] += Times(weight, by.A);
            adjoint[step.B] += Times(weight, by.B);
            change[step.A] += Times(moved, by.A) + Times(weight, Times(by.AA, a) + Times(by.AB, b));
            change[step.B] += Times(moved, by.B) + Times(weight, Times(by.AB, a) + Times(by.BB, b));
        }

        Gather(change, product);
    }

    private void PushForward(ReadOnlySpan<double> direction)
    {
        Linearize();
        if (tangents.Length == 0)
        {
            (tangents, tangentAdjoints) = (new double[values.Length], new double[values.Length]);
        }

        for (int i = 0; i < inputSlots.Length; i++)
        {
            tangents[inputSlots[i]] = direction[i];
        }

        for (int i = 0; i < steps.Length; i++)
        {
            ref readonly Step step = ref steps[i];
            tangents[step.Slot] = Times(partials[i].A, tangents[step.A]) + Times(partials[i].B, tangents[step.B]);
        }
    }

    private void Linearize()
    {
        if (adjoints.Length == 0)
        {
            (partials, adjoints) = (new Partials[steps.Length], new double[values.Length]);
        }

        for (int i = 0; i < steps.Length && !hasPartials; i++)
        {
            ref readonly Step step = ref steps[i];
            partials[i] = step.Op switch
            {
                Op.If => Partials.Choosing(values[step.Extra] > 0),
                Op.Lookup => PartialsOf(graph.Tables[step.Extra].WithDerivatives(values[step.A])),
                _ => Partials.Of(step.Op, values[step.A], values[step.B], values[step.Slot]),
            };
        }

        hasPartials = true;

        static Partials PartialsOf((double Value, double First, double Second) entry) => new(entry.First, entry.Second);
    }

    private void Gather(double[] bySlot, Span<double> byInput)
    {
        for (int i = 0; i < inputSlots.Length; i++)
        {
            byInput[i] = bySlot[inputSlots[i]];
        }
    }

    private double Invoke(ExternalCall call) => call.Invoke(Array.ConvertAll(call.Arguments, ValueOf));

    private int SlotOf(int node) => Array.BinarySearch(nodes, node);

    private bool IsLinear(Operation operation) => operation.Op switch
    {
        Op.Add or Op.Subtract or Op.Negate => true,
        Op.Multiply => graph[operation.A].Op == Op.Constant || graph[operation.B].Op == Op.Constant,
        Op.Divide => graph[operation.B].Op == Op.Constant,
        _ => false,
    };

    private Step StepOf(Operation operation, int slot) => operation switch
    {
        { Op: Op.If } => new(Op.If, slot, SlotOf(operation.B), SlotOf(operation.C), SlotOf(operation.A)),
        { Op: Op.Call } => new(Op.Call, slot, slot, slot, operation.Index),
        _ => new(operation.Op, slot, SlotOf(operation.A), SlotOf(operation.B < 0 ? operation.A : operation.B),
            operation.Index),
    };

    // Every step has two operands: a function of one repeats it. Extra is a condition's slot, a table or a call.
    private readonly record struct Step(Op Op, int Slot, int A, int B, int Extra);
}
