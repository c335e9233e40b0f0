using HpcReliability.Compilation;

namespace HpcReliability.Modeling.Formulas;

internal enum SymbolKind
{
    Parameter,
    Variable,
    Definition,
    LimitState,
    IntegrationVariable,
}

/// <summary>One named value of a model. Each member of a family is a symbol of its own.</summary>
internal sealed class Symbol(SymbolKind kind, Declaration declaration, int? index)
{
    public SymbolKind Kind => kind;

    public Declaration Declaration => declaration;

    /// <summary>Its number in its family, if it is in one.</summary>
    public int? Index => index;

    public string Name { get; } = index is null
        ? declaration.Name
        : FormattableString.Invariant($"{declaration.Name}[{index}]");

    /// <summary>Its place among the model's symbols of the same kind.</summary>
    public int Position { get; init; }

    /// <summary>How a definition or limit state is computed.</summary>
    public BoundFormula? Formula { get; set; }

    /// <summary>Whether it is a variable or depends on one.</summary>
    public bool IsRandom { get; set; } = kind == SymbolKind.Variable;

    /// <summary>Whether any formula, range or system names it.</summary>
    public bool IsUsed { get; set; }

    /// <summary>Whether it has no value, because of an error that has been reported.</summary>
    public bool IsBroken { get; set; }

    public Node Value { get; set; } = double.NaN;

    public string KindInWords => kind switch
    {
        SymbolKind.LimitState => "limit state",
        SymbolKind.IntegrationVariable => "integration variable",
        _ => kind.ToString().ToLowerInvariant(),
    };
}
