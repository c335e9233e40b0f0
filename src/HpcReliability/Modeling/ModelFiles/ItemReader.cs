using HpcReliability.Modeling.Formulas;
using HpcReliability.Text;

namespace HpcReliability.Modeling.ModelFiles;

/// <summary>What a text is read as.</summary>
internal enum Syntax
{
    Formula,
    LimitState,
    System,
}

/// <summary>
/// Reads a document's items as what they should be. Where one is something else, it logs why and gives null.
/// </summary>
internal sealed class ItemReader(ErrorLog errors)
{
    /// <summary>The entries with their keys in standard spelling. Unknown and repeated keys are errors.</summary>
    /// <param name="entries">The entries of a table.</param>
    /// <param name="known">The keys it may have.</param>
    /// <param name="mayRepeat">Keys of tables that may come in several parts.</param>
    /// <param name="keepNearest">
    /// Keeps an unknown key under the name it probably means, or else under "", so that its error has no echoes.
    /// </param>
    public List<Entry> Keyed(List<Entry> entries, string[] known, string[]? mayRepeat = null, bool keepNearest = false)
    {
        List<Entry> keyed = [];
        Dictionary<string, Entry> seen = [];
        foreach (Entry entry in entries)
        {
            string? key = Spelling.Match(entry.Key, known);
            if (key is null)
            {
                string noun = entry.Value is TableItem ? "table" : "key";
                string hint = entry.Key is "undefined" or "title"
                    ? "; it belongs at the top of the file, before any table"
                    : Spelling.SuggestOrList(entry.Key, known);
                errors.Add(entry.Line, $"unknown {noun} {Spelling.Quote(entry.Key)}{hint}");
                if (keepNearest)
                {
                    keyed.Add(entry with { Key = Spelling.Nearest(entry.Key, known) ?? "" });
                }
            }
            else if (!seen.TryAdd(key, entry) && Array.IndexOf(mayRepeat ?? [], key) < 0)
            {
                string earlier = $"{Spelling.Quote(seen[key].Key)} on line {seen[key].Line}";
                errors.Add(entry.Line, $"{Spelling.Quote(entry.Key)} is given twice; see {earlier}");
            }
            else if (entry.Value is not NullItem)
            {
                keyed.Add(entry with { Key = key });
            }
        }

        return keyed;
    }

    public TableItem? Table(Item item, string what, string example = "") =>
        item as TableItem ?? Wrong<TableItem>(item, $"{what} must be a table{example}");

    public List<Item>? Pair(Item item, string what, string form) =>
        item is ListItem { Items.Count: 2 } list
            ? list.Items
            : Wrong<List<Item>>(item, $"{what} must be a list of two: {form}");

    public string? Text(Entry entry) =>
        (entry.Value as TextItem)?.Text ?? Wrong<string>(entry.Value, $"{entry.Key} must be a text in quotes");

    public string? Choice(Entry entry, string[] choices) =>
        Text(entry) is not { } text ? null
        : Spelling.Match(text, choices)
            ?? Wrong<string>(
                entry.Value, $"unknown {entry.Key} {Spelling.Quote(text)}{Spelling.SuggestOrList(text, choices)}");

    /// <summary>A number, which may be quoted, or arithmetic on numbers such as <c>2.1×10^5</c>.</summary>
    public double? Number(Item item, string what)
    {
        if (Formula(item, what) is not { } formula)
        {
            return null;
        }

        double value;
        try
        {
            value = formula is Literal literal ? literal.Value
                : new Binder(new ErrorLog(null)).Bind(formula, null)?.Trace().Value ?? double.NaN;
        }
        catch (FormulaException error)
        {
            errors.Add(item.Line, $"in {what}: {error.Message}");
            return null;
        }

        if (double.IsNaN(value))
        {
            errors.Add(
                item.Line,
                $"{what} must be a number, not {Spelling.Quote(((TextItem)item).Text)}; a formula belongs in [define]");
        }

        return double.IsNaN(value) ? null : value;
    }

    public Expression? Formula(Item item, string what, Syntax syntax = Syntax.Formula)
    {
        if (item is not TextItem { Text: var text } written)
        {
            return Wrong<Expression>(item, $"{what} must be a number or a formula");
        }

        if (syntax != Syntax.System && NumberText.Parse(text) is { } number)
        {
            return new Literal(number);
        }

        if (NumberText.IsAmbiguous(text))
        {
            return Wrong<Expression>(
                item,
                $"in {what}, the comma of {Spelling.Quote(text)} may be a decimal comma or mark thousands; "
                + "use a point, or leave it out");
        }

        try
        {
            text = written.SpansLines ? text : text.Replace('\n', ' ');
            return syntax switch
            {
                Syntax.System => FormulaParser.ParseSystem(text, item.Line),
                Syntax.LimitState => FormulaParser.ParseLimitState(text, item.Line),
                _ => FormulaParser.ParseFormula(text, item.Line),
            };
        }
        catch (FormulaException error)
        {
            errors.Add(error.Line, $"in {what}: {error.Message}");
            return null;
        }
    }

    private T? Wrong<T>(Item item, string cause) where T : class
    {
        if (item is not BrokenItem)
        {
            errors.Add(item.Line, cause);
        }

        return null;
    }
}
