using HpcReliability.Modeling.Formulas;
using HpcReliability.Text;

namespace HpcReliability.Modeling.ModelFiles;

/// <summary>Reads the tables <c>[external.name]</c>. They say what a solver does, never what it is.</summary>
internal sealed class ExternalReader(ModelDefinition model, ItemReader items, ErrorLog errors)
{
    private static readonly string[] Keys = ["inputs", "outputs"];
    private static readonly string[] KeysOfPrograms = ["command", "cmd", "program", "solver", "executable", "script"];

    /// <summary>False if outputs may have gone unread, so that their names would seem unknown.</summary>
    public bool Read(Entry section)
    {
        int errorsBefore = errors.Count;
        foreach (Entry solver in items.Table(section.Value, "external", ", such as [external.frame]")?.Entries ?? [])
        {
            if (solver.Value is not TableItem table)
            {
                errors.Add(solver.Line, "a solver needs a table with its name, such as [external.frame]");
                break;
            }

            Read(solver, table);
        }

        return errors.Count == errorsBefore;
    }

    private void Read(Entry solver, TableItem table)
    {
        int errorsBefore = errors.Count;
        List<Entry> programs = table.Entries.FindAll(entry => Spelling.Match(entry.Key, KeysOfPrograms) is not null);
        programs.ForEach(entry => errors.Add(
            entry.Line, $"a model never names a program: remove {Spelling.Quote(entry.Key)}, and use --solver"));
        List<Entry> entries = items.Keyed([.. table.Entries.Except(programs)], Keys);
        (var inputs, var outputs) = (Names("inputs"), Names("outputs"));
        try
        {
            if (errors.Count == errorsBefore)
            {
                ExternalTable.Add(model, solver.Key, solver.Line, inputs, outputs);
            }
        }
        catch (FormulaException error)
        {
            errors.Add(error.Line, error.Message);
        }

        List<(string, int)> Names(string key)
        {
            List<Item> list = entries.Find(entry => entry.Key == key)?.Value switch
            {
                null => [],
                ListItem many => many.Items,
                var one => [one],
            };
            if (list.Find(item => item is not (TextItem or BrokenItem)) is { } other)
            {
                errors.Add(other.Line, $"{key} must be a list of names in quotes");
            }

            return [.. list.OfType<TextItem>().Select(item => (item.Text, item.Line))];
        }
    }
}
