using HpcReliability.Modeling.Formulas;
using HpcReliability.Text;

namespace HpcReliability.Modeling.ModelFiles;

/// <summary>Reads one <c>[[correlation]]</c>.</summary>
internal sealed class CorrelationReader(ModelDefinition model, ItemReader items, ErrorLog errors)
{
    public void Read(Item value)
    {
        if (items.Table(value, "a correlation") is not { } table)
        {
            return;
        }

        List<Entry> entries =
            items.Keyed(table.Entries, ["between", "rho", "kind", "copula", "theta"], keepNearest: true);
        Entry? Find(string key) => entries.Find(entry => entry.Key == key);

        (Entry? between, Entry? copula, Entry? kind) = (Find("between"), Find("copula"), Find("kind"));
        if (copula?.Value is TextItem { Text: var text } && Spelling.Match(text, ["normal", "gaussian"]) is not null)
        {
            errors.Add(copula.Line, "rho alone gives a Gaussian copula; with kind = \"normal\" it is its parameter");
            return;
        }

        string needed = copula is null ? "rho" : "theta";
        if ((copula is null ? Find("theta") : Find("rho") ?? kind) is { } stray)
        {
            errors.Add(stray.Line, "give either rho and perhaps its kind, or a copula and its theta");
        }
        else if (between is null || Find(needed) is not { } given)
        {
            errors.Add(table.Line, $"the correlation needs '{(between is null ? "between" : needed)}'");
        }
        else if ((ReadValue(given), ReadNames(between), Choice(kind, CorrelationKind.Pearson))
            is ({ } entry, { } names, { } meaning) && Choice(copula, CopulaFamily.Gumbel) is { } family)
        {
            model.Correlations.Add(entry with
            {
                Names = names,
                Line = between.Line,
                Kind = meaning,
                Copula = copula is null ? null : family,
            });
        }
    }

    private T? Choice<T>(Entry? entry, T otherwise) where T : struct, Enum =>
        entry is null ? otherwise
        : items.Choice(entry, [.. Enum.GetNames<T>().Select(name => name.ToLowerInvariant())]) is { } choice
            ? Enum.Parse<T>(choice, ignoreCase: true)
        : null;

    private string[]? ReadNames(Entry between)
    {
        if (between.Value is not ListItem { Items: [_, ..] list })
        {
            items.Pair(between.Value, "between", "the names of two variables, or more for a matrix");
            return null;
        }

        string?[] names = [.. list.Select(name => items.Text(between with { Value = name }))];
        return names.Contains(null) ? null : Array.ConvertAll(names, name => Typography.Plain(name!).Trim());
    }

    private CorrelationEntry? ReadValue(Entry given)
    {
        if (given is not { Key: "rho", Value: ListItem matrix })
        {
            return items.Formula(given.Value, given.Key) is { } formula
                ? new CorrelationEntry([], formula, 0, given.Line) { Text = ((TextItem)given.Value).Text }
                : null;
        }

        if (!matrix.Items.TrueForAll(row => row is ListItem))
        {
            errors.Add(given.Line, "a matrix is a list of rows, such as rho = [[1, 0.5], [0.5, 1]]");
            return null;
        }

        Expression?[][] rows =
            [.. matrix.Items.Select(row => ((ListItem)row).Items.Select(item => items.Formula(item, "rho")).ToArray())];
        return Array.Exists(rows, row => row.Contains(null))
            ? null
            : new CorrelationEntry([], null, 0, given.Line) { Matrix = rows! };
    }
}
