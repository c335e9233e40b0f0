using HpcReliability.Compilation;

namespace HpcReliability.Modeling.Formulas;

/// <summary>An operator, or a function that formulas call by name.</summary>
internal sealed record Function(string Name, int FewestArguments, int MostArguments, Func<Node[], Node> Apply)
{
    public const int Unlimited = int.MaxValue;

    /// <summary>Its arguments by name, such as "a, c, t", for the message about a wrong number of them.</summary>
    public string? Signature { get; init; }

    /// <summary>For an integral, what it integrates over which variable.</summary>
    public (BoundFormula Body, Symbol Variable)? Integrand { get; init; }

    /// <summary>Whether it takes any number of values, so also a whole family or a range.</summary>
    public bool IsAggregate => MostArguments == Unlimited;

    public static Function Unary(string name, Func<Node, Node> apply) => new(name, 1, 1, x => apply(x[0]));

    public static Function Binary(string name, Func<Node, Node, Node> apply) => new(name, 2, 2, x => apply(x[0], x[1]));

    /// <param name="name">The name in formulas.</param>
    /// <param name="ofNothing">The value over an empty range.</param>
    /// <param name="join">Applied from left to right.</param>
    public static Function Aggregate(string name, double ofNothing, Func<Node, Node, Node> join) =>
        new(name, 1, Unlimited, values =>
        {
            Node result = values.Length == 0 ? ofNothing : values[0];
            for (int i = 1; i < values.Length; i++)
            {
                result = join(result, values[i]);
            }

            return result;
        });
}
