namespace HpcReliability.Compilation;

/// <summary>
/// The <see cref="Bounds"/> of one node over a box of standard normal space. What depends on one coordinate alone, as
/// a marginal map does, is computed once for a side and serves every box that has it. Not for use by several threads.
/// </summary>
internal sealed class IntervalTape
{
    private const int Constant = -1, Joint = -2;

    // The relative width of any finite interval is at most 1.
    private const double Unbounded = 100;

    private readonly Graph graph;
    private readonly Bounds[] values;
    private readonly double[] blame;
    private readonly int output;
    private readonly Step[] joint;

    // For each slot: whether more than its sign matters to the sign of the output.
    private readonly bool[] needsSize;

    // For each input: the steps that depend on it alone, and the slots among them that the others read.
    private readonly List<Step>[] own;
    private readonly int[][] exits;

    public IntervalTape(Graph graph, int node)
    {
        this.graph = graph;
        int[] nodes = graph.Needed(node);
        Inputs = Array.FindAll(nodes, id => id < graph.Dimension);

        // The inputs come first, and the last slot stands for the operands that do not exist.
        (values, blame, output) = (new Bounds[nodes.Length + 1], new double[nodes.Length + 1], nodes.Length - 1);
        own = Array.ConvertAll(Inputs, _ => new List<Step>());
        int[] owners = new int[values.Length];
        owners[^1] = Constant;
        List<Step> shared = [];
        for (int slot = 0; slot < nodes.Length; slot++)
        {
            Operation operation = graph[nodes[slot]];
            var step = new Step(operation, slot, SlotOf(operation.A), SlotOf(operation.B), SlotOf(operation.C));
            owners[slot] = operation.Op == Op.Input ? slot : Join(Join(owners[step.A], owners[step.B]), owners[step.C]);
            if (owners[slot] == Constant)
            {
                Apply(step);
            }
            else if (operation.Op != Op.Input)
            {
                (owners[slot] == Joint ? shared : own[owners[slot]]).Add(step);
            }
        }

        joint = [.. shared];
        (exits, needsSize) = (FindExits(owners), FindSizes());
        Cost = joint.Sum(step => CostOf(step.Operation.Op)) + 2 * Inputs.Length;

        int SlotOf(int id) => id < 0 ? nodes.Length : Array.BinarySearch(nodes, id);

        static int Join(int a, int b) => a == Constant || a == b ? b : b == Constant ? a : Joint;
    }

    /// <summary>The coordinates that the node depends on. Axis i of a box is coordinate Inputs[i].</summary>
    public int[] Inputs { get; }

    /// <summary>Of one box, in units of one addition.</summary>
    public int Cost { get; }

    /// <summary>The operations in a box whose sides are all new.</summary>
    public int Length => joint.Length + own.Sum(steps => steps.Count);

    /// <summary>Gives the present box a side, and returns all that another box needs to know of it.</summary>
    public Bounds[] Along(int axis, double from, double to)
    {
        Set(axis, from, to);
        var side = new Bounds[exits[axis].Length];
        for (int i = 0; i < side.Length; i++)
        {
            side[i] = values[exits[axis][i]];
        }

        return side;
    }

    /// <summary>Gives the present box a side.</summary>
    public void Set(int axis, double from, double to)
    {
        values[axis] = new Bounds(from, to);
        foreach (Step step in own[axis])
        {
            Apply(step);
        }
    }

    /// <summary>Gives the present box a side that <see cref="Along"/> has returned.</summary>
    public void Set(int axis, Bounds[] side)
    {
        int[] slots = exits[axis];
        for (int i = 0; i < side.Length; i++)
        {
            values[slots[i]] = side[i];
        }
    }

    public Bounds Evaluate()
    {
        foreach (ref readonly Step step in joint.AsSpan())
        {
            Apply(step);
        }

        return values[output];
    }

    /// <summary>
    /// Roughly each axis's share in leaving the sign of the last result open. It only guides where a box is cut, so no
    /// proof depends on it.
    /// </summary>
    public void Blame(Span<double> shares)
    {
        Array.Clear(blame);
        blame[output] = 1;
        for (int i = joint.Length - 1; i >= 0; i--)
        {
            ref readonly Step step = ref joint[i];
            if (blame[step.Slot] > 0)
            {
                PassOn(step, blame[step.Slot]);
            }
        }

        for (int axis = 0; axis < exits.Length; axis++)
        {
            shares[axis] = 0;
            foreach (int slot in exits[axis])
            {
                shares[axis] += blame[slot];
            }
        }
    }

    private static int CostOf(Op op) => op switch
    {
        Op.Add or Op.Subtract or Op.Negate or Op.Abs or Op.Min or Op.Max or Op.Less or Op.LessOrEqual or Op.If => 1,
        Op.Multiply or Op.Divide or Op.Sqrt or Op.Either or Op.Both => 2,
        _ => 6,
    };

    private static double Relative(in Bounds a) =>
        a.Width < double.MaxValue ? a.Width / (Math.Abs(a.Low) + Math.Abs(a.High)) : Unbounded;

    /// <summary>The share of an interval that lies at or below 0; none if its sign is decided.</summary>
    private static double Failing(in Bounds a) =>
        a.Low > 0 || a.High <= 0 ? 0 : a.Width < double.MaxValue ? (1e-9 - a.Low / a.Width) : 0.5;

    private void PassOn(in Step step, double share)
    {
        ref readonly Bounds a = ref values[step.A], b = ref values[step.B];
        if (step.Operation.Op == Op.If)
        {
            // An open condition is to blame for the gap between the two sides.
            double yes = a.High >= 1 ? b.Width : 0, no = a.Low < 1 ? values[step.C].Width : 0;
            double gap = a.Low < a.High ? Math.Max(values[step.Slot].Width - Math.Max(yes, no), (yes + no) / 4) : 0;
            double ofCondition = a.Low < a.High && !(gap / (gap + yes + no) > 0) ? 1 : gap / (gap + yes + no + 1e-300);
            blame[step.A] += share * ofCondition;
            Share(step.B, yes, step.C, no, share * (1 - ofCondition));
            return;
        }

        bool isSign = !needsSize[step.Slot];
        Op op = step.Operation.Op switch
        {
            Op.Min when isSign => Op.Either,
            Op.Max when isSign => Op.Both,
            var other => other,
        };
        (double ofA, double ofB) = op switch
        {
            _ when step.Operation.B < 0 => (1, 0),
            Op.Multiply or Op.Divide when isSign => (Failing(a) > 0 ? 1 : 0, Failing(b) > 0 ? 1 : 0),
            Op.Multiply or Op.Atan2 => (Relative(a), Relative(b)),
            Op.Divide => (Relative(a), b.Low <= 0 && b.High >= 0 ? Unbounded : Relative(b)),
            Op.Pow => (Relative(a) * b.Reach, b.Width * Math.Abs(Math.Log(a.Reach))),
            Op.Min => (values[step.Slot].High - a.Low, values[step.Slot].High - b.Low),
            Op.Max => (a.High - values[step.Slot].Low, b.High - values[step.Slot].Low),
            Op.Either => (Failing(a), Failing(b)),
            Op.Both => (Failing(a) > 0 ? 1.01 - Failing(a) : 0, Failing(b) > 0 ? 1.01 - Failing(b) : 0),
            _ => (a.Width, b.Width),
        };
        Share(step.A, a.Width > 0 ? ofA : 0, step.B, b.Width > 0 ? ofB : 0, share);
    }

    private void Share(int a, double ofA, int b, double ofB, double share)
    {
        (ofA, ofB) = (ofA > 0 ? Math.Min(ofA, 1e300) : 0, ofB > 0 ? Math.Min(ofB, 1e300) : 0);
        double total = ofA + ofB + 1e-300;
        ofA += values[a].MayBeNaN ? total : 0;
        ofB += values[b].MayBeNaN ? total : 0;
        total = share / (ofA + ofB + 1e-300);
        blame[a] += ofA * total;
        blame[b] += ofB * total;
    }

    private void Apply(in Step step) => values[step.Slot] = step.Operation.Op switch
    {
        Op.Constant => Bounds.Of(step.Operation.Value),
        Op.Lookup => Bounds.Of(graph.Tables[step.Operation.Index], values[step.A]),
        Op.Call => Bounds.Unknown,
        _ => Bounds.Of(step.Operation, values[step.A], values[step.B], values[step.C]),
    };

    private bool[] FindSizes()
    {
        bool[] needed = new bool[values.Length];
        for (int i = joint.Length - 1; i >= 0; i--)
        {
            Step step = joint[i];
            if (needed[step.Slot] || step.Operation.Op is not
                (Op.Negate or Op.Multiply or Op.Divide or Op.Min or Op.Max or Op.Either or Op.Both or Op.If))
            {
                needed[step.A] = needed[step.B] = needed[step.C] = true;
            }
        }

        return needed;
    }

    private int[][] FindExits(int[] owners)
    {
        bool[] isRead = new bool[owners.Length];
        isRead[output] = true;
        foreach (Step step in joint)
        {
            isRead[step.A] = isRead[step.B] = isRead[step.C] = true;
        }

        List<int>[] found = Array.ConvertAll(Inputs, _ => new List<int>());
        for (int slot = 0; slot < owners.Length; slot++)
        {
            if (isRead[slot] && owners[slot] >= 0)
            {
                found[owners[slot]].Add(slot);
            }
        }

        return Array.ConvertAll(found, slots => slots.ToArray());
    }

    private readonly record struct Step(Operation Operation, int Slot, int A, int B, int C);
}
