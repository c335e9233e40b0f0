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

        List<Entry> entries = items.Keyed(table.Entries, ["between", "rho"], keepNearest: true);
        (Entry? between, Entry? rho) =
            (entries.Find(entry => entry.Key == "between"), entries.Find(entry => entry.Key == "rho"));
        if (between is null || rho is null)
        {
            errors.Add(table.Line, $"the correlation needs '{(between is null ? "between" : "rho")}'");
            return;
        }

        Expression? formula = items.Formula(rho.Value, "rho");
        if (items.Pair(between.Value, "between", "the names of two variables") is [var a, var b]
            && items.Text(between with { Value = a }) is { } first
            && items.Text(between with { Value = b }) is { } second
            && formula is not null)
        {
            (first, second) = (Typography.Plain(first).Trim(), Typography.Plain(second).Trim());
            model.Correlations.Add(new CorrelationEntry(first, second, formula, between.Line, rho.Line));
        }
    }
}
