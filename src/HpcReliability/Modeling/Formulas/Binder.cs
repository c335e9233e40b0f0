using HpcReliability.Compilation;
using HpcReliability.Text;

namespace HpcReliability.Modeling.Formulas;

/// <summary>Looks up the names in parsed formulas and writes out their ranges.</summary>
internal sealed partial class Binder(ErrorLog errors)
{
    private readonly List<string> indexNames = [];
    private readonly List<int> indexValues = [];
    private int terms;
    private int lastLine;
    private bool failed;

    /// <summary>Parameters, variables and definitions.</summary>
    public SymbolTable Values { get; } = new();

    /// <summary>Limit states. Only the system refers to them, so one may share its name with a value.</summary>
    public SymbolTable LimitStates { get; } = new();

    /// <summary>
    /// The formula of a symbol, in which a family's index has that member's number; null after an error.
    /// </summary>
    public BoundFormula? Bind(Expression expression, Symbol? owner) => Bind(expression, owner, Values);

    public BoundFormula? BindSystem(Expression expression) => Bind(expression, null, LimitStates);

    /// <summary>The first and last number of a declared family; null after an error.</summary>
    public (int First, int Last)? Bounds(IndexRange range)
    {
        Start(null);
        if (range is { Index: "", First: Reference { Index: null, Name: var index } } && !IsTaken(index)
            && !Values.Broken.Contains(index))
        {
            Fail(range.Line, $"unknown name {Spelling.Quote(index)}; "
                + $"a family needs its range, as in [{index} = 1..n] with its size for n");
            return null;
        }

        return WholeNumber(range.First, range.Line) is { } first && WholeNumber(range.Last, range.Line) is { } last
            ? (first, last)
            : null;
    }

    /// <summary>The symbols that a name stands for where a whole family may be given; empty after an error.</summary>
    public IReadOnlyCollection<Symbol> Matching(string name, int line)
    {
        IReadOnlyCollection<Symbol> found = Values.Matching(name);
        if (found.Count == 0)
        {
            Unknown(new Reference(name, null, line), Values);
        }

        return found;
    }

    private BoundFormula? Bind(Expression expression, Symbol? owner, SymbolTable names)
    {
        Start(owner);
        var formula = new BoundFormula();
        Emit(expression, formula, names);
        return failed ? null : formula;
    }

    private void Start(Symbol? owner)
    {
        failed = false;
        indexNames.Clear();
        indexValues.Clear();
        lastLine = owner?.Declaration.Line ?? lastLine;
        if (owner is { Index: { } index, Declaration.Range: { Index.Length: > 0 } range })
        {
            EnterIndex(range, index);
        }
    }

    private void Emit(Expression expression, BoundFormula formula, SymbolTable names)
    {
        Count(1);
        switch (expression)
        {
            case Literal literal:
                formula.Push(literal.Value);
                break;
            case Reference reference:
                EmitReference(reference, formula, names);
                break;
            case Chain chain:
                Emit(chain.Operands[0], formula, names);
                for (int i = 0; i < chain.Operators.Count; i++)
                {
                    Emit(chain.Operands[i + 1], formula, names);
                    if (!chain.Operators[i].IsAggregate)
                    {
                        formula.Apply(chain.Operators[i], 2);
                    }
                }

                if (chain.Operators[0].IsAggregate)
                {
                    formula.Apply(Dual(chain.Operators[0]), chain.Operands.Count);
                }

                break;
            case Test test:
                Fail(test.Line, FormulaParser.NoNumber);
                break;
            case TableLookup lookup:
                EmitLookup(lookup, formula);
                break;
            case DefiniteIntegral integral:
                EmitIntegral(integral, formula);
                break;
            case Call negation when negation.Function == Operators.Survives:
                isNegated = !isNegated;
                Emit(negation.Arguments[0], formula, names);
                isNegated = !isNegated;
                break;
            case Call call:
                formula.Apply(
                    Dual(call.Function),
                    call.Range is null ? EmitArguments(call, formula, names) : EmitRange(call, formula, names));
                break;
        }
    }

    private int EmitArguments(Call call, BoundFormula formula, SymbolTable names)
    {
        int count = 0;
        foreach (Expression argument in call.Arguments)
        {
            if (call.Function.IsAggregate && argument is Reference { Index: null } whole
                && names.Family(whole.Name) is { } family)
            {
                Count(family.Count);
                count += family.Count;
                foreach (Symbol member in family.Values)
                {
                    formula.Push(Signed(member));
                }
            }
            else
            {
                Emit(argument, formula, names);
                count++;
            }
        }

        return count;
    }

    private int EmitRange(Call call, BoundFormula formula, SymbolTable names)
    {
        IndexRange range = call.Range!;
        if (WholeNumber(range.First, range.Line) is not { } first
            || WholeNumber(range.Last, range.Line) is not { } last)
        {
            return 0;
        }

        // sum(j = 1..i - 1, ...) is rightly empty for i = 1. Anything shorter is a range written backwards.
        bool mayBeEmpty = double.IsFinite(call.Function.Apply([]).Value);
        if (last < first - (mayBeEmpty ? 1 : 0))
        {
            Fail(range.Line, $"the range {first}..{last} of {call.Function.Name} is empty");
            return 0;
        }

        EnterIndex(range, first);
        for (int index = first; index <= last && !(failed && index > first); index++)
        {
            indexValues[^1] = index;
            Emit(call.Arguments[0], formula, names);
        }

        indexNames.RemoveAt(indexNames.Count - 1);
        indexValues.RemoveAt(indexValues.Count - 1);
        return last - first + 1;
    }

    private void EnterIndex(IndexRange range, int value)
    {
        if (IsTaken(range.Index))
        {
            Fail(
                range.Line,
                $"the index {Spelling.Quote(range.Index)} hides another use of that name; choose another, "
                + "as in k = 1..3");
        }

        lastLine = range.Line;
        indexNames.Add(range.Index);
        indexValues.Add(value);
    }

    private bool IsTaken(string name) =>
        indexNames.Contains(name) || IntegrationVariable(name) is not null || Values.Matching(name).Count > 0;

    private void EmitReference(Reference reference, BoundFormula formula, SymbolTable names)
    {
        if (reference.Index is not null)
        {
            if (names.Family(reference.Name) is not { } family)
            {
                Unknown(reference, names);
            }
            else if (WholeNumber(reference.Index, reference.Line) is { } index)
            {
                EmitMember(reference, index, family, formula, names);
            }
        }
        else if (names == Values && indexNames.IndexOf(reference.Name) is >= 0 and var level)
        {
            formula.Push(indexValues[level]);
        }
        else if ((names.Find(reference.Name) ?? IntegrationVariable(reference.Name)) is { } symbol)
        {
            formula.Push(Signed(symbol));
        }
        else if (names == Values && reference.Name is "pi" or "π")
        {
            formula.Push(Math.PI);
        }
        else
        {
            Unknown(reference, names);
        }
    }

    private void EmitMember(
        Reference reference, int index, Dictionary<int, Symbol> family, BoundFormula formula, SymbolTable names)
    {
        if (family.TryGetValue(index, out Symbol? member))
        {
            formula.Push(Signed(member));
            return;
        }

        failed = true;
        if (!names.Broken.Contains(reference.Name))
        {
            string bounds = $"{family.Keys.Min()} to {family.Keys.Max()}";
            Fail(
                reference.Line,
                $"there is no {Spelling.Quote($"{reference.Name}[{index}]")}; that family runs from {bounds}");
        }
    }

    private int? WholeNumber(Expression expression, int line)
    {
        if (expression is Reference { Index: null } plain && indexNames.IndexOf(plain.Name) is >= 0 and var level)
        {
            return indexValues[level];
        }

        // Each index costs a small formula of its own.
        Count(4);
        bool failedBefore = failed;
        var formula = new BoundFormula();
        failed = false;
        Emit(expression, formula, Values);
        if (!failed && formula.Uses.Find(symbol => symbol.Kind != SymbolKind.Parameter) is { } other)
        {
            Fail(
                line,
                $"an index can depend only on parameters, not on the {other.KindInWords} {Spelling.Quote(other.Name)}");
        }

        failed |= formula.Uses.Exists(symbol => symbol.IsBroken);
        double value = failed ? 0 : formula.Trace().Value;
        if (!double.IsInteger(value) || Math.Abs(value) > 1e9)
        {
            Fail(line, $"an index must be a whole number of at most nine digits, not {NumberText.Show(value)}");
        }

        int? result = failed ? null : (int)value;
        failed |= failedBefore;
        return result;
    }

    private void Unknown(Reference reference, SymbolTable names)
    {
        failed = true;
        (string name, string quoted) = (reference.Name, Spelling.Quote(reference.Name));
        if (names.Broken.Contains(name))
        {
            return;
        }

        string whole = names == Values ? "sum" : "any";
        Fail(reference.Line, names.Family(name) is not null
            ? $"{quoted} is a family; name one member, as in {name}[1], or take them all, as in {whole}({name})"
            : names.Find(name) is not null ? $"{quoted} is not a family, so it takes no index"
            : names == LimitStates ? $"unknown limit state {quoted}{errors.Suggest(name, names.Names)}"
            : LimitStates.Matching(name).Count > 0
                ? $"{quoted} is a limit state, which formulas cannot use; move it to [define]"
            : name == "e" ? "unknown name 'e'; if Euler's number is meant, write exp(x) for e^x"
            : name == "inf" ? "unknown name 'inf'; a formula, and each end of an integral, needs finite numbers"
            : FunctionTable.Find(name) is not null && errors.Suggest(name, names.Names) == ""
                ? $"unknown name {quoted}; the function of that name needs arguments in parentheses"
            : $"unknown name {quoted}{errors.Suggest(name, names.Names.Concat(indexNames).Append("pi"))}");
    }

    private void Fail(int line, string cause)
    {
        failed = true;
        errors.Add(line, cause);
    }

    private void Count(int more)
    {
        if ((terms += more) > ModelLimits.Terms)
        {
            throw new FormulaException(
                lastLine, $"written out, the formulas exceed the limit of {ModelLimits.Terms:N0} terms");
        }
    }
}
