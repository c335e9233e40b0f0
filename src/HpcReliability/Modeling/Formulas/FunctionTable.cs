using HpcReliability.Compilation;
using HpcReliability.Kernels;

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

    // Names in other programs that have one meaning.
    private static readonly (string Other, string Ours)[] Synonyms =
    [
        ("arcsin", "asin"), ("arccos", "acos"), ("arctan", "atan"), ("arctan2", "atan2"), ("arcsinh", "asinh"),
        ("arccosh", "acosh"), ("arctanh", "atanh"), ("deg2rad", "radians"), ("rad2deg", "degrees"), ("power", "pow"),
        ("prod", "product"), ("sgn", "sign"), ("ceiling", "ceil"), ("Γ", "gamma"),
    ];

    public static IEnumerable<Function> General => Elementary.Concat(Further);

    public static IEnumerable<Function> All => General.Concat(LimitStateFunctions.All);

    private static Function[] Further => field ??=
    [
        .. Array.ConvertAll(PrimitiveTable.All, each =>
            new Function(each.Name, each.Operands, each.Operands, x => Node.Apply(each, x[0], x[^1]))),
        Function.Binary("pow", Node.Pow) with { Signature = "base, exponent" },
        Function.Unary("sign", Composed.Sign),
        Function.Unary("ceil", Composed.Ceiling),
        Function.Unary("radians", Composed.Radians),
        Function.Unary("degrees", Composed.Degrees),
        Function.Unary("sind", Composed.SinD),
        Function.Unary("cosd", Composed.CosD),
        Function.Unary("tand", Composed.TanD),
        Function.Unary("cot", Composed.Cot),
    ];

    // The rarer tables are looked at last, so that a model without their functions never loads them.
    public static Function? Find(string name) => Find(name, Elementary) ?? Find(name, Further)
        ?? (Array.Find(Synonyms, pair => pair.Other.Equals(name, StringComparison.OrdinalIgnoreCase)) is (_, { } ours)
            && name != "γ" // A small gamma is a unit weight or a partial factor.
            ? Find(ours)
            : Find(name, LimitStateFunctions.All));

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
