using HpcReliability.Compilation;
using HpcReliability.Modeling.Formulas;
using HpcReliability.Text;

namespace HpcReliability.Modeling;

/// <summary>Declares a model's names, with every family written out and the parameters overridden.</summary>
internal sealed class ModelScope
{
    private readonly ErrorLog errors;

    public ModelScope(ModelDefinition definition, ErrorLog errors)
    {
        this.errors = errors;
        Binder = new Binder(errors) { DeclareSurvival = DeclareSurvival };
        foreach (ParameterEntry entry in definition.Parameters)
        {
            foreach (Symbol parameter in Declare(entry.Declaration, SymbolKind.Parameter, Parameters))
            {
                SetParameter(parameter, entry.Value, entry.Declaration.Line);
            }

            // At once, because the size of the next family may depend on it.
            OverrideParameters(definition.Overrides, entry.Declaration.Name);
        }

        foreach (VariableEntry entry in definition.Variables)
        {
            Declare(entry.Declaration, SymbolKind.Variable, Variables).ForEach(_ => VariableEntries.Add(entry));
        }

        foreach (FormulaEntry entry in definition.Definitions)
        {
            Declare(entry.Declaration, SymbolKind.Definition, Definitions).ForEach(_ => DefinitionEntries.Add(entry));
        }

        foreach (FormulaEntry entry in definition.LimitStates)
        {
            Declare(entry.Declaration, SymbolKind.LimitState, LimitStates).ForEach(_ => LimitStateEntries.Add(entry));
        }
    }

    public Binder Binder { get; }

    public List<Symbol> Parameters { get; } = [];

    public List<Symbol> Variables { get; } = [];

    public List<Symbol> Definitions { get; } = [];

    public List<Symbol> LimitStates { get; } = [];

    /// <summary>The entry that declared each variable, by position. Likewise the next two.</summary>
    public List<VariableEntry> VariableEntries { get; } = [];

    public List<FormulaEntry> DefinitionEntries { get; } = [];

    public List<FormulaEntry> LimitStateEntries { get; } = [];

    /// <summary>The value of a formula that must not depend on a variable; null after an error.</summary>
    public double? Constant(Expression expression, Symbol? owner, string what, int line) =>
        expression is Literal literal ? literal.Value : Constant(Binder.Bind(expression, owner), what, line);

    /// <inheritdoc cref="Constant(Expression, Symbol?, string, int)"/>
    public double? Constant(BoundFormula? formula, string what, int line)
    {
        if (formula?.Uses.Find(symbol => symbol.IsRandom) is { } random)
        {
            errors.Add(line, $"{what} can depend only on parameters, but {Spelling.Quote(random.Name)} is random");
            return null;
        }

        if (formula is null || formula.Uses.Exists(symbol => symbol.IsBroken))
        {
            return null;
        }

        double value = formula.Trace().Value;
        if (double.IsNaN(value))
        {
            errors.Add(line, $"the formula for {what} gives NaN");
        }

        return double.IsNaN(value) ? null : value;
    }

    private Symbol DeclareSurvival(Symbol mode)
    {
        Declaration declaration = mode.Declaration with { Name = "!" + mode.Declaration.Name };
        LimitStates.Add(new Symbol(SymbolKind.LimitState, declaration, mode.Index) { Position = LimitStates.Count });
        LimitStateEntries.Add(new FormulaEntry(declaration, declaration.Name, null));
        return LimitStates[^1];
    }

    private void OverrideParameters(Override[] overrides, string declaredName)
    {
        foreach (Override change in overrides)
        {
            if (change.Distribution is null && change.Name.StartsWith(declaredName, StringComparison.Ordinal))
            {
                foreach (Symbol parameter in Binder.Values.Matching(change.Name))
                {
                    SetParameter(parameter, change.Value, 0);
                }
            }
        }
    }

    private void SetParameter(Symbol parameter, double value, int line)
    {
        parameter.Value = Node.Tunable(value);

        // A file cannot say NaN: there it marks a value whose error has been reported.
        parameter.IsBroken = double.IsNaN(value);
        if (parameter.IsBroken && line == 0)
        {
            errors.Add(line, $"the parameter {Spelling.Quote(parameter.Name)} must be a number, not NaN");
        }
    }

    private List<Symbol> Declare(Declaration declaration, SymbolKind kind, List<Symbol> symbols)
    {
        SymbolTable table = kind == SymbolKind.LimitState ? Binder.LimitStates : Binder.Values;
        (string name, int line, int start) = (Spelling.Quote(declaration.Name), declaration.Line, symbols.Count);
        if (table == Binder.Values && declaration.Name is "pi" or "π")
        {
            errors.Add(line, $"{name} is built in; remove it, or choose another name");
        }

        (int First, int Last)? bounds = declaration.Range is { } range ? Binder.Bounds(range) : (0, 0);
        if (bounds is not var (first, last) || last < first)
        {
            table.Broken.Add(declaration.Name);
            if (bounds is { } empty)
            {
                errors.Add(line, $"the range {empty.First}..{empty.Last} of {name} is empty");
            }

            return [];
        }

        (int limit, string plural) = kind switch
        {
            SymbolKind.Variable => (ModelLimits.Variables, "variables"),
            SymbolKind.LimitState => (ModelLimits.LimitStates, "limit states"),
            _ => (ModelLimits.Names, kind == SymbolKind.Parameter ? "parameters" : "definitions"),
        };
        if ((long)start + last - first >= limit)
        {
            throw errors.Fatal(line, $"the model has more than the limit of {limit:N0} {plural}");
        }

        for (int index = first; index <= last; index++)
        {
            var symbol =
                new Symbol(kind, declaration, declaration.Range is null ? null : index) { Position = symbols.Count };
            if (table.Add(symbol) is { } other)
            {
                string place = other.Declaration.Line > 0 ? $" on line {other.Declaration.Line}" : "";
                errors.Add(
                    line, $"the name {Spelling.Quote(symbol.Name)} is already taken by a {other.KindInWords}{place}");
                table.Broken.Add(declaration.Name);
                break;
            }

            symbols.Add(symbol);
        }

        return symbols.GetRange(start, symbols.Count - start);
    }
}
