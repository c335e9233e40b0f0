namespace HpcReliability.Modeling.Formulas;

/// <summary>Names and what they stand for: one symbol, or a family of numbered ones.</summary>
internal sealed class SymbolTable
{
    private readonly Dictionary<string, Symbol> symbols = [];
    private readonly Dictionary<string, Dictionary<int, Symbol>> families = [];

    /// <summary>Names whose declaration has an error. Using one is no further error.</summary>
    public HashSet<string> Broken { get; } = [];

    /// <summary>Names of single symbols and of whole families.</summary>
    public IEnumerable<string> Names =>
        families.Keys.Concat(symbols.Values.Where(s => s.Index is null).Select(s => s.Name));

    /// <summary>Adds a symbol, or returns the one whose name it clashes with.</summary>
    public Symbol? Add(Symbol symbol)
    {
        string name = symbol.Declaration.Name;
        if ((Find(name) ?? Find(symbol.Name)) is { } taken)
        {
            return taken;
        }

        if (families.TryGetValue(name, out Dictionary<int, Symbol>? family))
        {
            foreach (Symbol member in family.Values)
            {
                if (symbol.Index is null || member.Kind != symbol.Kind)
                {
                    return member;
                }

                break;
            }
        }

        if (symbol.Index is { } index)
        {
            (family ?? (families[name] = []))[index] = symbol;
        }

        symbols[symbol.Name] = symbol;
        return null;
    }

    /// <summary>The symbol called <c>R</c> or <c>R[3]</c>.</summary>
    public Symbol? Find(string name) => symbols.GetValueOrDefault(name);

    public Dictionary<int, Symbol>? Family(string name) => families.GetValueOrDefault(name);

    /// <summary>
    /// The symbol of that name, or all members of that family in order of declaration; empty if unknown.
    /// </summary>
    public IReadOnlyCollection<Symbol> Matching(string name) =>
        Find(name) is { } symbol ? [symbol] : (IReadOnlyCollection<Symbol>?)Family(name)?.Values ?? [];
}
