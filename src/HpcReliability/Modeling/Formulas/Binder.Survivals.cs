namespace HpcReliability.Modeling.Formulas;

// By De Morgan's laws, "!" is moved down to single limit states. There it makes a limit state of its own, which fails
// where the other holds, so every analysis sees a system of only "any" and "all".
internal sealed partial class Binder
{
    private readonly Dictionary<Symbol, Symbol> survivals = [];
    private bool isNegated;

    /// <summary>Adds to the model a limit state that stands for "!" before the given one.</summary>
    public Func<Symbol, Symbol> DeclareSurvival { get; init; } = mode => mode;

    private Function Dual(Function join) => !isNegated ? join
        : join == Operators.Any ? Operators.All
        : join == Operators.All ? Operators.Any
        : join;

    private Symbol Signed(Symbol symbol)
    {
        if (!isNegated || symbol.Kind != SymbolKind.LimitState)
        {
            return symbol;
        }

        if (!survivals.TryGetValue(symbol, out Symbol? survival))
        {
            survivals[symbol] = survival = DeclareSurvival(symbol);
            survival.Formula = new BoundFormula();
            survival.Formula.Push(symbol);
            survival.Formula.Apply(Operators.Survives, 1);
        }

        return survival;
    }
}
