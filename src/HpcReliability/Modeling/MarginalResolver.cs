using HpcReliability.Modeling.Distributions;
using HpcReliability.Modeling.Formulas;
using HpcReliability.Text;

namespace HpcReliability.Modeling;

/// <summary>Evaluates each variable's keys, applies the overrides, and makes its distribution.</summary>
internal static class MarginalResolver
{
    /// <summary>
    /// Each variable's marginal, or null after an error. Equal ones are one object, as are unchanged ones.
    /// </summary>
    public static Marginal?[] Resolve(ModelScope scope, Override[] overrides, ErrorLog errors, Model? earlier)
    {
        var marginals = new Marginal?[scope.Variables.Count];
        bool[] changed = new bool[marginals.Length];
        for (int i = 0; i < marginals.Length; i++)
        {
            // One member is enough to show what is wrong with a family.
            VariableEntry entry = scope.VariableEntries[i];
            bool again = i > 0 && ReferenceEquals(entry, scope.VariableEntries[i - 1]);
            marginals[i] = again && (marginals[i - 1] is null || entry.Distribution is not null)
                ? marginals[i - 1]
                : Evaluate(entry, scope.Variables[i], scope, errors);
        }

        foreach (Override change in overrides)
        {
            Apply(change, scope.Binder.Values, marginals, changed, errors);
        }

        Dictionary<string, Marginal> made = [];
        foreach (Marginal marginal in earlier?.Marginals ?? [])
        {
            if (!marginal.IsDependent)
            {
                made.TryAdd(marginal.Identity, marginal);
            }
        }

        Declaration? failed = null;
        foreach (Symbol variable in scope.Variables)
        {
            ref Marginal? marginal = ref marginals[variable.Position];
            try
            {
                marginal = marginal is null || ReferenceEquals(variable.Declaration, failed)
                    ? null
                    : Make(marginal, made);
            }
            catch (ArgumentException error)
            {
                string note = changed[variable.Position] ? ", as overridden" : "";
                errors.Add(
                    variable.Declaration.Line,
                    $"in the variable {Spelling.Quote(variable.Name)}{note}: {error.Message}");
                (marginal, failed) = (null, variable.Declaration);
            }
        }

        return marginals;
    }

    private static Marginal Make(Marginal marginal, Dictionary<string, Marginal> made)
    {
        if (marginal.IsDependent)
        {
            ConditionalMap.Check(marginal);
        }

        if (marginal.IsMade || marginal.IsDependent)
        {
            return marginal;
        }

        if (made.TryGetValue(marginal.Identity, out Marginal? same))
        {
            return same;
        }

        _ = marginal.Distribution;
        return made[marginal.Identity] = marginal;
    }

    private static Marginal? Evaluate(
        VariableEntry entry, Symbol variable, ModelScope scope, ErrorLog errors, bool mayDepend = true)
    {
        if (entry.Distribution is not null)
        {
            return Marginal.Of(entry.Distribution);
        }

        Dictionary<string, double> keys = [];
        Dictionary<string, KeyFormula> formulas = [];
        bool sound = entry.Family is not null;
        foreach (KeyEntry written in entry.Keys)
        {
            List<KeyEntry> entries = written.NamesList ? EntriesOf(written, scope, errors) : [written];
            sound &= entries.Count > 0;
            foreach (KeyEntry key in entries)
            {
                BoundFormula? formula = key.Value is Literal ? null : scope.Binder.Bind(key.Value, variable);
                if (mayDepend && formula is not null && formula.Uses.Exists(symbol => symbol.IsRandom))
                {
                    (keys[key.Key], formulas[key.Key]) = (double.NaN, new KeyFormula(formula, key.Text));
                    continue;
                }

                string what = mayDepend ? key.Key : $"{key.Key} in a mixture";
                keys[key.Key] = (key.Value as Literal)?.Value ?? scope.Constant(formula, what, key.Line) ?? double.NaN;
                sound &= !double.IsNaN(keys[key.Key]);
            }
        }

        Marginal?[] components = [.. entry.Components.Select(of => Evaluate(of, variable, scope, errors, false))];

        double? Bound(int end, double open) => entry.Truncation is { } bounds
            ? scope.Constant(bounds[end], variable, "truncate", entry.Declaration.Line)
            : open;

        (double? lower, double? upper) = (Bound(0, double.NegativeInfinity), Bound(1, double.PositiveInfinity));
        return sound && lower is not null && upper is not null && !components.Contains(null)
            ? new Marginal(entry.Family!, keys, lower.Value, upper.Value)
            {
                Components = components!,
                Formulas = formulas,
            }
            : null;
    }

    /// <summary>The entries of a list that is given by the name of a family; none after an error.</summary>
    private static List<KeyEntry> EntriesOf(KeyEntry key, ModelScope scope, ErrorLog errors)
    {
        string name = ((Reference)key.Value).Name;
        if (scope.Binder.Values.Find(name) is not null)
        {
            errors.Add(key.Line, $"{key.Key} must be a list, but {Spelling.Quote(name)} is one value");
            return [];
        }

        return [.. scope.Binder.Matching(name, key.Line).Select((member, k) => new KeyEntry(
            KeyLists.Entry(key.Key, k), new Reference(member.Name, null, key.Line), key.Line, member.Name))];
    }

    private static void Apply(
        Override change, SymbolTable names, Marginal?[] marginals, bool[] changed, ErrorLog errors)
    {
        (string owner, string? key) = Marginal.SplitKey(change.Name);
        SymbolKind needed = key is null && change.Distribution is null ? SymbolKind.Parameter : SymbolKind.Variable;
        IReadOnlyCollection<Symbol> targets = names.Matching(change.Distribution is null ? owner : change.Name);
        try
        {
            if (targets.Count == 0 && !names.Broken.Contains(owner))
            {
                string hint = errors.Suggest(owner, names.Names);
                throw new ArgumentException($"the model has no parameter or variable {Spelling.Quote(owner)}{hint}");
            }

            foreach (Symbol target in targets)
            {
                if (target.Kind != needed)
                {
                    string advice = target.Kind == SymbolKind.Variable
                        ? $"; name one of its keys, such as {owner}.{marginals[target.Position]?.ExampleKey ?? "mean"}"
                        : "";
                    throw new ArgumentException(
                        $"{Spelling.Quote(owner)} is a {target.KindInWords}, "
                        + $"not a {needed.ToString().ToLowerInvariant()}{advice}");
                }

                if (needed == SymbolKind.Variable)
                {
                    changed[target.Position] = true;
                    marginals[target.Position] = change.Distribution is { } given
                        ? Marginal.Of(given)
                        : marginals[target.Position]?.With(key!, change.Value);
                }
            }
        }
        catch (ArgumentException error)
        {
            errors.Add(0, $"cannot set {Spelling.Quote(change.Name)}: {error.Message}");
        }
    }
}
