namespace HpcReliability.Modeling.ModelFiles;

/// <summary>A value in a TOML or JSON document, with the line on which it starts.</summary>
internal abstract class Item(int line)
{
    public int Line => line;
}

/// <summary>A string, or a number as it was written.</summary>
internal sealed class TextItem(string text, int line) : Item(line)
{
    public string Text => text;

    /// <summary>Whether its line breaks are the file's own, and not escapes.</summary>
    public bool SpansLines { get; init; }
}

/// <summary>JSON's null.</summary>
internal sealed class NullItem(int line) : Item(line);

/// <summary>A value whose syntax error has been reported. Its key is kept, so that the error has no echoes.</summary>
internal sealed class BrokenItem(int line) : Item(line);

internal sealed class ListItem(int line) : Item(line)
{
    public List<Item> Items { get; } = [];

    /// <summary>Whether it is written like [1,5, 2,5]: some commas between digits, and others before a blank.</summary>
    public bool HasDoubtfulCommas { get; set; }
}

internal sealed record Entry(string Key, int Line, Item Value);

/// <summary>Entries in the file's order. Repeated keys are kept, for the reader to judge.</summary>
internal sealed class TableItem(int line) : Item(line)
{
    private Dictionary<string, Item>? parents;

    public List<Entry> Entries { get; } = [];

    /// <summary>The table that a header or a dotted key refers to: the last, if the key holds a list of them.</summary>
    public TableItem Open(string key, int keyLine)
    {
        if (parents?.GetValueOrDefault(key) is not { } child)
        {
            child = AddParent(key, new TableItem(keyLine));
        }

        return (TableItem)(child is ListItem list ? list.Items[^1] : child);
    }

    /// <summary>The new table of a <c>[[header]]</c>.</summary>
    public TableItem Append(string key, int keyLine)
    {
        var list = parents?.GetValueOrDefault(key) as ListItem ?? (ListItem)AddParent(key, new ListItem(keyLine));
        var table = new TableItem(keyLine);
        list.Items.Add(table);
        return table;
    }

    private Item AddParent(string key, Item child)
    {
        Entries.Add(new Entry(key, child.Line, child));
        return (parents ??= [])[key] = child;
    }
}
