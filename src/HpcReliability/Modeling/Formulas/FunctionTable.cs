using HpcReliability.Compilation;

namespace HpcReliability.Modeling.Formulas;

/// <summary>Every function that a formula can call by name. A new one is one more row.</summary>
internal static class FunctionTable
{
    private static readonly Function[] Elementary =
    [
        Function.Unary("sqrt", Node.Sqrt),
        Function.Unary("exp", Node.Exp),
        Function.Unary("log", Node.Log),
        Function.Unary("ln", Node.Log),
        Function.Unary("log10", Node.Log10),
        Function.Unary("sin", Node.Sin),
        Function.Unary("cos", Node.Cos),
        Function.Unary("tan", Node.Tan),
        Function.Unary("asin", Node.Asin),
        Function.Unary("acos", Node.Acos),
        Function.Unary("atan", Node.Atan),
        Function.Binary("atan2", Node.Atan2) with { Signature = "y, x" },
        Function.Unary("sinh", Node.Sinh),
        Function.Unary("cosh", Node.Cosh),
        Function.Unary("tanh", Node.Tanh),
        Function.Unary("abs", Node.Abs),
        Function.Unary("gamma", Node.Gamma),
        Function.Aggregate("min", double.PositiveInfinity, Node.Min),
        Function.Aggregate("max", double.NegativeInfinity, Node.Max),
        Function.Aggregate("sum", 0, (a, b) => a + b),
        Function.Aggregate("product", 1, (a, b) => a * b),
    ];

    public static IEnumerable<Function> All => Elementary.Concat(LimitStateFunctions.All);

    // The limit states are looked at last, so that a model without them never loads them.
    public static Function? Find(string name) => Find(name, Elementary) ?? Find(name, LimitStateFunctions.All);

    private static Function? Find(string name, IReadOnlyList<Function> functions)
    {
        foreach (Function function in functions)
        {
            if (function.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            {
                return function;
            }
        }

        return null;
    }
}
