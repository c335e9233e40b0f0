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

    public static Node If(Condition<Node> condition, Node whenTrue, Node whenFalse) =>
        Apply(Op.If, condition.Indicator, whenTrue, whenFalse);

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
}
