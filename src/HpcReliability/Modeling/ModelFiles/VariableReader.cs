using HpcReliability.Modeling.Formulas;
using HpcReliability.Text;

namespace HpcReliability.Modeling.ModelFiles;

/// <summary>Reads one entry of <c>[variables]</c>.</summary>
internal sealed class VariableReader(ItemReader items, ErrorLog errors)
{
    public VariableEntry Read(Declaration declaration, Item value)
    {
        var variable = new VariableEntry(declaration, null, []);
        string name = Spelling.Quote(declaration.Name);
        const string Example = ", such as { dist = \"normal\", mean = 1, sd = 0.1 }";
        if (items.Table(value, $"the variable {name}", Example) is not { } table)
        {
            return variable;
        }

        bool sound = true, hasFamily = false;
        string[] known = ["dist", "truncate", "unit", "description", .. Marginal.KeyNames];
        foreach (Entry entry in items.Keyed(table.Entries, known, keepNearest: true))
        {
            if (entry.Key == "dist")
            {
                (hasFamily, variable) = (true, variable with { Family = ReadFamily(entry) });
            }
            else if (entry.Key == "unit")
            {
                variable = variable with { Unit = items.Text(entry) ?? "" };
            }
            else if (entry.Key == "description")
            {
                variable = variable with { Description = items.Text(entry) ?? "" };
            }
            else if (entry.Key == "truncate")
            {
                variable = variable with { Truncation = ReadTruncation(entry.Value) };
            }
            else if (entry.Key != "" && items.Formula(entry.Value, entry.Key) is { } formula)
            {
                variable.Keys.Add(new KeyEntry(entry.Key, formula, entry.Line));
            }
            else
            {
                sound = false;
            }
        }

        if (!hasFamily)
        {
            errors.Add(
                declaration.Line,
                $"the variable {name} needs 'dist', one of: {string.Join(", ", Marginal.FamilyNames)}");
        }

        return sound ? variable : variable with { Family = null };
    }

    // JSON has no infinity, so null stands for an open end.
    private Expression[]? ReadTruncation(Item value)
    {
        const string Form = "[lower, upper], with a decimal point and inf for an open end";
        return items.Pair(value, "truncate", Form) is [var a, var b]
            && (End(a, double.NegativeInfinity), End(b, double.PositiveInfinity)) is ({ } lower, { } upper)
            ? [lower, upper]
            : null;

        Expression? End(Item end, double open) => end is NullItem ? new Literal(open) : items.Formula(end, "truncate");
    }

    // As a mere misspelling, gumbel_max would get the advice to write gumbel_min, which is its opposite.
    private string? ReadFamily(Entry entry) =>
        entry.Value is TextItem { Text: var text } && Spelling.Match(text, ["gumbel_max"]) is not null
            ? "gumbel"
            : items.Choice(entry, Marginal.FamilyNames);
}
