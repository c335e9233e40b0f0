using HpcReliability.Kernels;

namespace HpcReliability.Compilation;

internal readonly partial struct Node : IReal<Node>, IArithmetic<Node>
{
    private const double Log10OfE = 0.4342944819032518;

    public static implicit operator Node(double value) => new(value, isTunable: false);

    public static Node operator +(Node a, Node b) => Apply(Op.Add, a, b);

    public static Node operator -(Node a, Node b) => Apply(Op.Subtract, a, b);

    public static Node operator *(Node a, Node b) => Apply(Op.Multiply, a, b);

    public static Node operator /(Node a, Node b) => Apply(Op.Divide, a, b);

    public static Node MultiplyAdd(Node a, Node b, Node c) => a * b + c;

    public static Node operator -(Node x) => Apply(Op.Negate, x);

    public static Condition<Node> operator <(Node a, Node b) => new(Apply(Op.Less, a, b));

    public static Condition<Node> operator <=(Node a, Node b) => new(Apply(Op.LessOrEqual, a, b));

    public static Condition<Node> operator >(Node a, Node b) => b < a;

    public static Condition<Node> operator >=(Node a, Node b) => b <= a;

    /// <summary>A compound condition becomes nested choices by its comparisons, which are then switches.</summary>
    public static Node If(Condition<Node> condition, Node whenTrue, Node whenFalse)
    {
        Node test = condition.Indicator;
        if (test.Graph is not { } graph || graph[test.Id].Op != Op.If)
        {
            return Apply(Op.If, test, whenTrue, whenFalse);
        }

        // Its indicator is such a nest already, which ends in 1 and 0. Parts are shared, so each is copied once.
        SortedSet<int> parts = [];
        for (var open = new Stack<int>([test.Id]); open.TryPop(out int part);)
        {
            if (parts.Add(part) && graph[part] is { Op: Op.If } choice)
            {
                open.Push(choice.B);
                open.Push(choice.C);
            }
        }

        Dictionary<int, Node> copies = new() { [graph.IdOf(1)] = whenTrue, [graph.IdOf(0)] = whenFalse };
        foreach (int part in parts.Where(part => !copies.ContainsKey(part)))
        {
            copies[part] = graph[part] is { Op: Op.If } choice
                ? Apply(Op.If, graph.NodeAt(choice.A), copies[choice.B], copies[choice.C])
                : Apply(Op.If, graph.NodeAt(part), whenTrue, whenFalse);
        }

        return copies[test.Id];
    }

    public static Node Abs(Node x) => Apply(Op.Abs, x);

    public static Node Sqrt(Node x) => Apply(Op.Sqrt, x);

    public static Node Exp(Node x) => Apply(Op.Exp, x);

    public static Node Log(Node x) => Apply(Op.Log, x);

    public static Node Log10(Node x) =>
        x.IsConstant ? new Node(Math.Log10(x.Value), x.IsTunable) : Log(x) * Log10OfE;

    public static Node Sin(Node x) => Apply(Op.Sin, x);

    public static Node Cos(Node x) => Apply(Op.Cos, x);

    public static Node Tan(Node x) => Apply(Op.Tan, x);

    public static Node Asin(Node x) => Apply(Op.Asin, x);

    public static Node Acos(Node x) => Apply(Op.Acos, x);

    public static Node Atan(Node x) => Apply(Op.Atan, x);

    public static Node Sinh(Node x) => Apply(Op.Sinh, x);

    public static Node Cosh(Node x) => Apply(Op.Cosh, x);

    public static Node Tanh(Node x) => Apply(Op.Tanh, x);

    public static Node Gamma(Node x) => Apply(Op.Gamma, x);

    public static Node Pow(Node x, Node y) => Powers.Expand(x, y) ?? Apply(Op.Pow, x, y);

    public static Node Atan2(Node y, Node x) => Apply(Op.Atan2, y, x);

    public static Node Min(Node a, Node b) => Apply(Op.Min, a, b);

    public static Node Max(Node a, Node b) => Apply(Op.Max, a, b);

    /// <inheritdoc cref="Op.Either"/>
    public static Node Either(Node a, Node b) => Apply(Op.Either, a, b);

    /// <inheritdoc cref="Op.Both"/>
    public static Node Both(Node a, Node b) => Apply(Op.Both, a, b);

    /// <summary>A g that fails where this one is below 0, but not where it is 0. Counts and tables do meet 0.</summary>
    public static Node Strictly(Node g) => g + double.Epsilon;

    public static Node Apply(Primitive function, Node a, Node b) =>
        function.Operands == 1 ? Apply(function.Op, a) : Apply(function.Op, a, b);

    public static Node Apply(Func<Scalar, Scalar> kernel, Node x) => Apply(PrimitiveTable.With(kernel).Op, x);

    public static Node Apply(Func<Scalar, Scalar, Scalar> kernel, Node a, Node b) =>
        Apply(PrimitiveTable.With(kernel).Op, a, b);

    public static double? Known(Node x) => x.IsConstant ? x.Value : null;
}
