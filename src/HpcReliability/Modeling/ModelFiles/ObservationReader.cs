using HpcReliability.Text;

namespace HpcReliability.Modeling.ModelFiles;

/// <summary>Reads one <c>[[observation]]</c>.</summary>
internal sealed class ObservationReader(ModelDefinition model, ItemReader items, ErrorLog errors)
{
    private static readonly string[] Keys = ["of", "value", "sd"];

    public void Read(Item value)
    {
        if (items.Table(value, "an observation") is not { } table)
        {
            return;
        }

        List<Entry> entries = items.Keyed(table.Entries, Keys, keepNearest: true);
        Entry?[] found = Array.ConvertAll(Keys, key => entries.Find(entry => entry.Key == key));
        if (found is not [{ } of, { } reading, { } sd])
        {
            errors.Add(table.Line, $"the observation needs '{Keys[Array.IndexOf(found, null)]}'");
        }
        else if ((items.Formula(of.Value, "of"), items.Formula(reading.Value, "value"), items.Formula(sd.Value, "sd"))
            is ({ } quantity, { } number, { } error))
        {
            string text = ((TextItem)of.Value).Text.Trim();
            model.Observations.Add(new ObservationEntry(text, quantity, number, error, table.Line));
        }
    }
}
