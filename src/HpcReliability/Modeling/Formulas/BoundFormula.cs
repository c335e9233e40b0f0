using HpcReliability.Compilation;

namespace HpcReliability.Modeling.Formulas;

/// <summary>
/// A formula with its names looked up and its ranges written out, in postfix order, so tracing it is a loop.
/// </summary>
internal sealed class BoundFormula
{
    private readonly List<Step> steps = [];

    /// <summary>The symbols it reads, with repeats.</summary>
    public List<Symbol> Uses { get; } = [];

    public int Length => steps.Count;

    public void Push(double value) => steps.Add(new Step(null, value));

    public void Push(Symbol symbol)
    {
        steps.Add(new Step(symbol, 0));
        Uses.Add(symbol);
        symbol.IsUsed = true;
    }

    public void Apply(Function function, int argumentCount) => steps.Add(new Step(function, argumentCount));

    /// <summary>Whether any of its functions passes a test. Those inside an integral are not asked.</summary>
    public bool Calls(Predicate<Function> test) => steps.Exists(step => step.Subject is Function each && test(each));

    /// <summary>Computes it from the present values of its symbols.</summary>
    public Node Trace() => Fold<Node>(
        number => number,
        symbol => symbol.Value,
        (function, arguments) =>
        {
            Node result = function.Apply(arguments);
            return result.Graph?.Count > ModelLimits.Operations ? throw new GraphTooLargeException() : result;
        });

    public T Fold<T>(Func<double, T> ofNumber, Func<Symbol, T> ofSymbol, Func<Function, T[], T> ofCall)
    {
        var stack = new T[Math.Min(steps.Count, 16)];
        int count = 0;
        foreach (Step step in steps)
        {
            T value;
            if (step.Subject is Function function)
            {
                var arguments = new T[(int)step.Number];
                count -= arguments.Length;
                Array.Copy(stack, count, arguments, 0, arguments.Length);
                value = ofCall(function, arguments);
            }
            else
            {
                value = step.Subject is Symbol symbol ? ofSymbol(symbol) : ofNumber(step.Number);
            }

            if (count == stack.Length)
            {
                Array.Resize(ref stack, 2 * count);
            }

            stack[count++] = value;
        }

        return stack[0];
    }

    /// <summary>A symbol; a function and its number of arguments; or, with no subject, a number.</summary>
    private readonly record struct Step(object? Subject, double Number);
}
