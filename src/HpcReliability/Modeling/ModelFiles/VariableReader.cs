using HpcReliability.Modeling.Distributions;
using HpcReliability.Modeling.Formulas;
using HpcReliability.Text;

namespace HpcReliability.Modeling.ModelFiles;

/// <summary>Reads one entry of <c>[variables]</c>.</summary>
internal sealed class VariableReader(ItemReader items, ErrorLog errors)
{
    public VariableEntry Read(Declaration declaration, Item value) =>
        Read(declaration, value, $"the variable {Spelling.Quote(declaration.Name)}");

    private VariableEntry Read(Declaration declaration, Item value, string what)
    {
        var variable = new VariableEntry(declaration, null, []);
        const string Form = ", such as { dist = \"normal\", mean = 1, sd = 0.1 }; a number belongs under [parameters]";
        if (items.Table(value, what, Form) is not { } table)
        {
            return variable;
        }

        string? family = ReadFamily(table, what, declaration.Line);
        if (family is null)
        {
            return variable;
        }

        string[] known = [.. DistributionCatalog.KeysOf(family), .. DistributionSpelling.CommonKeys];
        List<Entry> entries = Standardised(table.Entries, family, known);
        bool sound = entries.Count == table.Entries.Count;
        foreach (Entry entry in items.Keyed(entries, known))
        {
            variable = entry.Key switch
            {
                "unit" => variable with { Unit = items.Text(entry) ?? "" },
                "description" => variable with { Description = items.Text(entry) ?? "" },
                "truncate" => variable with { Truncation = ReadTruncation(entry.Value) },
                _ => variable,
            };
            sound &= DistributionSpelling.CommonKeys.Contains(entry.Key)
                || (DistributionCatalog.IsList(family, entry.Key)
                    ? ReadList(entry, variable, what)
                    : ReadKey(entry.Key, entry.Value, entry.Line, variable));
        }

        return variable with { Family = sound ? family : null };
    }

    private string? ReadFamily(TableItem table, string what, int line)
    {
        Entry? entry = table.Entries.Find(entry => entry.Key == "dist")
            ?? table.Entries.Find(entry => DistributionSpelling.Key(null, entry.Key) == "dist");
        if (entry is null or { Value: NullItem })
        {
            errors.Add(line, $"{what} needs 'dist', one of: {string.Join(", ", DistributionCatalog.Names)}");
            return null;
        }

        if (items.Text(entry) is not { } text)
        {
            return null;
        }

        string? family = DistributionSpelling.Family(text);
        if (family is null)
        {
            errors.Add(entry.Value.Line, $"unknown dist {Spelling.Quote(text)}{DistributionSpelling.FamilyHint(text)}");
        }

        return family;
    }

    /// <summary>The entries with their keys in standard spelling, less those that the family refuses.</summary>
    private List<Entry> Standardised(List<Entry> entries, string family, string[] known)
    {
        List<string> keys = entries.ConvertAll(
            entry => known.Contains(entry.Key) ? entry.Key : DistributionSpelling.Key(family, entry.Key) ?? entry.Key);
        List<Entry> kept = [];
        for (int i = 0; i < keys.Count; i++)
        {
            string key = keys[i] == "location" && Marginal.ShiftsByLocation(family, keys) ? "shift" : keys[i];

            // The last two have strayed from the top of the file, which the item reader explains.
            if (known.Contains(key) || key is "undefined" or "title")
            {
                kept.Add(entries[i] with { Key = key });
            }
            else
            {
                errors.Add(entries[i].Line, DistributionSpelling.Refusal(family, entries[i].Key, known));
            }
        }

        return kept;
    }

    private bool ReadKey(string key, Item value, int line, VariableEntry variable)
    {
        Expression? formula = items.Formula(value, key);
        variable.Keys.AddRange(formula is null ? [] : [new KeyEntry(key, formula, line, ((TextItem)value).Text)]);
        return formula is not null;
    }

    private bool ReadList(Entry entry, VariableEntry variable, string what)
    {
        if (entry.Value is not ListItem { Items: [_, ..] list })
        {
            Expression? name =
                entry.Value is TextItem && entry.Key != "of" ? items.Formula(entry.Value, entry.Key) : null;
            if (name is Reference { Index: null } family)
            {
                variable.Keys.Add(new KeyEntry(entry.Key, family, entry.Line, family.Name) { NamesList = true });
                return true;
            }

            string example = entry.Key == "of" ? "[0, { dist = \"normal\", mean = 1, sd = 0.1 }]" : "[0.4, 0.6]";
            errors.Add(entry.Line, $"{entry.Key} must be a list, such as {example}");
            return false;
        }

        bool sound = true;
        variable.DoubtfulLists.AddRange(
            entry is { Key: not "of", Value: ListItem { HasDoubtfulCommas: true } } ? [entry.Key] : []);
        for (int k = 0; k < list.Count; k++)
        {
            string key = KeyLists.Entry(entry.Key, k);
            if (entry.Key != "of")
            {
                sound &= ReadKey(key, list[k], list[k].Line, variable);
            }
            else if (list[k] is TableItem)
            {
                variable.Components.Add(Read(variable.Declaration, list[k], $"{key} of {what}"));
            }
            else
            {
                variable.Components.Add(new VariableEntry(variable.Declaration, "constant", []));
                sound &= ReadKey("value", list[k], list[k].Line, variable.Components[^1]);
            }
        }

        return sound;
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
}
